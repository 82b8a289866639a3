import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { expect } from "@playwright/test";
import { button, open, PAGE, test } from "./support";

test("it opens on a running example, asks its server for one file, and goes on offline", async ({ page, context }) => {
  const requests: unknown[] = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    response.setHeader("Content-Type", "text/html").end(readFileSync(PAGE));
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  try {
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    await context.setOffline(true);
    await expect(page.getByRole("status")).toContainText("240 variables");
    await page.getByLabel("Example").selectOption("party");
    await expect(page.getByRole("status")).toContainText("Satisfiable");
    expect(requests).toEqual(["/"]);
  } finally {
    server.close();
  }
});

test("the address holds the formula and the step", async ({ page }) => {
  await open(page, "step");
  await page.getByText("Edit the formula").click();
  await page.getByLabel("Formula").fill("größe | b\n~größe | b # 100% & more\n~b | größe");
  await expect(page.getByLabel("Values").first()).toContainText("größe");
  await button(page, "Step forward").click();
  await expect(page).toHaveURL(/at=1/);
  const shown = await page.locator(".engines").innerText();
  await page.reload();
  await expect(page.locator(".engines")).toHaveText(shown, { useInnerText: true });
});

test("text from a link stays text", async ({ page }) => {
  const markup = `<img src=x onerror="alert(1)">`;
  const links: [string, Record<string, string>][] = [
    ["solve", { text: `1 ${markup}` }],
    ["step", { rule: markup }],
    ["experiment", { ratios: markup }],
    ["logic", { query: markup }],
  ];
  for (const [view, fields] of links) {
    await open(page, view, fields);
    await expect(page.locator(`#${view}-view`).getByRole("alert")).toContainText("<img");
  }
  await expect(page.locator("img")).toHaveCount(0);
});

test("every view fits a phone, and is reached by keyboard", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 700 });
  await open(page, "experiment", { vars: "10", ratios: "2,6", samples: "6" });
  await expect(page.getByText("Done: 12 formulas")).toBeVisible();
  await open(page, "solve", { example: "queens" });
  for (const [name, result] of Object.entries({
    Step: ".tree",
    Solve: ".race",
    Experiment: "figure",
    Logic: ".and-or",
    "Wumpus world": ".cave",
  })) {
    await page.getByRole("link", { name, exact: true }).press("Enter");
    await expect(page.locator(result).first()).toBeVisible();
    expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBe(360);
  }
});
