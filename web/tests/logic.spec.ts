import { expect } from "@playwright/test";
import { button, open, repeat, save, test } from "./support";

test("each method gives the binary's answer and explanation", async ({ page }) => {
  await open(page, "logic", { query: "closed" });
  await save(page, "rules.kb");
  for (const [query, methods] of [
    ["closed", { walksat: "WalkSAT" }],
    ["ice", { sat: "SAT race", dpll: "DPLL", resolution: "Resolution", deduction: "Natural deduction" }],
    ["ice", { forward: "Forward chaining", backward: "Backward chaining" }],
  ] as const) {
    await page.getByLabel("Query").fill(query);
    for (const [method, name] of Object.entries(methods) as [string, string][]) {
      await page.getByRole("radio", { name }).check();
      await expect(page.locator(".command")).toContainText(`'${query}' --method ${method}`);
      const answer = (await page.getByRole("status").getByRole("heading").innerText()).toLowerCase();
      const shown = `${answer}\n${await page.locator(".evidence").textContent()}`;
      expect(shown).toBe((await repeat(page)).replace(`${name}:\n`, ""));
    }
  }
});

test("the truth table marks the counterexample", async ({ page }) => {
  await open(page, "logic", { text: "a -> b\nb", query: "a", method: "table" });
  await expect(page.getByRole("status")).toContainText("a does not follow");
  await expect(page.getByRole("row")).toHaveText(["abKBa", "FFFF", "FTTF✗ counterexample", "TFFT", "TTTT✓ model"]);
});

test("the AND-OR graph shows facts, what follows, and the query", async ({ page }) => {
  await open(page, "logic", { text: "constructor & b -> c\nc & d -> e\nconstructor\nb", query: "e" });
  await expect(page.locator(".and-or .fact")).toHaveText(["b", "constructor"]);
  await expect(page.locator(".and-or .derived")).toHaveText(["b", "c", "constructor"]);
  await expect(page.locator(".and-or .goal")).toHaveText("e");
  await expect(page.locator(".and-or polyline")).toHaveCount(6);
});

test("the Wumpus is found, with the reason", async ({ page }) => {
  await open(page, "wumpus");
  const lair = page.getByRole("button", { name: "1,3" });
  await lair.click();
  await expect(page.locator(".why")).toContainText("~P13 & ~W13 does not follow");
  for (let step = 0; step < 4; step++) await button(page, "Step forward").click();
  await expect(lair).toContainText("Wumpus");
  await expect(page.locator(".why")).toContainText("S12 <-> W11 | W13 | W22");
  await page.getByRole("link", { name: "Ask this by another method" }).click();
  await expect(page.getByRole("status")).toContainText("W13 follows");
  await page.getByRole("link", { name: "Wumpus world" }).click();
  await button(page, "Last step").click();
  await expect(page.locator(".narration")).toContainText("grabs the gold");
});
