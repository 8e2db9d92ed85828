// Opens pages from files in headless Chromium. ORBIT names the command, and CHROMIUM the browser.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const command = process.env.ORBIT ?? "../../target/debug/orbit";
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
const folder = mkdtempSync(join(tmpdir(), "orbit-page-"));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

function orbit(args, input) {
  const { stdout, stderr, status, error } = spawnSync(command, args, { input, encoding: "utf8", maxBuffer: 1 << 26 });
  assert.ifError(error);
  assert.ok(status === 0 || status === 1, stderr);
  return stdout;
}

/** Runs `check` on the page, which must raise no error and ask for nothing but itself. */
async function onPage(args, text, check, options = {}) {
  const file = join(folder, "page.html");
  writeFileSync(file, orbit(["explain", "--html", ...args], text));
  const page = await browser.newPage({ offline: true, ...options });
  const events = [];
  page.on("pageerror", (error) => events.push(error.message));
  page.on("console", (message) => events.push(message.text()));
  page.on("request", (request) => events.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  await check(page, (selector) => page.locator(selector).allTextContents());
  await page.close();
  assert.deepEqual(events, [pathToFileURL(file).href]);
}

const PATTERN = "^((a|ab|ba|b)*)(c)?$";
const TEXT = "abaabbab";

test("groups and iterations lie under their text, with the reasons of explain", () =>
  onPage([PATTERN], TEXT, async (page, texts) => {
    assert.deepEqual(await texts(".group .track"), [TEXT, TEXT, "b", "unset"]);
    const box = (selector, index) => page.locator(selector).nth(index).boundingBox();
    for (const [index, column] of [0, 2, 3, 5, 7].entries()) {
      const [bar, cell] = [await box(".iterations .bar", index), await box(".cell", column)];
      assert.ok(Math.abs(bar.x - cell.x) < 2, `iteration ${index + 1}`);
    }
    const plain = orbit(["explain", PATTERN], TEXT).split("Why:\n")[1].trimEnd().split("\n");
    assert.deepEqual(await texts("#reasons :is(h3, li)"), plain.map((line) => line.trim().replace(/:$/, "")));
  }));

test("the keys, the buttons, the slider and the text all move the step", () =>
  onPage([PATTERN], TEXT, async (page) => {
    const isAt = async (step) => assert.match(await page.textContent("#position"), RegExp(`^Step ${step} of 9`));
    for (const [act, step] of [
      [() => page.keyboard.press("ArrowLeft"), 1],
      [() => page.keyboard.press("ArrowRight"), 2],
      [() => page.click("#next"), 3],
      [() => page.click("#previous"), 2],
      [() => page.fill("#slider", "7"), 8],
      [() => page.press("#slider", "ArrowLeft"), 7],
      [() => page.locator(".cell").nth(3).click(), 4],
    ]) {
      await act();
      await isAt(step);
    }
  }));

test("every step shows what the trace holds", () => {
  const args = [PATTERN, "--compress-every", "2"];
  const { steps } = JSON.parse(orbit(["trace", ...args], TEXT));
  const never = JSON.parse(orbit(["trace", PATTERN, "--compress-every", "never"], TEXT)).steps;
  const stored = ({ threads }) => threads.flatMap(({ tags }) => tags.flatMap((tag) => tag?.offsets ?? [])).length;
  const shown = (value) => {
    if (value === null || typeof value === "number") return String(value ?? "–");
    return `${value.order ? `Order ${value.order} ` : ""}[${value.offsets.join(" ")}]${value.in_orbit ? "" : " ended"}`;
  };
  return onPage(args, TEXT, async (page, texts) => {
    assert.deepEqual(await texts("#threads mark"), ["a", "a", "b", "b", "c"]);
    for (const [index, step] of steps.entries()) {
      const values = step.threads.flatMap(({ tags }) => tags.map(shown));
      assert.deepEqual(await texts("#threads td:nth-child(n + 3)"), values);
      const decided = step.contests.filter(({ tag }) => tag !== null);
      const deciding = decided.flatMap(({ winner, loser, tag }) => [winner.tags[tag], loser.tags[tag]]);
      assert.deepEqual(await texts(".deciding"), deciding.map(shown));
      const changes = step.compression?.before.map(({ tags }, row) => {
        const orbit = tags.findIndex((tag) => tag?.offsets);
        return `${shown(tags[orbit])} → ${shown(step.compression.after[row].tags[orbit])}`;
      });
      assert.deepEqual(await texts("#compression td:nth-child(2)"), changes ?? []);
      assert.deepEqual(await texts(".key"), [
        `never compressed: ${stored(never[index])}`,
        `compressed every 2 steps: ${stored(step)}`,
      ]);
      await page.keyboard.press("ArrowRight");
    }
    assert.ok(steps.some(({ contests, compression }) => contests.length > 0 && compression));
  });
});

test("markup in the pattern and the text stays text", () => {
  const text = `</script><!--<script>&lt;<img src=x>/* script */"'`;
  const pattern = "(</script>)(<!--<script>|/* data */).*";
  return onPage([pattern], text, async (page, texts) => {
    assert.equal(await page.textContent("#pattern"), pattern);
    assert.equal((await texts(".cell code")).join(""), text);
    assert.deepEqual([await page.locator("script").count(), await page.locator("img").count()], [2, 0]);
  });
});

test("wide characters, controls and stray bytes each take one cell", async () => {
  const text = Buffer.concat([Buffer.from("é😀\n"), Buffer.from([0xe2, 0x82]), Buffer.from("z")]);
  await onPage(["(z)"], text, async (_, texts) => {
    assert.deepEqual(await texts(".cell code"), ["é", "😀", "\\n", "\\xe2", "\\x82", "z"]);
    assert.deepEqual(await texts(".group .bar"), ["z", "z"]);
  });
  await onPage(["--bytes", "."], "é", async (_, texts) => {
    assert.deepEqual(await texts(".cell code"), ["\\xc3", "\\xa9"]);
  });
});

test("no match, and no text, still give a page", async () => {
  await onPage(["x+"], "abc", async (page) => assert.match(await page.textContent("#result"), /matches nowhere/));
  await onPage([""], "", async (page) => assert.match(await page.textContent("#position"), /^Step 1 of 1/));
});

test("a long table waits for a click", () =>
  onPage(["(a?){900}"], "", async (page) => {
    await page.click("#threads button");
    assert.equal(await page.locator("#threads tbody").count(), 901);
  }));

/** Runs in the page: the least WCAG contrast between any text and what is behind it. */
function leastContrast() {
  const luminance = (color) => {
    const linear = color.match(/[\d.]+/g).map((part) => ((part / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05;
  };
  const behind = (node) => {
    const color = getComputedStyle(node).backgroundColor;
    return color === "rgba(0, 0, 0, 0)" ? behind(node.parentElement) : color;
  };
  const written = [...document.querySelectorAll("main *")].filter((node) => node.firstChild?.nodeValue?.trim());
  const pairs = written.map((node) => [getComputedStyle(node).color, behind(node)].map(luminance));
  return Math.min(...pairs.map(([a, b]) => Math.max(a / b, b / a)));
}

for (const colorScheme of ["light", "dark"]) {
  test(`the ${colorScheme} page is legible, and fits a phone`, () =>
    onPage([PATTERN], TEXT.repeat(10), async (page) => {
      await page.fill("#slider", "60");
      assert.ok((await page.evaluate(leastContrast)) >= 4.5);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
      assert.ok(await page.evaluate(() => document.querySelector("#threads").scrollWidth <= 360));
      const paper = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      assert.equal(paper === "rgb(255, 255, 255)", colorScheme === "light");
      const cursor = await page.locator(".cursor").boundingBox();
      assert.ok(cursor.x > 0 && cursor.x + cursor.width < 360);
    }, { colorScheme, viewport: { width: 360, height: 700 } }));
}
