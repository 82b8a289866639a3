import { expect } from "@playwright/test";
import { button, open, repeat, save, test } from "./support";

const SETTINGS: Record<string, string>[] = [
  {},
  { example: "random-20-85-2", branch: "weighted", rule: "textbook", noise: "0.3", seed: "5" },
  { example: "seats" },
];

for (const fields of SETTINGS) {
  test(`the steps are the binary's with ${JSON.stringify(fields)}`, async ({ page }) => {
    await open(page, "step", fields);
    await button(page, "Last step").click();
    await save(page, fields.example === "seats" ? "formula.kb" : "formula.cnf");
    const traced = (await repeat(page)).match(/^c +(branch|unit|pure|conflict|backtrack|every|start|flip) .*/gm);
    expect((await page.locator(".trace").allTextContents()).join("\n")).toBe(
      traced?.map((line) => line.slice(2)).join("\n"),
    );
    for (const engine of await page.locator(".engine", { hasText: "Found a model" }).all()) {
      await expect(engine.locator(".clauses li:not(.true)")).toHaveCount(0);
    }
  });
}

test("the keys go forwards and backwards, and the clauses and the tree follow", async ({ page }) => {
  await open(page, "step", { text: "p cnf 3 4\n-1 2 0\n-1 -2 0\n1 3 0\n1 -3 2 0\n" });
  const dpll = page.getByRole("region", { name: "DPLL" });
  const steps = [
    ["Ready", "open open open open"],
    ["Guess x1 = true", "unit unit true true"],
    ["Unit: x2 = true", "true false true true"],
    ["Conflict", "true false true true"],
    ["Backtrack to x1 = false", "true true unit open"],
    ["Pure: x2 = true", "true true unit true"],
  ] as const;
  const forwards = steps.map((step, place) => [place > 0 ? "ArrowRight" : "Shift", step] as const);
  const backwards = steps.toReversed().map((step, place) => [place > 0 ? "ArrowLeft" : "Shift", step] as const);
  for (const [key, [title, states]] of [...forwards, ...backwards]) {
    await page.keyboard.press(key);
    await expect(dpll.locator(".narration b")).toHaveText(title);
    await expect(dpll.locator(".clauses li")).toContainClass(states.split(" "));
  }
  await button(page, "Last step").click();
  await expect(dpll.locator(".tree g")).toHaveText([
    "start",
    /^guess x1unit x2✗ conflict$/,
    /^else ¬x1pure x2.*✓ model$/,
  ]);
});

test("a flip is random only if there is noise", async ({ page }) => {
  const reasons = page.locator(".walk tbody td:nth-child(3)");
  for (const [noise, reason] of [
    ["0", "greedy"],
    ["1", "random"],
  ] as const) {
    await open(page, "step", { example: "seats", rule: "textbook", noise, flips: "20", at: "99" });
    await expect(reasons).toHaveText(Array<string>(20).fill(reason));
    await expect(page.getByText("Gave up")).toBeVisible();
  }
});

test("a large formula gets a message, and a long search is cut off", async ({ page }) => {
  await open(page, "step", { example: "queens" });
  await expect(page.getByRole("alert")).toContainText("too large to step through: it has 64 variables");
  await open(page, "step", { example: "pigeons", at: "5000" });
  await expect(page.getByText("Only the first 5,000 steps are shown")).toBeVisible();
});
