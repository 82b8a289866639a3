import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

/** The Chromium on the PATH, or else the one of `npx playwright install chromium`. */
const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find(existsSync);

export default defineConfig({
  testDir: "tests",
  outputDir: "build/test-results",
  fullyParallel: true,
  reporter: "list",
  // Long enough for a busy machine. If the solver does not start, every test would wait this long.
  timeout: 60_000,
  expect: { timeout: 20_000 },
  maxFailures: 2,
  use: { launchOptions: { executablePath, args: ["--disable-gpu"] } },
});
