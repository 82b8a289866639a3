// The view Step: DPLL and WalkSAT side by side. The solver gives all steps at once, and the player moves through them.

import type { ComponentChildren } from "preact";
import type { ViewProps } from "../address";
import { useText } from "../examples";
import { numberIn, useJob } from "../job";
import { Editor, Examples } from "../parts/Editor";
import { Field, Select } from "../parts/Input";
import { Command, Fault, Save, Warnings } from "../parts/Output";
import { Player, stepIn } from "../parts/Player";
import type { Literal, Requests, Trace } from "../protocol";
import { counted, type Speller, speller } from "../words";
import { Clauses, Legend } from "./Clauses";
import { narrate } from "./narration";
import { kindOf, valuesAfter } from "./replay";
import { Tree } from "./Tree";
import { Walk } from "./Walk";

export const STEP = {
  example: "random-7-20-111",
  text: "",
  branch: "first",
  rule: "skc",
  noise: "0.5",
  flips: "100",
  seed: "0",
  at: "0",
};

const EXAMPLES = {
  [STEP.example]: "Random, 7 variables",
  "random-12-52-1": "Random, 12 variables",
  "random-20-85-1": "Random, 20 variables",
  party: "Who comes to the party?",
  seats: "Three guests, two chairs: no model",
};
const BRANCHINGS = { first: "First variable, true first", weighted: "Most frequent variable" };
const RULES = { skc: "Break the fewest clauses", textbook: "Leave the most clauses true" };

export function StepView({ fields, change }: ViewProps<typeof STEP>) {
  const text = useText(fields);
  const build = () => ({
    branch: fields.branch,
    rule: fields.rule,
    noise: numberIn("The noise", fields.noise, 0, 1, false),
    flips: numberIn("The flips", fields.flips, 1, 2000),
    seed: numberIn("The seed", fields.seed),
  });
  const { reply, request, state } = useJob("steps", build, text);
  const { dpll, walksat, clauses = [], variables = 0 } = reply;
  const last = Math.max(dpll?.steps.length ?? 0, walksat?.steps.length ?? 0);
  const at = stepIn(fields.at, last);
  const go = (step: number) => change({ at: String(step) });
  const view = { fields, change: (changed: Partial<typeof STEP>) => change({ ...changed, at: "0" }) };
  const spell = speller(reply.names);
  const shared = { at, clauses, variables, spell, rule: request?.rule ?? "" };
  return (
    <div class="stack" aria-busy={state === "running"}>
      <section class="card setup">
        <Examples example={fields.example} titles={EXAMPLES} change={view.change} />
        <details>
          <summary>Edit the formula and the rules</summary>
          <div class="columns even">
            <Editor label="Formula" text={text} rows={8} change={view.change} faultyLine={reply.line} />
            <div class="stack">
              <div class="row">
                <Select {...view} name="branch" label="DPLL guesses" options={BRANCHINGS} />
                <Select {...view} name="rule" label="WalkSAT's greedy flips" options={RULES} />
              </div>
              <div class="row">
                <Field {...view} name="noise" label="Noise" mode="decimal" />
                <Field {...view} name="flips" label="Most flips" />
                <Field {...view} name="seed" label="Seed" />
              </div>
              <p class="note">
                The formula is DIMACS, or logic with names, which becomes clauses. The noise is the probability that
                WalkSAT flips any variable of its clause, and not the best.
              </p>
            </div>
          </div>
        </details>
      </section>
      <Fault error={reply.error} />
      <Warnings warnings={reply.warnings} />
      {dpll && walksat && request && (
        <>
          <Player at={at} last={last} go={go} />
          <div class="engines">
            <Engine
              {...shared}
              name="DPLL"
              idea="It gives one variable a value at a time, and goes back when a clause turns false."
              trace={dpll}
              giveUp={`Only the first ${counted(dpll.steps.length, "step")} are shown`}
            >
              <Tree steps={dpll.steps.slice(0, at)} spell={spell} go={go} />
            </Engine>
            <Engine
              {...shared}
              name="WalkSAT"
              idea="It gives all variables values at once, and then mends one false clause at a time."
              trace={walksat}
              giveUp="Gave up, which proves nothing"
            >
              <Walk {...shared} steps={walksat.steps} go={go} />
            </Engine>
          </div>
          <Legend />
          <Command lines={commands(request, Boolean(reply.names))}>
            <Save name={reply.names ? "formula.kb" : "formula.cnf"} content={text} />
          </Command>
        </>
      )}
    </div>
  );
}

function commands({ branch, rule, noise, flips, seed }: Requests["steps"], isLogic: boolean) {
  const trace = "racesat formula.cnf --trace --engine";
  return [
    ...(isLogic ? ["racesat logic cnf --dimacs --file formula.kb > formula.cnf"] : []),
    `${trace} dpll --branch ${branch}`,
    `${trace} walksat --walk-rule ${rule} --noise ${noise} --max-flips ${flips} --seed ${seed}`,
  ];
}

interface EngineProps {
  name: string;
  idea: string;
  /** What it means that the trace has no verdict. */
  giveUp: string;
  trace: Trace;
  at: number;
  clauses: Literal[][];
  variables: number;
  spell: Speller;
  rule: string;
  children: ComponentChildren;
}

function Engine({ name, idea, giveUp, trace, at, clauses, variables, spell, rule, children }: EngineProps) {
  const steps = trace.steps.slice(0, at);
  const [step, values] = [steps.at(-1), valuesAfter(steps)];
  const [title, reason] = step ? narrate(step, spell, rule) : ["Ready", idea];
  const endings = { satisfiable: "✓ Found a model", unsatisfiable: "✗ There is no model", unknown: `? ${giveUp}` };
  const isOver = at >= trace.steps.length;
  const changed = step && kindOf(step) !== "start" ? step.lits[0] : undefined;
  return (
    <section class="card engine" aria-label={name}>
      <div class="row apart">
        <h2>{name}</h2>
        <span class={`ending ${isOver ? trace.verdict : ""}`}>
          {isOver && `${endings[trace.verdict]} · `}
          {counted(steps.length, "step")}
        </span>
      </div>
      <p class="narration" aria-live="polite">
        <b>{title}</b> {reason}
      </p>
      <div class="stack tight">
        <ul class="values" aria-label="Values">
          {Array.from({ length: variables }, (_, place) => {
            const value = values.has(place + 1) ? "true" : values.has(-place - 1) ? "false" : "free";
            return (
              <li class={`${value} ${Math.abs(changed ?? 0) === place + 1 ? "current" : ""}`}>
                {spell(place + 1)} <b>{{ true: "T", false: "F", free: "?" }[value]}</b>
              </li>
            );
          })}
        </ul>
        <Clauses clauses={clauses} values={values} focus={step?.clause} spell={spell} />
      </div>
      {children}
      <details>
        <summary>The trace so far</summary>
        <pre class="scroll trace" tabIndex={0}>
          {steps.map(({ depth, line }) => "  ".repeat(depth) + line).join("\n")}
        </pre>
      </details>
    </section>
  );
}
