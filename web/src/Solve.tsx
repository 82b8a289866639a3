// The view Solve: a race on the user's formula, and its model or its checked proof.

import type { ViewProps } from "./address";
import { useText } from "./examples";
import { type Job, numberIn, useJob } from "./job";
import { Editor, Examples } from "./parts/Editor";
import { Check, Field, RunButtons, Select } from "./parts/Input";
import { Answer, Command, Fault, Save, Warnings } from "./parts/Output";
import type { Reply, Requests } from "./protocol";
import { counted, duration, speller } from "./words";

export const SOLVE = { example: "random-240-1022-1", text: "", engine: "auto", seed: "0", proof: "yes" };

const EXAMPLES = {
  [SOLVE.example]: "Random, 240 variables",
  "random-320-1363-1": "Random, 320 variables: hard",
  "random-2000-8200-1": "Random, 2,000 variables",
  queens: "Eight queens",
  pigeons: "Seven pigeons in six holes",
  party: "A party, in logic with names",
};

const ENGINES: Record<string, string> = {
  auto: "All, in a race",
  dpll: "DPLL",
  walksat: "WalkSAT",
  cdcl: "Clause learning",
  lookahead: "Look-ahead",
  survey: "Survey propagation",
  structure: "Structure",
  circuit: "Circuits",
};

export function Solve(view: ViewProps<typeof SOLVE>) {
  const { fields, change } = view;
  const text = useText(fields);
  const request = () => ({
    engine: fields.engine === "auto" ? null : fields.engine,
    seed: numberIn("The seed", fields.seed),
    proves: fields.proof === "yes",
  });
  const job = useJob("solve", request, text);
  const { reply } = job;
  return (
    <div class="columns">
      <section class="card">
        <Examples example={fields.example} titles={EXAMPLES} change={change} />
        <Editor label="Formula" text={text} rows={12} change={change} faultyLine={reply.line} />
        <p class="note">
          Type, paste or drop DIMACS, plain or gzipped, or logic such as <code>rain & ~roof -&gt; wet</code>.
        </p>
        <div class="row">
          <Select {...view} name="engine" label="Engine" options={ENGINES} />
          <Field {...view} name="seed" label="Seed" />
        </div>
        <div class="row apart">
          <Check {...view} name="proof" label="Prove it if there is no model" />
          <RunButtons job={job} label="Solve" />
        </div>
      </section>
      <div class="stack" aria-busy={job.state === "running"}>
        <Fault error={reply.error} />
        {(!reply.error || reply.verdict) && <Verdict job={job} />}
        <Warnings warnings={reply.warnings} />
        <Race reply={reply} />
        <Model reply={reply} />
        {reply.verdict === "unsatisfiable" && job.request?.proves && <Proof job={job} />}
        {job.request && reply.verdict && (
          <Command lines={commands(job.request, Boolean(reply.names))}>
            <Save name={reply.names ? "formula.kb" : "formula.cnf"} content={text} />
          </Command>
        )}
      </div>
    </div>
  );
}

function commands({ engine, seed, proves }: Requests["solve"], isLogic: boolean) {
  const solve = `racesat formula.cnf${proves ? " proof.drat --verify" : ""}${engine ? ` --engine ${engine}` : ""}`;
  const convert = isLogic ? ["racesat logic cnf --dimacs --tseitin --file formula.kb > formula.cnf"] : [];
  return [...convert, `${solve} --threads 1 --seed ${seed}`];
}

function Verdict({ job: { reply, state } }: { job: Job<"solve"> }) {
  const { verdict, variables, clauseCount = 0, winner, seconds = 0 } = reply;
  const size = variables === undefined ? "" : `${counted(variables, "variable")}, ${counted(clauseCount, "clause")}. `;
  if (!verdict) {
    return (
      <Answer tone={state === "running" ? "busy" : "unknown"} title={state === "running" ? "Solving" : "Stopped"}>
        {size}
        {state !== "running" && "There is no answer yet."}
      </Answer>
    );
  }
  if (verdict === "unknown") {
    return (
      <Answer tone="unknown" title="Unknown">
        {size}
        {reply.lackedMemory ? "The engines need more memory than the page has." : "This engine has given up."}
      </Answer>
    );
  }
  return (
    <Answer
      tone={verdict === "satisfiable" ? "yes" : "no"}
      title={verdict === "satisfiable" ? "Satisfiable" : "Unsatisfiable"}
    >
      {size}
      {winner ? `${ENGINES[winner] ?? winner} won in ${duration(seconds)}.` : "The answer needed no search."}
    </Answer>
  );
}

function Race({ reply: { engines = [], winner, plan } }: { reply: Reply<"solve"> }) {
  if (engines.length === 0) return null;
  const longest = Math.max(1e-4, ...engines.map(({ seconds }) => seconds));
  return (
    <section class="card">
      <h3>The race</h3>
      <ul class="race">
        {engines.map(({ name, seconds, counters }) => (
          <li key={name} class={name === winner ? "winner" : ""}>
            <span class="name">
              {ENGINES[name] ?? name} {name === winner && <em>★ winner</em>}
            </span>
            <span class="track">
              <span style={{ width: `${(100 * seconds) / longest}%` }} />
            </span>
            <span class="time">{duration(seconds)}</span>
            <span class="note">
              {counters
                .slice(0, 2)
                .map(([unit, count]) => `${count.toLocaleString("en")} ${unit.replaceAll("_", " ")}`)
                .join(", ")}
            </span>
          </li>
        ))}
      </ul>
      <p class="note">
        The engines take turns, and the bars show the time that each has had. {plan && `The plan: ${plan}.`}
      </p>
    </section>
  );
}

function Model({ reply: { model, names, variables = 0, files } }: { reply: Reply<"solve"> }) {
  if (!model) return null;
  const spell = speller(names);
  const hidden = (names?.length ?? variables) - model.length;
  return (
    <section class="card">
      <h3>A model, checked against every clause</h3>
      <ul class="values scroll" tabIndex={0} aria-label="Model">
        {model.map((literal) => (
          <li class={literal > 0 ? "true" : "false"}>
            {spell(Math.abs(literal))} <b>{literal > 0 ? "T" : "F"}</b>
          </li>
        ))}
      </ul>
      <div class="row">
        <Save name="model.txt" content={files?.["model.txt"]} />
        {hidden > 0 && <span class="note">The file has {counted(hidden, "more value")}.</span>}
      </div>
    </section>
  );
}

function Proof({ job: { reply, state } }: { job: Job<"solve"> }) {
  const { lemmas, core = 0, files } = reply;
  if (lemmas === undefined) {
    return <h3 class="card">{state === "running" ? "Checking the proof…" : "The proof has not been checked."}</h3>;
  }
  return (
    <section class="card">
      <h3>✓ The proof has been checked</h3>
      <p>
        A checker that shares no code with the engines has followed it from {counted(core, "clause")} of the formula to
        a contradiction, in {counted(lemmas, "step")}. It is in DRAT, which other checkers read too.
      </p>
      <div class="row">
        <Save name="proof.drat" content={files?.["proof.drat"]} />
        <Save name="formula.cnf" content={files?.["formula.cnf"]} />
      </div>
    </section>
  );
}
