import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { HOSTILE, flatelab, folder, testLooks, visit } from "./browser.js";

/** @param {string} page @param {string} name @param {string} text @param {number} status */
function draw(page, name, text, status) {
  writeFileSync(join(folder, "stream.flate"), text);
  flatelab(["asm", "stream.flate", "-o", name]);
  flatelab(["dump", "--html", name, "-o", page], status);
}

const HOSTILE_NAME = HOSTILE.replaceAll("/", "");
draw("hostile.html", HOSTILE_NAME, `gzip { stored { literal ${JSON.stringify(HOSTILE)} } }`, 0);
draw("picture.html", "sample.gz", `gzip {
  fixed { literal "one two "; match 3 4; literal "${"-".repeat(200)}"; match 3 211 }
  stored { literal "stored" }
  dynamic { literal "abcabd"; match 20 6; match 3 1000 }
}`, 1);

testLooks("picture.html", async (page) => {
  await page.locator("#block-3 summary").press("Enter");
  await page.locator("#tokens .match").nth(1).hover();
});

/** The characters that the source's outline surrounds. @param {import("playwright-core").Page} page */
const outlinedSource = (page) => page.evaluate(() => {
  const box = document.querySelector("#overlay .source")?.getBoundingClientRect() ?? new DOMRect();
  const isInside = (/** @type {DOMRect} */ { x, y, width }) =>
    box.left < x + width / 2 && x + width / 2 < box.right && box.top <= y && y < box.bottom;
  const inside = [...document.querySelectorAll("#tokens > span")].filter((it) => isInside(it.getBoundingClientRect()));
  return inside.map((it) => it.textContent).join("");
});

test("pointing at a match outlines its source, and a click goes there", () =>
  visit("picture.html", async (page) => {
    await page.locator("#tokens .match").first().hover();
    assert.match(await page.innerText("#inspector"), /^Match of 3 bytes from 4 bytes back, in 12 bits: 4.00 per byte/);
    assert.equal(await outlinedSource(page), "two");
    assert.equal(await page.locator("#overlay path").count(), 1);
    await page.locator("#tokens .match").first().click();
    assert.match(await page.innerText("#inspector"), /^Literal t in 8 bits.\nAt output byte 4 and stream bit 115, read as 10100100/);
  }));

test("the keyboard reaches every token and follows a match", () =>
  visit("picture.html", async (page) => {
    const offsetAfter = async (/** @type {string[]} */ ...keys) => {
      for (const key of keys) await page.locator("#pane").press(key);
      return Number((await page.innerText("#inspector")).match(/output byte (\d+)/)?.[1]);
    };
    assert.equal(await offsetAfter(...Array(8).fill("ArrowRight")), 8);
    assert.equal(await offsetAfter("Enter"), 4);
    assert.ok((await offsetAfter("ArrowDown")) > 50);
    assert.ok((await offsetAfter("ArrowUp")) < 20);
    assert.equal(await offsetAfter("End", "Home", "ArrowLeft"), 0);
  }));

test("a finding is linked to its place, and back", () =>
  visit("picture.html", async (page) => {
    assert.match(await page.innerText("#finding-1"), /distance-too-far/);
    await page.locator("#finding-1 a").press("Enter");
    const before = await page.evaluate(() => document.querySelector(":target")?.previousElementSibling?.textContent);
    assert.equal(before, "abcabdabcabdabcabdab");
    await page.locator("#finding-1 summary").press("Enter");
    await page.locator("#place-1 a").press("Enter");
    await page.locator("#finding-1 pre").waitFor({ timeout: 5000 });
  }));

test("a stream's name and output stay text", () =>
  visit("hostile.html", async (page) => {
    assert.equal(await page.innerText("h1"), HOSTILE_NAME);
    assert.equal((await page.locator("#tokens > span").allTextContents()).join(""), HOSTILE);
    assert.equal(await page.locator("img").count(), 0);
  }));
