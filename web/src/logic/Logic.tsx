// The view Logic: whether a query follows from a knowledge base, by the method that the user picks.

import type { ViewProps } from "../address";
import { useText } from "../examples";
import { type Job, useJob } from "../job";
import { Editor, Examples } from "../parts/Editor";
import { Field, RunButtons } from "../parts/Input";
import { Answer, Command, Fault, Save, Warnings } from "../parts/Output";
import type { Requests } from "../protocol";
import { quoted } from "../words";
import { AndOrGraph } from "./AndOrGraph";
import { TruthTable } from "./TruthTable";

export const LOGIC = { example: "roads", text: "", query: "ice", method: "forward" };

const EXAMPLES = {
  roads: "Icy roads: Horn rules",
  knights: "Knights and knaves",
  alarm: "An alarm: a tempting fallacy",
  breeze: "A breeze in the Wumpus world",
};

/** The question that each example comes with. */
const QUESTIONS: Record<string, Requests["logic"]> = {
  roads: { query: LOGIC.query, method: LOGIC.method },
  knights: { query: "Bo & ~Ada", method: "deduction" },
  alarm: { query: "burglar", method: "table" },
  breeze: { query: "~P12", method: "resolution" },
};

const METHODS: Record<string, [name: string, idea: string]> = {
  table: ["Truth table", "Tries every assignment. The query follows if it is true in each row where the KB is."],
  forward: ["Forward chaining", "Starts from the facts, and fires each rule whose conditions are all known."],
  backward: ["Backward chaining", "Starts from the query, and looks for rules that would give it."],
  resolution: ["Resolution", "Denies the query, and combines clauses until nothing is left of one."],
  deduction: ["Natural deduction", "Argues line by line. A bar marks the lines that rest on an assumption."],
  dpll: ["DPLL", "Searches for a counterexample, one symbol at a time. If there is none, the query follows."],
  walksat: ["WalkSAT", "Flips symbols in search of a counterexample. It can never show that there is none."],
  sat: ["SAT race", "Lets all engines search for a counterexample, and then finds the premises that matter."],
};

export function Logic(view: ViewProps<typeof LOGIC>) {
  const { fields, change } = view;
  const text = useText(fields);
  const job = useJob("logic", () => ({ query: fields.query, method: fields.method }), text);
  return (
    <div class="columns">
      <section class="card">
        <Examples
          example={fields.example}
          titles={EXAMPLES}
          change={({ example }) => change({ example, ...QUESTIONS[example] })}
        />
        <Editor label="Knowledge base" text={text} rows={9} change={change} faultyLine={job.reply.line} />
        <p class="note">
          <code>~</code> not, <code>&</code> and, <code>|</code> or, <code>-&gt;</code> implies, <code>&lt;-&gt;</code>{" "}
          if and only if. The signs ¬ ∧ ∨ → ↔ work too. Without a query, the question is whether the sentences can all
          be true.
        </p>
        <div class="row query">
          <Field {...view} name="query" label="Query" mode="text" />
          <RunButtons job={job} label="Ask" />
        </div>
        <fieldset class="choices">
          <legend>Method</legend>
          {Object.entries(METHODS).map(([method, [name]]) => (
            <label>
              <input
                type="radio"
                name="method"
                checked={method === fields.method}
                onChange={() => change({ method })}
              />
              {name}
            </label>
          ))}
        </fieldset>
      </section>
      <div class="stack" aria-busy={job.state === "running"}>
        {job.reply.error ? <Fault error={job.reply.error} /> : <Reasoning job={job} text={text} />}
      </div>
    </div>
  );
}

function Reasoning({ job: { reply, request, state }, text }: { job: Job<"logic">; text?: string }) {
  const { answer, graph, newSymbols = [] } = reply;
  if (!answer || !request) {
    return state === "running" ? <Answer tone="busy" title="Thinking" /> : <Answer tone="unknown" title="Stopped" />;
  }
  const { method } = request;
  const query = request.query.trim();
  const [name, idea] = METHODS[method] ?? [method, ""];
  const evidence = (reply.evidence ?? "").replace("use --method sat", "use the SAT race").replace(`${name}:\n`, "");
  // The table comes last, and only its lines have a colon between two blanks.
  const tableStart = method === "table" ? evidence.search(/^.* : /m) : -1;
  const [words, table] = tableStart < 0 ? [evidence] : [evidence.slice(0, tableStart), evidence.slice(tableStart)];
  const question = query ? `entails rules.kb ${quoted(query)}` : "sat --file rules.kb";
  return (
    <>
      {answer === "unknown" ? (
        <Answer tone="unknown" title="Unknown">
          This method cannot tell.
        </Answer>
      ) : (
        <Answer tone={answer === "yes" ? "yes" : "no"} title={answer === "yes" ? "Yes" : "No"}>
          {query && <code>{query}</code>}
          {query
            ? ` ${answer === "yes" ? "follows" : "does not follow"} from the knowledge base.`
            : `The sentences ${answer === "yes" ? "can" : "cannot"} all be true.`}
        </Answer>
      )}
      <Warnings warnings={newSymbols.slice(0, 5).map((symbol) => `the knowledge base never mentions ${symbol}.`)} />
      <section class="card">
        <h3>{name}</h3>
        <p class="note">{idea}</p>
        {words && (
          <pre class={`scroll evidence ${answer}`} tabIndex={0}>
            {words}
          </pre>
        )}
        {table && <TruthTable text={table} />}
      </section>
      {graph && (
        <section class="card">
          <h3>AND-OR graph</h3>
          {graph.Ok ? <AndOrGraph dot={graph.Ok} /> : <p class="note">There is none: {graph.Err}.</p>}
        </section>
      )}
      <Command lines={[`racesat logic ${question} --method ${method} --explain --threads 1`]}>
        <Save name="rules.kb" content={text} />
      </Command>
    </>
  );
}
