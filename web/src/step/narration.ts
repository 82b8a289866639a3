// A step in words: what was done, and why.

import type { Literal, Step } from "../protocol";
import { counted, type Speller } from "../words";
import { kindOf } from "./replay";

/** Such as `x3 = false`. */
export function setting(literal: Literal, spell: Speller) {
  return `${spell(Math.abs(literal))} = ${literal > 0}`;
}

export function flipKind({ isRandom, breaks = [] }: Step, rule: string) {
  if (isRandom) return "random";
  return rule === "skc" && breaks.includes(0) ? "free" : "greedy";
}

/** A title, and the reason. */
export function narrate(step: Step, spell: Speller, rule: string): [string, string] {
  const literal = step.lits[0] ?? 0;
  const [set, clause] = [setting(literal, spell), `(${step.clause.map(spell).join(" ∨ ")})`];
  switch (kindOf(step)) {
    case "branch":
      return [`Guess ${set}`, "Nothing is forced, so DPLL tries one value and remembers the other."];
    case "unit":
      return [`Unit: ${set}`, `Only ${spell(literal)} can still make ${clause} true.`];
    case "pure":
      return [`Pure: ${set}`, `No clause that is not yet true contains ${spell(-literal)}, so this can do no harm.`];
    case "conflict": {
      const outlook = step.depth > 0 ? "The latest guess was wrong." : "No guess is left to take back.";
      return ["Conflict", `Every literal of ${clause} is false. ${outlook}`];
    }
    case "backtrack":
      return [
        `Backtrack to ${set}`,
        `The guess ${setting(-literal, spell)} is undone, with all that followed from it.`,
      ];
    case "every":
      return ["Every clause is true", "This is a model. A variable without a value may have either."];
    case "start":
      return ["Start at random", "A coin gives each variable its value."];
    case "flip": {
      const breaks = step.breaks ?? [];
      const costs = step.clause.map((other, place) => `${spell(Math.abs(other))}: ${breaks[place]}`).join(", ");
      const reasons = {
        random: "the noise picks any of its variables",
        free: "this flip breaks no true clause",
        greedy:
          rule === "skc"
            ? `this flip breaks the fewest: ${counted(Math.min(...breaks), "clause")}`
            : "this flip leaves the most clauses true",
      };
      const kind = flipKind(step, rule);
      return [
        `Flip to ${set} (${kind})`,
        `${clause} was false, and ${reasons[kind]}. Clauses that each flip would break: ${costs}.`,
      ];
    }
  }
}
