import { gzipSync } from "node:zlib";
import { expect, type Page } from "@playwright/test";
import { button, instance, open, repeat, save, shell, test } from "./support";

function choose(page: Page, name: string, buffer: Buffer) {
  return page.locator("input[type=file]").setInputFiles({ name, mimeType: "", buffer });
}

const withoutComments = (output: string) => output.replace(/^c.*\n/gm, "");

for (const [example, engine] of [
  ["random-60-240-3", "auto"],
  ["random-60-240-3", "lookahead"],
  ["queens", "cdcl"],
] as const) {
  test(`${engine} gives the binary's model of ${example}`, async ({ page }) => {
    await open(page, "solve", { example, engine, seed: "7" });
    await expect(page.getByRole("status")).toContainText("Satisfiable");
    await expect(page.locator(".winner")).toHaveCount(1);
    await save(page, "formula.cnf");
    expect(await save(page, "model.txt")).toBe(withoutComments(await repeat(page)));
  });
}

for (const example of ["pigeons", "seats"]) {
  test(`the proof for ${example} passes the binary's check`, async ({ page }) => {
    await open(page, "solve", { example });
    await expect(page.getByText("The proof has been checked")).toBeVisible();
    await save(page, "formula.cnf");
    await save(page, "proof.drat");
    expect(shell("racesat check formula.cnf proof.drat")).toContain("s VERIFIED");
  });
}

test("typed logic gets a model by name", async ({ page }) => {
  await open(page, "solve", { text: "" });
  await page.getByLabel("Formula").fill("p -> q\nc & p\nr <-> ~q");
  await expect(page.getByLabel("Model", { exact: true }).getByRole("listitem")).toHaveText([
    "c T",
    "p T",
    "q T",
    "r F",
  ]);
});

test("a file may be gzipped in several members, UTF-16, or dropped", async ({ page }) => {
  await open(page, "solve", { text: "" });
  const text = instance("random-20-sat");
  await choose(page, "f.cnf.gz", Buffer.concat([gzipSync(text.slice(0, 99)), gzipSync(text.slice(99))]));
  await expect(page.getByRole("status")).toContainText("20 variables");
  await choose(page, "f.cnf", Buffer.from("\uFEFFp cnf 3 1\r\n1 2 3 0\r\n", "utf16le"));
  await expect(page.getByRole("status")).toContainText("3 variables");
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["p cnf 1 2\n1 0\n-1 0\n"], "f.cnf"));
    return transfer;
  });
  await page.getByLabel("Formula").dispatchEvent("drop", { dataTransfer });
  await expect(page.getByRole("status")).toContainText("Unsatisfiable");
  await choose(page, "f.xz", Buffer.from("\xfd7zXZ\0", "latin1"));
  await expect(page.getByRole("alert")).toContainText("the page reads gzip and bzip2, but not xz");
  await choose(page, "cut.gz", gzipSync(text).subarray(0, 99));
  await expect(page.getByRole("alert")).toContainText("Cannot open cut.gz: the gzip archive is damaged or cut off");
});

test("an error points at its line", async ({ page }) => {
  for (const [text, message] of [
    ["p cnf 2 2\n1 2 0\n1 oops 0\n", "Line 3: expected a literal, found `oops`"],
    ["a | b\n# 1 2\nb & & c\n", "Line 3, column 5"],
  ] as const) {
    await open(page, "solve", { text });
    await expect(page.getByRole("alert")).toContainText(message);
    await button(page, "Go to line 3").click();
    const selected = await page
      .getByLabel("Formula")
      .evaluate((area: HTMLTextAreaElement) => area.value.slice(area.selectionStart, area.selectionEnd));
    expect(selected).toBe(`${text.split("\n")[2]}\n`);
  }
});

test("Stop ends a search that has no end, and the next one runs", async ({ page }) => {
  await open(page, "solve", { example: "pigeons", engine: "walksat" });
  await expect(page.locator(".race")).toContainText("flips");
  const [searching] = page.workers();
  await Promise.all([searching?.waitForEvent("close"), button(page, "Stop").click()]);
  await expect(page.getByRole("status")).toContainText("Stopped");
  await page.getByLabel("Engine").selectOption("dpll");
  await expect(page.getByRole("status")).toContainText("DPLL won");
});

test("what is too large gets a message", async ({ page }) => {
  await open(page, "solve", { text: "p cnf 200000000 1\n1 0\n" });
  await expect(page.getByRole("alert")).toContainText("The page holds at most 5000000 variables");
  await choose(page, "long.cnf", Buffer.from(`${"c a comment\n".repeat(50_000)}p cnf 1 1\n1 x 0\n`));
  await expect(page.getByRole("alert")).toContainText("Line 50002");
  await expect(page.getByText("too long to edit")).toBeVisible();
  await expect(page.getByText("Too large for a link")).toBeVisible();
  await expect(page.getByLabel("Formula")).toHaveValue(/^(c a comment\n){2}p cnf/);
});
