// What the solver's steps amount to: the values, the clauses' states and DPLL's tree. Nothing here decides a step.

import type { Literal, Step } from "../protocol";

/** The first word of a step's line. `every` stands for "every clause is true". */
type StepKind = "branch" | "unit" | "pure" | "conflict" | "backtrack" | "every" | "start" | "flip";

export function kindOf(step: Step) {
  return step.line.split(" ", 1)[0] as StepKind;
}

/** The true literals. */
export type Values = Set<Literal>;

/** Changes `values` by a step. They stay in the order in which they were set, which a backtrack needs. */
export function apply(values: Values, step: Step) {
  for (const literal of step.lits) {
    const trail = kindOf(step) === "backtrack" ? [...values] : [];
    for (const undone of trail.slice(trail.indexOf(-literal))) values.delete(undone);
    values.delete(-literal);
    values.add(literal);
  }
}

export function valuesAfter(steps: Step[]) {
  const values: Values = new Set();
  for (const step of steps) apply(values, step);
  return values;
}

export type ClauseState = "true" | "false" | "unit" | "open";

export function stateOf(clause: Literal[], values: Values): ClauseState {
  // The engines drop a clause with both signs of a variable, and so may leave that variable without a value.
  if (clause.some((literal) => values.has(literal) || clause.includes(-literal))) return "true";
  const free = new Set(clause.filter((literal) => !values.has(-literal))).size;
  return free === 0 ? "false" : free === 1 ? "unit" : "open";
}

/** The steps from one guess to the next. */
export interface TreeNode {
  /** The steps before its first. */
  start: number;
  steps: Step[];
  children: TreeNode[];
}

export function treeOf(steps: Step[]): TreeNode {
  const root: TreeNode = { start: 0, steps: [], children: [] };
  /** The nodes whose second child is still to come. */
  const forks: TreeNode[] = [];
  let node = root;
  for (const [start, step] of steps.entries()) {
    const kind = kindOf(step);
    if (kind === "branch") forks.push(node);
    if (kind === "branch" || kind === "backtrack") {
      const parent = kind === "branch" ? node : forks.pop();
      node = { start, steps: [], children: [] };
      parent?.children.push(node);
    }
    node.steps.push(step);
  }
  return root;
}
