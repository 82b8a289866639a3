// The Wumpus world, event by event. Choosing a square asks the solver which sentences prove what is known of it.

import { linkTo, type ViewProps } from "../address";
import { numberIn, useJob } from "../job";
import { Check, Field } from "../parts/Input";
import { Command, Fault } from "../parts/Output";
import { Player, stepIn } from "../parts/Player";
import type { Square, Status, Turn } from "../protocol";

/** An empty `cave` is the textbook's. `square` is such as `31`. */
export const WUMPUS = { cave: "", reveal: "no", square: "", at: "0" };

const LABELS: Record<Status, string> = {
  Safe: "✓ safe",
  Pit: "✗ pit",
  Wumpus: "✗ Wumpus",
  Deadly: "✗ deadly",
  Unknown: "?",
};

export function Wumpus(view: ViewProps<typeof WUMPUS>) {
  const { fields, change } = view;
  const seed = () => (fields.cave.trim() === "" ? null : numberIn("The cave's number", fields.cave));
  const { reply, request, state } = useJob("wumpus", seed, "");
  const { squares = [], rules = [], turns = [] } = reply;
  const at = stepIn(fields.at, turns.length - 1);
  const turn = turns[at];
  const chosen = squares.findIndex(({ x, y }) => `${x}${y}` === fields.square);
  const enter = (cave = "") => change({ cave, at: "0" });
  return (
    <div class="stack" aria-busy={state === "running"}>
      <section class="card">
        <p>
          An agent looks for gold in a dark cave. It feels a breeze beside a pit and smells a stench beside the Wumpus,
          and it asks the solver which squares are safe.
        </p>
        <div class="row">
          <Field name="cave" label="Cave number" fields={fields} change={({ cave }) => enter(cave)} />
          <button onClick={() => enter(String(Math.floor(Number(fields.cave) || 0) + 1))}>Another cave</button>
          <button onClick={() => enter()}>The textbook's</button>
          <Check {...view} name="reveal" label="Show what is really there" />
        </div>
      </section>
      <Fault error={reply.error} />
      {turn && (
        <>
          <Player at={at} last={turns.length - 1} go={(step) => change({ at: String(step) })} />
          <div class="columns even">
            <section class="card">
              <p class="narration" aria-live="polite">
                <b>{spoken(turn)}</b>
              </p>
              <div class="cave" role="group" aria-label="The cave">
                {[...squares.entries()]
                  .sort(([, a], [, b]) => b.y - a.y)
                  .map(([place, square]) => (
                    <Tile
                      {...{ square, place, turn }}
                      isRevealed={fields.reveal === "yes" || at === turns.length - 1}
                      isChosen={place === chosen}
                      choose={() => change({ square: `${square.x}${square.y}` })}
                    />
                  ))}
              </div>
            </section>
            <div class="stack">
              <section class="card">
                <h3>What the agent knows</h3>
                <p class="note">
                  The {rules.length} rules of every cave, and the facts below. <code>P31</code>, <code>W31</code>,{" "}
                  <code>B31</code> and <code>S31</code> say that (3,1) has a pit, the Wumpus, a breeze and a stench.
                </p>
                <ul class="values" aria-label="Facts">
                  {turn.facts.map((fact) => (
                    <li class={turns[at - 1]?.facts.includes(fact) ? "" : "current"}>{fact}</li>
                  ))}
                </ul>
              </section>
              {turn.proved[chosen] ? (
                <Why
                  square={fields.square}
                  status={turn.proved[chosen]}
                  hasArrow={turn.hasArrow}
                  text={[...turn.facts, ...rules].join("\n")}
                />
              ) : (
                <h3 class="card">Choose a square to see why the agent thinks so.</h3>
              )}
              <Command lines={[`cargo run --example wumpus${request == null ? "" : ` -- ${request}`}`]} />
            </div>
          </div>
        </>
      )}
    </div>
  );
}

/** The solver tells a percept as `At (2,1): breeze stench`. */
function spoken({ words, isPercept }: Turn) {
  const [place, felt = ""] = words.split(": ");
  return isPercept
    ? `${place} the agent senses ${new Intl.ListFormat("en-GB").format(felt.split(" "))}.`
    : words.replaceAll(">", "→");
}

interface TileProps {
  square: Square;
  place: number;
  turn: Turn;
  isRevealed: boolean;
  isChosen: boolean;
  choose: () => void;
}

function Tile({ square, place, turn, isRevealed, isChosen, choose }: TileProps) {
  const [status, isVisited] = [turn.proved[place] ?? "Unknown", turn.visited[place]];
  const isKnown = isRevealed || isVisited;
  const things = [
    turn.position[0] === square.x && turn.position[1] === square.y && "agent",
    isKnown && square.gold && "gold",
    isRevealed && square.pit && "pit",
    isRevealed && square.wumpus && "wumpus",
  ].filter((thing) => thing !== false && thing !== undefined);
  const percepts = [square.breeze && "breeze", square.stench && "stench"].filter((name) => isVisited && name);
  return (
    <button class={`${status} ${isVisited ? "visited" : ""}`} aria-pressed={isChosen} onClick={choose}>
      <span class="top">
        <span>
          {square.x},{square.y}
        </span>
        <b>{isVisited ? "seen" : LABELS[status]}</b>
      </span>
      <span class="things">
        {things.map((thing) => (
          <svg class={thing} viewBox="0 0 24 24" role="img" aria-label={thing}>
            <title>{thing}</title>
            <path d={OUTLINES[thing]} fill-rule="evenodd" opacity={thing === "wumpus" && !turn.hasArrow ? 0.3 : 1} />
          </svg>
        ))}
      </span>
      <i>{percepts.join(" ")}</i>
    </button>
  );
}

const OUTLINES: Record<string, string> = {
  agent: "M12 1a4 4 0 1 0 0 8a4 4 0 1 0 0-8M8 10h8l3 7-2 1-2-4v9h-2.4v-6h-1.2v6H9v-9l-2 4-2-1z",
  gold: "M3 14h7l1.5 6h-10zM14 14h7l1.5 6h-10zM8.5 7h7l1.5 6H7z",
  pit: "M1 13a11 7 0 1 0 22 0a11 7 0 1 0-22 0",
  wumpus:
    "M3 2l5 4q4-2 8 0l5-4v20l-3-2-3 2-3-2-3 2-3-2-3 2zM6.5 9v3.5h4v-2zM17.5 9v3.5h-4v-2zM7 15l2 3 1.5-2 1.5 2 1.5-2 1.5 2 2-3z",
};

function Why({ square, status, hasArrow, text }: { square: string; status: Status; hasArrow: boolean; text: string }) {
  const [pit, wumpus] = [`P${square}`, `W${square}`];
  const safety = hasArrow ? `~${pit} & ~${wumpus}` : `~${pit}`;
  const [query, claim] = {
    Safe: [safety, "is safe"],
    Pit: [pit, "has a pit"],
    Wumpus: [wumpus, "has the Wumpus"],
    Deadly: [`${pit} | ${wumpus}`, "is deadly"],
    Unknown: [safety, "is not known to be safe"],
  }[status] as [string, string];
  const { reply, state } = useJob("logic", () => ({ query, method: "sat" }), text);
  const dangers = reply.evidence?.match(/\b[PW]\d\d(?= = true)/g)?.join(", ");
  return (
    <section class="card why" aria-busy={state === "running"}>
      <h3>
        Why ({[...square].join()}) {claim}
      </h3>
      <Fault error={reply.error} />
      {state === "done" && reply.answer === "yes" && (
        <>
          <p>
            <code>{query}</code> follows from these sentences alone:
          </p>
          <pre class="scroll evidence" tabIndex={0}>
            {reply.evidence
              ?.match(/line \d+: .*/g)
              ?.join("\n")
              .replace(/line \d+: /g, "")}
          </pre>
        </>
      )}
      {state === "done" && reply.answer === "no" && (
        <p>
          <code>{query}</code> does not follow. A cave whose dangers are <code>{dangers}</code> fits all the facts.
        </p>
      )}
      <a href={linkTo("logic", { text, query, method: "resolution" })}>Ask this by another method</a>
    </section>
  );
}
