// DPLL's tree as far as it has grown. A box holds a guess, and the unit and pure steps that follow from it.

import { hierarchy, type HierarchyPointNode, tree } from "d3-hierarchy";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Step } from "../protocol";
import type { Speller } from "../words";
import { kindOf, treeOf, type TreeNode } from "./replay";

/** In pixels. */
const [LINE, LETTER, PADDING, GAP] = [16, 7.3, 5, 20];
/** A box with more lines leaves out those in the middle. */
const MOST_LINES = 8;

function linesOf({ steps }: TreeNode, isRoot: boolean, spell: Speller) {
  const lines = steps.map((step) => {
    const [kind, literal] = [kindOf(step), spell(step.lits[0] ?? 0)];
    if (kind === "conflict") return "✗ conflict";
    if (kind === "every") return "✓ model";
    return `${kind === "branch" ? "guess" : kind === "backtrack" ? "else" : kind} ${literal}`;
  });
  if (isRoot) lines.unshift("start");
  const spare = lines.length - MOST_LINES + 1;
  if (spare > 1) lines.splice(MOST_LINES - 3, spare, `${spare} more`);
  return lines;
}

export function Tree({ steps, spell, go }: { steps: Step[]; spell: Speller; go: (step: number) => void }) {
  const root = hierarchy(treeOf(steps));
  const lines = new Map(root.descendants().map((node) => [node.data, linesOf(node.data, !node.parent, spell)]));
  const width = 2 * PADDING + 4 + LETTER * Math.max(10, ...[...lines.values()].flat().map((line) => line.length));
  const height = ({ data }: { data: TreeNode }) => 2 * PADDING + LINE * (lines.get(data)?.length ?? 0);
  const layout = tree<TreeNode>()
    .nodeSize([width + GAP / 2, 1])
    .separation(() => 1);
  const nodes = layout(root).descendants();
  // The boxes of one depth share a row, which is as high as the highest of them.
  const tops = [PADDING];
  for (const node of nodes) {
    node.y = tops[node.depth] ?? 0;
    tops[node.depth + 1] = Math.max(tops[node.depth + 1] ?? 0, node.y + height(node) + GAP);
  }
  const left = Math.min(...nodes.map(({ x }) => x)) - width / 2 - PADDING;
  const size = { width: Math.max(...nodes.map(({ x }) => x)) + width / 2 + PADDING - left, height: tops.at(-1) ?? 0 };
  const current = nodes.reduce((latest, node) => (node.data.start >= latest.data.start ? node : latest));
  const path = new Set(current.ancestors());

  const frame = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const { clientWidth = 0, clientHeight = 0 } = frame.current ?? {};
    frame.current?.scrollTo(current.x - left - clientWidth / 2, current.y + height(current) + GAP - clientHeight);
  }, [steps.length]);

  const edge = (from: HierarchyPointNode<TreeNode>, to: HierarchyPointNode<TreeNode>) =>
    `M${from.x} ${from.y + height(from)}V${to.y - GAP / 2}H${to.x}V${to.y}`;
  return (
    <div class="scroll picture" ref={frame} tabIndex={0} role="img" aria-label="DPLL's search tree">
      <svg class="tree" {...size} viewBox={`${left} 0 ${size.width} ${size.height}`}>
        {nodes.map((node) => node.parent && <path class={path.has(node) ? "taken" : ""} d={edge(node.parent, node)} />)}
        {nodes.map((node) => {
          const last = node.data.steps.at(-1);
          return (
            <g
              class={`${last ? kindOf(last) : ""} ${node === current ? "current" : ""}`}
              transform={`translate(${node.x - width / 2} ${node.y})`}
              onClick={() => go(node.data.start + node.data.steps.length)}
            >
              <rect width={width} height={height(node)} rx="6" />
              {lines.get(node.data)?.map((line, row) => (
                <text x={width / 2} y={PADDING + LINE * (row + 0.75)}>
                  {line}
                </text>
              ))}
            </g>
          );
        })}
      </svg>
    </div>
  );
}
