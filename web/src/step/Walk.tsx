// WalkSAT's way so far: the false clauses after each flip, and the flips with their reasons.

import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { Literal, Step } from "../protocol";
import type { Speller } from "../words";
import { flipKind, setting } from "./narration";
import { apply, stateOf, type Values } from "./replay";

/** The chart's size, and its margins for the labels. */
const [WIDTH, HEIGHT, LEFT, TOP, RIGHT, BOTTOM] = [440, 140, 30, 26, 12, 24];

interface Props {
  /** The start, then the flips. */
  steps: Step[];
  at: number;
  clauses: Literal[][];
  spell: Speller;
  rule: string;
  go: (step: number) => void;
}

export function Walk({ steps, at, clauses, spell, rule, go }: Props) {
  const falseCounts = useMemo(() => {
    const values: Values = new Set();
    return steps.map((step) => {
      apply(values, step);
      return clauses.filter((clause) => stateOf(clause, values) === "false").length;
    });
  }, [steps, clauses]);
  const [flips, most] = [Math.max(1, steps.length - 1), Math.max(1, ...falseCounts)];
  const x = (flip: number) => LEFT + ((WIDTH - LEFT - RIGHT) * flip) / flips;
  const y = (count: number) => HEIGHT - BOTTOM - ((HEIGHT - TOP - BOTTOM) * count) / most;
  const points = falseCounts.slice(0, at).map((count, flip) => [x(flip), y(count)] as const);

  const list = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => void list.current?.scrollTo(0, list.current.scrollHeight), [at]);
  return (
    <div class="picture walk">
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label="False clauses after each flip">
        <text x={LEFT - 18} y="14">
          False clauses
        </text>
        {[0, most].map((count) => (
          <>
            <path class="grid" d={`M${LEFT} ${y(count)}H${WIDTH - RIGHT}`} />
            <text x={LEFT - 10} y={y(count) + 4} text-anchor="end">
              {count}
            </text>
          </>
        ))}
        <text x={LEFT} y={HEIGHT - 6}>
          start
        </text>
        <text x={WIDTH - RIGHT} y={HEIGHT - 6} text-anchor="end">
          flip {flips}
        </text>
        <polyline points={points.join(" ")} />
        {points.slice(flips > 50 ? -1 : 0).map(([cx, cy], place, shown) => (
          <circle cx={cx} cy={cy} r={place === shown.length - 1 ? 5 : 2.5} />
        ))}
      </svg>
      <div class="scroll" ref={list} tabIndex={0}>
        <table>
          <thead>
            <tr>
              {["Flip", "To", "Reason", "Breaks", "False"].map((title) => (
                <th>{title}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {steps.slice(1, Math.max(at, 1)).map((step, place) => {
              const literal = step.lits[0] ?? 0;
              return (
                <tr onClick={() => go(place + 2)}>
                  <td>{place + 1}</td>
                  <td>{setting(literal, spell)}</td>
                  <td>{flipKind(step, rule)}</td>
                  <td>{step.breaks?.[step.clause.indexOf(literal)]}</td>
                  <td>{falseCounts[place + 1]}</td>
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
    </div>
  );
}
