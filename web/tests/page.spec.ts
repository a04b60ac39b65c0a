/** Each job of the page, in a real browser. Loading Python takes seconds, so the tests share one page. */

import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, type Page, test } from "@playwright/test";
import { host, type Site } from "./site";

const PROOFS = join(import.meta.dirname, "../../proofs");
const MISTAKE = "😀 So $E[K_x] = \\sum_{k=0}^{\\infty} {}_kp_x$.";

let site: Site;
let page: Page;
let release: (isThere: boolean) => void;
const requests: string[] = [];
const errors: string[] = [];

const view = () => page.locator(".view:visible");
const done = () => expect(view()).toHaveAttribute("data-state", "done");
const press = (name: string | RegExp) => view().getByRole("button", { name, exact: true }).first().click();
const notes = () => page.getByRole("textbox", { name: "Notes" });
const row = (name: string) => page.getByRole("textbox", { name, exact: true });
const clipboard = () => page.evaluate(() => navigator.clipboard.readText());

async function go(name: string, example?: string): Promise<void> {
  await page.getByRole("link", { name }).click();
  await expect(view()).toHaveAttribute("aria-label", name.toLowerCase());
  if (example) await view().getByLabel("Examples").selectOption(example);
}

async function open(name: string, text: string): Promise<void> {
  await view()
    .locator("input[type=file]")
    .setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
  await expect(view().locator("input[type=file]")).toHaveValue("");
}

async function write(text: string): Promise<void> {
  await notes().press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
  await expect(notes()).toHaveText(text);
}

test.describe.configure({ mode: "serial" });

test.beforeAll(async ({ browser }) => {
  site = await host();
  site.packs = new Promise((resolve) => {
    release = resolve;
  });
  const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"] });
  context.on("request", (request) => requests.push(request.url()));
  page = await context.newPage();
  page.on("pageerror", (error) => errors.push(error.message));
  await page.goto(site.address);
});

test.afterAll(() => site.close());

test("each view shows its example, and can be typed in, while Python is still to come", async () => {
  await expect(page.getByRole("progressbar")).toBeVisible();
  await expect(view().locator(".card")).toContainText("Refuted");
  await go("Solve");
  await expect(view().locator(".answer")).toBeVisible();
  await go("Derive");
  await expect(view().getByRole("img", { name: /Survival/ })).toBeVisible();
  await go("Check");
  await write("We have $p_x + q_x = 1$.");
  await expect(view()).toHaveAttribute("data-state", "working");
});

test("a download that fails can be tried again, and the first proof takes at most 16 MB", async () => {
  release(false);
  await expect(view().locator(".fault")).toContainText("could not be loaded");
  site.packs = Promise.resolve(true);
  await press("Try again");
  await expect(view().getByRole("status")).toHaveText(/1 proved/);
  expect(site.bytesSent).toBeLessThan(16e6);
});

test("the keyboard reaches a step's reason and its proof", async () => {
  const sign = view().getByRole("button", { name: "proved, line 1" });
  await sign.press("Enter");
  await view().getByText("The proof, line by line").press("Enter");
  await expect(view().locator(".card .chain").first()).toBeVisible();
  await page.keyboard.press("Escape");
  await expect(sign).toBeFocused();
});

test("one click gives the reason for a mistake, and another repairs it", async () => {
  await write(MISTAKE);
  await done();
  await press("refuted, line 1");
  await expect(view().locator(".card")).toContainText("Counterexample");
  await press(/^Repair/);
  await expect(notes()).toHaveText(MISTAKE.replace("k=0", "k=1"));
  await expect(view().getByRole("status")).toHaveText(/1 proved/);
});

test("a problem is typeset as it is typed, and an error points at its place", async () => {
  await go("Solve", "An empty problem");
  await row("Given 1").fill("q60 = \\frac{1}{10");
  await expect(view().locator(".fault mark")).toHaveText("{");
  await row("Given 1").fill("q60 = 0.1");
  await expect(view().locator(".reading annotation")).toHaveText("\\displaystyle q_{60} = 0.1");
  await row("Find 1").fill("p60");
  await expect(view().locator(".answer")).toContainText("0.9");
});

test("a table is built in, or opened with the choices that its error names", async () => {
  await row("Given 1").fill("");
  await row("Find 1").fill("2p60");
  await page.getByRole("combobox", { name: "Life table" }).selectOption("SULT");
  await expect(view().locator(".answer")).toContainText("0.9928"); // 95,940.6 / 96,634.1 in the printed table
  await open("years.csv", "Year,x,qx\n2019,60,0.1\n2019,61,0.2\n2020,60,0.3\n2020,61,0.4\n");
  await expect(view().locator(".paper .fault")).toContainText("--where Year=2020");
  await row("Choices from the file").fill("--where Year=2020");
  await expect(view().locator(".answer")).toContainText("0.42");
});

test("a result is copied and saved as LaTeX", async () => {
  await done();
  await press("Copy LaTeX");
  await expect.poll(clipboard).toMatch(/^\\documentclass.*0\.42/s);
  const [download] = await Promise.all([page.waitForEvent("download"), press("Save LaTeX")]);
  expect(readFileSync(await download.path(), "utf8")).toBe(await clipboard());
});

test("a law gets its validity, derivation and plots", async () => {
  await go("Derive", "Not a survival model");
  await expect(view().getByRole("status")).toHaveText(/invalid/);
  await row("Law 1").fill("mu(x) = 0.04");
  await expect(view().getByRole("status")).toHaveText("✓valid");
  await expect(
    view()
      .locator("annotation", { hasText: /\b625\b/ })
      .first(),
  ).toBeAttached(); // the variance
  await expect(view().locator(".plots .curve").first()).toHaveAttribute("d", /^M[\d. ]+(L[\d. ]+){20}/);
});

test("long work can be stopped and run again", async () => {
  await go("Check");
  await done();
  // The page clicks Stop itself, so that a slow test cannot let the work end first.
  await view().evaluate((element) => {
    const stop = () => element.querySelector<HTMLElement>(".activity button")?.click();
    element.addEventListener("change", () => setTimeout(stop, 500), { once: true });
  });
  await open("common-errors.md", readFileSync(join(PROOFS, "common-errors.md"), "utf8"));
  await expect(view()).toHaveAttribute("data-state", "stopped");
  await view().locator(".activity").getByText("Run again").click();
  await done();
});

test("the verdicts on the book of proofs are those of the command line", async () => {
  const checking = promisify(execFile)("symlife", ["check", ".", "--format", "json"], {
    cwd: PROOFS,
    maxBuffer: 1e9,
  });
  const output = checking.catch((failure) => failure); // its exit status is other tests' concern
  const inPage: string[] = [];
  for (const file of readdirSync(PROOFS).filter((name) => name.endsWith(".md"))) {
    await open(file, readFileSync(join(PROOFS, file), "utf8"));
    await done();
    const labels = await view()
      .locator(".sign:not(.unchecked)")
      .evaluateAll((signs) => [
        ...new Map(signs.map((sign) => [sign.dataset.mark, sign.ariaLabel ?? ""])).values(),
      ]);
    inPage.push(...labels.map((label) => `${file} ${label.replace(/,.*line/, "")}`));
    await expect(view().locator(".paper code.display, .paper code.inline")).toHaveCount(0);
  }
  const steps: { file: string; line: number; verdict: string }[] = JSON.parse((await output).stdout).steps;
  expect(steps.length).toBeGreaterThan(100);
  expect(inPage.sort()).toEqual(steps.map((step) => `${step.file} ${step.verdict} ${step.line}`).sort());
});

test("text from a link stays text, and the link leaves one's own work where it was", async () => {
  const markup = '<img src="x" onerror="document.title = 1"> $\\href{javascript:alert(1)}{a} + 1 = 2$';
  await open("notes.md", markup);
  await press("Copy link");
  await expect.poll(clipboard).toContain("#check/");
  const link = await clipboard();
  await write("My $1 + 1 = 2$.");
  await page.goto(link);
  await expect(notes()).toHaveText(markup);
  await done();
  await expect(page.locator("main img, main a")).toHaveCount(0);
  await write("An edit of what was shared.");
  await view().getByLabel("Examples").selectOption("My earlier work 1");
  await expect(notes()).toHaveText("My $1 + 1 = 2$.");
  await page.goto(link.slice(0, -9));
  await expect(page.locator("#notice")).toContainText("damaged");
});

test("no view is wider than a phone", async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  for (const name of ["Check", "Solve", "Derive"]) {
    await go(name);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  }
});

test("work survives a reload, nothing was fetched from elsewhere, and no script failed", async () => {
  site.packs = new Promise(() => {});
  await page.reload();
  await expect(row("Law 1")).toHaveValue("mu(x) = 0.04");
  await go("Solve");
  await expect(page.getByRole("combobox", { name: "Life table" })).toHaveValue("years.csv");
  expect(requests.filter((url) => !url.startsWith(site.address) && !/^(blob|data):/.test(url))).toEqual([]);
  expect(errors).toEqual([]);
});
