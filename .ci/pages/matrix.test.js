import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { HOSTILE, flatelab, folder, testLooks, visit } from "./browser.js";

const only = ["basic/fixed", "fixed/symbol-286", "header/hlit-30", "trailing/*zero*", "tiny/empty"];
flatelab(["matrix", ...only.flatMap((glob) => ["--only", glob]), "--skip", "*@*", "--html", "matrix.html"]);

const hostile = JSON.stringify(HOSTILE);
writeFileSync(join(folder, "matrix.toml"), `version = 1
[[implementation]]
name = ${hostile}
version-command = ["echo", ${hostile}]
decoder.raw = ["sh", "-c", 'echo "$0" >&2; exit 1', ${hostile}]
[[choice]]
implementations = [${hostile}]
kinds = ["refused-valid"]
note = ${hostile}
source = ${hostile}`);
flatelab(["matrix", "--config", "matrix.toml", "--implementation", HOSTILE, "--only", "basic/fixed", "--html", "hostile.html"]);
flatelab(["test", "decoder", "--format", "raw", "--peer", "libflate", "--only", "header/hlit-30", "--html", "one.html"], 1);

/** @param {import("playwright-core").Page} page @param {string[]} names */
async function open(page, ...names) {
  for (const name of names) await page.getByRole("button", { name, exact: true }).last().press("Enter");
}

/** @param {import("playwright-core").Page} page */
const shownGroups = (page) => page.locator(".group:visible button").allTextContents();

testLooks("matrix.html", (page) => open(page, "fixed", "symbol-286"));
testLooks("one.html", (page) => open(page, "header", "hlit-30"));

test("the keyboard opens a topic down to a case, and closes it", () =>
  visit("matrix.html", async (page) => {
    assert.deepEqual(await shownGroups(page), []);
    await open(page, "fixed");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Space");
    const shown = await page.innerText(".case:visible");
    for (const part of [/RFC 1951 3.2.6: SHOULD refuse/, /symbol 286/, /D libdeflate: accepts.*\s+On purpose/, /zlib-rs.*: refuses it/]) {
      assert.match(shown, part);
    }
    await open(page, "fixed");
    assert.equal(await page.locator(".case:visible").count(), 0);
  }));

test("the filters work alone and together", () =>
  visit("matrix.html", async (page) => {
    await page.fill("#words", "FIXED");
    assert.ok((await shownGroups(page)).includes("fixed"));
    await page.locator("#disagreements").press("Space");
    await page.fill("#words", "FIXED/");
    assert.deepEqual(await shownGroups(page), ["symbol-286"]);
    await page.fill("#words", "libflate 3.2.7 hlit");
    assert.deepEqual(await shownGroups(page), ["hlit-30"]);
    await page.fill("#words", "no such thing");
    assert.match(await page.innerText("#shown"), /^0 of \d+/);
  }));

test("what a configuration and a subject say stays text", () =>
  visit("hostile.html", async (page) => {
    // The name three times, the version, the note, its source and the message.
    assert.equal((await page.textContent("main"))?.split(HOSTILE).length, 7 + 1);
    assert.equal(await page.locator("img").count(), 0);
  }));
