// The formulas that the views offer. Links name them, so a name keeps its text for good.

import { useEffect, useState } from "preact/hooks";
import pigeons from "../../instances/pigeons-7-unsat.cnf?raw";
import queens from "../../instances/queens-8-sat.cnf?raw";
import { textOf } from "./solver";

const TEXTS = new Map(
  Object.entries({
    pigeons,
    queens,
    party: `# Who comes to the party?
Ana | Cai
Ana -> Ben | Dev
Ben <-> Eli
Cai <-> Dev
Dev -> Ben
~(Ana & Eli)
`,
    seats: `# Three guests and two chairs.
# A1 says that guest A sits on chair 1.
A1 | A2
B1 | B2
C1 | C2
~(A1 & B1) & ~(A1 & C1) & ~(B1 & C1)
~(A2 & B2) & ~(A2 & C2) & ~(B2 & C2)
`,
    roads: `# One sentence a line.
rain -> wet
wet & cold -> ice
snow -> cold
ice & hill -> closed
rain
snow
`,
    knights: `# A knight always tells the truth, and a knave
# never does. A symbol is true for a knight.

# Ada says: "Bo and Cy are both knaves."
Ada <-> ~Bo & ~Cy
# Bo says: "Ada is a knave."
Bo <-> ~Ada
# Cy says: "Bo is a knave."
Cy <-> ~Bo
`,
    alarm: `# Does the alarm prove a burglary?
burglar -> alarm
quake -> alarm
alarm
`,
    breeze: `# P12: a pit in square (1,2). B11: a breeze in (1,1).
~P11
B11 <-> P12 | P21
B21 <-> P11 | P22 | P31
~B11
B21
`,
  }),
);

/** `random-VARIABLES-CLAUSES-SEED` is what `racesat generate` gives. */
const RANDOM = /^(random-(\d{1,4})-(\d{1,5})-)(\d{1,15})$/;

/** The random example with the next seed, if this is one. */
export function nextRandom(example: string) {
  const [, recipe, , , seed] = RANDOM.exec(example) ?? [];
  return recipe && `${recipe}${Number(seed) + 1}`;
}

/** The text that the fields stand for, once it is there. */
export function useText({ example, text }: { example: string; text: string }): string | undefined {
  const [made, setMade] = useState({ example: "", text: "" });
  const recipe = RANDOM.exec(example)?.slice(2).map(Number);
  useEffect(() => {
    if (!recipe) return;
    const [vars = 0, clauses = 0, seed = 0] = recipe;
    let isWanted = true;
    void textOf("generate", { vars, clauses, seed })
      .catch((error: Error) => `# ${error.message}`)
      .then((text) => isWanted && setMade({ example, text }));
    return () => (isWanted = false);
  }, [example]);
  if (recipe) return made.example === example ? made.text : undefined;
  return example ? (TEXTS.get(example) ?? "# This page does not have the link's example.") : text;
}
