// Opens the pages that flatelab writes in headless Chromium, and checks what all must satisfy.
// FLATELAB and CHROMIUM name the programs. Screenshots go to the folder SCREENSHOTS, if it is set.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import axe from "axe-core";
import { chromium } from "playwright-core";

/** Markup that would run a script, or hide the rest of the page, if it were not escaped. */
export const HOSTILE = `</title></script></pre>"'><img src=x onerror="document.title='owned'"><!--`;

export const folder = mkdtempSync(join(tmpdir(), "flatelab-pages-"));
const program = resolve(process.env.FLATELAB ?? "../../target/debug/flatelab");
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
  chromiumSandbox: process.getuid?.() !== 0,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** Runs flatelab in the folder. @param {string[]} args @param {number} status */
export function flatelab(args, status = 0) {
  const result = spawnSync(program, args, { cwd: folder, encoding: "utf8" });
  assert.equal(result.status, status, `flatelab ${args.join(" ")}: ${result.error ?? result.stderr}`);
}

/**
 * Gives a page to `use`. It must raise no error and ask for nothing.
 * @param {string} file
 * @param {(page: import("playwright-core").Page) => Promise<void>} use
 * @param {import("playwright-core").BrowserContextOptions} options
 */
export async function visit(file, use, options = {}) {
  const page = await browser.newPage({ offline: true, ...options });
  const address = pathToFileURL(join(folder, file)).href;
  /** @type {string[]} */
  const complaints = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  page.on("request", (request) => request.url() !== address && complaints.push(request.url()));
  await page.goto(address);
  await use(page);
  await page.close();
  assert.deepEqual(complaints, []);
}

/**
 * Tests that a page, once unfolded, fits the screen and meets WCAG 2.1 AA as far as axe can tell.
 * @param {string} file
 * @param {(page: import("playwright-core").Page) => Promise<unknown>} unfold
 */
export function testLooks(file, unfold) {
  for (const [colorScheme, width] of /** @type {const} */ ([["light", 1200], ["dark", 360]])) {
    test(`${file} is readable in ${colorScheme} at ${width} pixels`, () =>
      visit(file, async (page) => {
        await unfold(page);
        if (process.env.SCREENSHOTS) {
          await page.screenshot({ path: join(process.env.SCREENSHOTS, `${file}-${colorScheme}.png`), fullPage: true });
        }
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
        const background = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
        assert.equal(Number(background.match(/\d+/)?.[0]) < 128, colorScheme === "dark");
        await page.evaluate(axe.source);
        /** @type {import("axe-core").AxeResults} */
        const { violations } = await page.evaluate(`axe.run({ runOnly: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"] })`);
        assert.deepEqual(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), []);
      }, { colorScheme, viewport: { width, height: 800 } }));
  }
}
