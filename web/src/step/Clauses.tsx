// The clauses under some values. A sign repeats each colour, and a line marks each literal that has a value.

import type { Literal } from "../protocol";
import type { Speller } from "../words";
import { type ClauseState, stateOf, type Values } from "./replay";

const STATES: Record<ClauseState, [sign: string, meaning: string]> = {
  true: ["✓", "true"],
  false: ["✗", "false"],
  unit: ["!", "unit: one literal is left"],
  open: ["·", "open"],
};

interface Props {
  clauses: Literal[][];
  values: Values;
  /** The clause of the latest step. The engines may have reordered its literals, and merged repeated ones. */
  focus?: Literal[];
  spell: Speller;
}

export function Clauses({ clauses, values, focus = [], spell }: Props) {
  const key = (clause: Literal[]) => [...new Set(clause)].sort().join();
  const focused = focus.length > 0 ? clauses.map(key).indexOf(key(focus)) : -1;
  const longest = Math.max(0, ...clauses.map((clause) => clause.map(spell).join("  ").length));
  return (
    <ul class="clauses" aria-label="Clauses" style={{ "--width": `${longest + 2.5}ch` }}>
      {clauses.map((clause, place) => {
        const state = stateOf(clause, values);
        return (
          <li class={`${state} ${place === focused ? "current" : ""}`}>
            <i role="img" aria-label={state}>
              {STATES[state][0]}
            </i>
            {clause.length === 0 && "empty"}
            {clause.map((literal, index) => {
              const Mark = values.has(literal) ? "u" : values.has(-literal) ? "s" : "span";
              return (
                <>
                  {index > 0 && <span class="or">∨</span>}
                  <Mark>{spell(literal)}</Mark>
                </>
              );
            })}
          </li>
        );
      })}
    </ul>
  );
}

export function Legend() {
  return (
    <ul class="clauses legend" aria-label="Legend">
      {Object.entries(STATES).map(([state, [sign, meaning]]) => (
        <li class={state}>
          <i>{sign}</i>
          {meaning}
        </li>
      ))}
      <li class="current">the clause of this step</li>
      <li>
        <u>true literal</u>
      </li>
      <li>
        <s>false literal</s>
      </li>
    </ul>
  );
}
