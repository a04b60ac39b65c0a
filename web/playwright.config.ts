import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

const folders = (process.env.PATH ?? "").split(delimiter);
const chromium = folders.map((folder) => join(folder, "chromium")).find(existsSync);

// The limits only end a hang. They leave room for a machine that is many times slower than usual.
export default defineConfig({
  testDir: "tests",
  outputDir: "build/tests",
  reporter: "list",
  workers: 1,
  retries: 1,
  timeout: 900_000,
  expect: { timeout: 180_000 },
  use: { actionTimeout: 180_000, launchOptions: { executablePath: chromium, args: ["--disable-gpu"] } },
});
