// The view Experiment. Its charts and tables are those of `racesat compare`, taken from the report that the solver writes.

import { useLayoutEffect, useRef } from "preact/hooks";
import type { ViewProps } from "./address";
import { numberIn, useJob } from "./job";
import { Field, RunButtons } from "./parts/Input";
import { Command, Fault, Save } from "./parts/Output";
import { counted } from "./words";

export const EXPERIMENT = { vars: "50", ratios: "1:8:0.25", width: "3", samples: "100", seed: "0" };

export function Experiment(view: ViewProps<typeof EXPERIMENT>) {
  const { fields } = view;
  const request = () => ({
    vars: numberIn("The variables", fields.vars, 1, 1000),
    ratios: fields.ratios,
    width: numberIn("The literals in a clause", fields.width, 1, 10),
    samples: numberIn("The formulas at each ratio", fields.samples, 1, 100_000),
    seed: numberIn("The seed", fields.seed),
  });
  const job = useJob("experiment", request, "");
  const { formulas = 0, total = 0, rounds = 0, command, report, error } = job.reply;
  const progress = {
    running: `${formulas.toLocaleString("en")} of ${counted(total, "formula")}`,
    stopped: `Stopped after ${counted(rounds, "formula")} at each ratio.`,
    done: `Done: ${counted(formulas, "formula")}.`,
  };
  return (
    <div class="columns narrow">
      <div class="stack">
        <section class="card">
          <p>
            Random formulas with few clauses nearly always have a model, and those with many nearly never. The change is
            sudden, and the hardest formulas lie right on it. The ratio is that of clauses to variables.
          </p>
          <div class="pairs">
            <Field {...view} name="vars" label="Variables" />
            <Field {...view} name="width" label="Literals in a clause" />
            <Field {...view} name="ratios" label="Ratios (from:to:step)" mode="text" />
            <Field {...view} name="samples" label="Formulas at each ratio" />
            <Field {...view} name="seed" label="Seed" />
            <RunButtons job={job} label="Run" />
          </div>
          {!error && (
            <>
              <progress aria-label="Formulas solved" max={total || 1} value={formulas} />
              <p class="note progress">{progress[job.state]}</p>
            </>
          )}
          <div class="row">
            {["runs.csv", "summary.csv", "report.html"].map((name) => (
              <Save name={name} content={report?.[name]} />
            ))}
          </div>
        </section>
        {command && <Command lines={[`${command} --out results`]} />}
      </div>
      <div class="stack" aria-busy={job.state === "running"}>
        <Fault error={error} />
        {report && <Report html={report["report.html"] ?? ""} />}
        {report && (
          <p class="note">
            DPLL counts decisions and WalkSAT flips, and both counts repeat exactly. WalkSAT cannot tell that there is
            no model, so it gets only satisfiable formulas. Times are rough in a browser: a short run is repeated until
            a millisecond has passed.
          </p>
        )}
      </div>
    </div>
  );
}

/** The report's charts, with the phase transition first, then its tables. The solver has escaped all text in it. */
function Report({ html }: { html: string }) {
  const [charts, tables] = [useRef<HTMLDivElement>(null), useRef<HTMLDivElement>(null)];
  useLayoutEffect(() => {
    const report = new DOMParser().parseFromString(html, "text/html");
    const rank = (figure: Element) => Number(!figure.querySelector("title")?.textContent.includes("phase transition"));
    charts.current?.replaceChildren(...[...report.querySelectorAll("figure")].sort((a, b) => rank(a) - rank(b)));
    tables.current?.replaceChildren(...report.querySelectorAll("body > details, details ~ p:not(h2 ~ p)"));
  }, [html]);
  return (
    <>
      <div class="stack charts" ref={charts} />
      <details class="card">
        <summary>The figures as tables</summary>
        <div class="tables" ref={tables} />
      </details>
    </>
  );
}
