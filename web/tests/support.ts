// What the tests share: opening a view of the built page, and repeating its result with the binary.

import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { delimiter } from "node:path";
import { fileURLToPath } from "node:url";
import { test as base, expect, type Page } from "@playwright/test";

export const PAGE = new URL("../build/page/index.html", import.meta.url);

/** The folder of the binary that the page is held to. */
const BINARIES = process.env.RACESAT_FOLDER ?? fileURLToPath(new URL("../../target/debug", import.meta.url));

/** Fails a test in which the page throws or opens a dialog. */
export const test = base.extend({
  page: async ({ page }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(dialog.message()));
    await use(page);
    expect(faults).toEqual([]);
  },
});

export function instance(name: string) {
  return readFileSync(new URL(`../../instances/${name}.cnf`, import.meta.url), "utf8");
}

/** Follows a link to a view. */
export async function open(page: Page, view: string, fields: Record<string, string> = {}) {
  await page.goto(`${PAGE.href}#${view}?${new URLSearchParams(fields).toString()}`);
}

export function button(page: Page, name: string) {
  return page.getByRole("button", { name, exact: true }).first();
}

/** Saves one of the page's files into the test's folder, and returns its text. */
export async function save(page: Page, name: string) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, `Save ${name}`).click()]);
  await download.saveAs(test.info().outputPath(download.suggestedFilename()));
  return saved(name);
}

export function saved(name: string) {
  return readFileSync(test.info().outputPath(name), "utf8");
}

/** The output of a script that runs in the test's folder. */
export function shell(script: string) {
  mkdirSync(test.info().outputDir, { recursive: true });
  const env = { PATH: `${BINARIES}${delimiter}${process.env.PATH}` };
  const { stdout, stderr } = spawnSync("sh", ["-c", script], { cwd: test.info().outputDir, env, encoding: "utf8" });
  expect(stderr).toBe("");
  return stdout;
}

/** The output of the commands that the page says are the same. */
export async function repeat(page: Page) {
  return shell(await page.locator(".command pre:visible").innerText());
}
