import { expect } from "@playwright/test";
import { button, open, repeat, save, saved, test } from "./support";

/** A table without its times, and without the command, to which the binary adds its machine. No other cell has a comma. */
function withoutTimes(csv: string) {
  const rows = csv.replace(/".*"/, "").split("\n");
  const titles = rows[0]?.split(",") ?? [];
  return rows.map((row) => row.split(",").filter((_, column) => !/seconds|invocation/.test(titles[column] ?? "")));
}

test("the charts grow as the runs come in, and those before a stop are the binary's", async ({ page }) => {
  await open(page, "experiment", { vars: "20", ratios: "3:6:1", samples: "20000", seed: "9" });
  const chart = page.locator("figure").first();
  await expect(chart).toContainText("The phase transition of random 3-SAT");
  const first = await chart.textContent();
  await expect(chart).not.toHaveText(first ?? "");
  await expect(chart).toContainText(/\d\d formulas at each ratio/);
  await button(page, "Stop").click();
  await expect(page.getByText("Stopped after")).toBeVisible();
  await repeat(page);
  for (const name of ["runs.csv", "summary.csv"]) {
    expect(withoutTimes(await save(page, name))).toEqual(withoutTimes(saved(`results/${name}`)));
  }
});

test("a bad setting is named", async ({ page }) => {
  await open(page, "experiment", { ratios: "5:1:1" });
  await expect(page.getByRole("alert")).toHaveText("The range 5:1:1 ends before it starts");
  await page.getByLabel("Variables").fill("many");
  await expect(page.getByRole("alert")).toHaveText("The variables must be a whole number from 1 to 1,000");
});
