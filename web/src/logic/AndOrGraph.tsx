// The AND-OR graph that `racesat logic --dot` prints, laid out by dagre.

import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel } from "@dagrejs/dagre";
import { useMemo } from "preact/hooks";

/** A larger graph takes long to lay out, and cannot be read. */
const MOST_STATEMENTS = 400;

/** A node or an edge, and its attribute. The solver writes one a line, and its names hold no quotes. */
const STATEMENT = /^ {2}"([^"]+)"(?: -> "([^"]+)")?(?: \[(.+)\])?;$/gm;

/** The class of a node with this attribute. */
const ROLES: Record<string, string> = {
  "shape=point": "and",
  "shape=box": "fact",
  "style=filled": "derived",
  "peripheries=2": "goal",
};

interface Node extends NodeLabel {
  name: string;
  roles: string[];
}

function laidOut(dot: string) {
  const statements = [...dot.matchAll(STATEMENT)];
  if (statements.length === 0 || statements.length > MOST_STATEMENTS) return undefined;
  const graph = new Graph<GraphLabel, Node, EdgeLabel>();
  graph.setGraph({ rankdir: "BT", ranksep: 26, nodesep: 24, marginx: 8, marginy: 8 });
  // dagre keeps nodes in plain objects, where a symbol such as `constructor` would be taken.
  const id = (name: string) => {
    if (!graph.hasNode(`:${name}`))
      graph.setNode(`:${name}`, { name, roles: [], width: 28 + 8.5 * name.length, height: 32 });
    return `:${name}`;
  };
  for (const [, from = "", to, attribute = ""] of statements) {
    if (to) graph.setEdge(id(from), id(to), {});
    else graph.node(id(from)).roles.push(ROLES[attribute] ?? "");
  }
  const nodes = graph.nodes().map((name) => graph.node(name));
  for (const node of nodes) if (node.roles.includes("and")) node.width = node.height = 20;
  layout(graph);
  const edges = graph.edges().map((edge) => ({ ...graph.edge(edge), isArm: graph.node(edge.w).roles.includes("and") }));
  return { nodes, edges, width: graph.graph().width, height: graph.graph().height };
}

export function AndOrGraph({ dot }: { dot: string }) {
  const graph = useMemo(() => laidOut(dot), [dot]);
  if (!graph) return <p class="note">It is empty, or too large to draw here.</p>;
  return (
    <>
      <div class="scroll" tabIndex={0} role="img" aria-label="AND-OR graph">
        <svg class="and-or" width={graph.width} height={graph.height}>
          <marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto">
            <path d="M0 0 8 4 0 8z" />
          </marker>
          {graph.edges.map(({ points = [], isArm }) => (
            <polyline
              points={points.map(({ x, y }) => `${x},${y}`).join(" ")}
              marker-end={isArm ? "" : "url(#arrow)"}
            />
          ))}
          {graph.nodes.map(({ name, roles, x = 0, y = 0, width, height }) => {
            const box = (inset: number) => (
              <rect
                x={x - width / 2 + inset}
                y={y - height / 2 + inset}
                width={width - 2 * inset}
                height={height - 2 * inset}
                rx={roles.includes("fact") ? 0 : 10 - inset}
              />
            );
            return (
              <g class={roles.join(" ")}>
                {box(0)}
                {roles.includes("goal") && box(3)}
                <text x={x} y={y + 4.5}>
                  {roles.includes("and") ? "∧" : name}
                </text>
              </g>
            );
          })}
        </svg>
      </div>
      <p class="note">
        Facts have square corners, and the query has a double line. What follows is filled, and the rest is dashed. A ∧
        joins the conditions of one rule, and arrows into a symbol are alternatives.
      </p>
    </>
  );
}
