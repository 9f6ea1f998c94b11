// The workbench in headless Chromium. PNSLICE names the command, and CHROMIUM the browser.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const pnslice = process.env.PNSLICE ?? fileURLToPath(new URL("../../target/debug/pnslice", import.meta.url));
const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
const server = spawn(pnslice, ["serve", "--port", "0", "--json", "--timeout", "600"], { stdio: ["ignore", "pipe", "inherit"] });
const { url } = JSON.parse((await once(createInterface(server.stdout), "line"))[0]);
after(() => (server.kill(), browser.close()));

/** A test on a fresh page, which must raise no error and ask no other host for anything. */
function onPage(name, work) {
  test(name, async () => {
    const context = await browser.newContext({ viewport: { width: 1400, height: 900 }, permissions: ["clipboard-read", "clipboard-write"] });
    const page = await context.newPage();
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => (faults.push(dialog.message()), dialog.dismiss()));
    page.on("request", (request) => new URL(request.url()).origin === new URL(url).origin || faults.push(request.url()));
    await page.goto(url);
    await page.locator("#format option").first().waitFor({ state: "attached" });
    await work(page);
    assert.deepEqual(faults, []);
    await context.close();
  });
}

const node = (page, label) => page.locator("#canvas").getByRole("button", { name: label, exact: true });
const click = (page, label) => node(page, label).locator(".shape").click();
const row = (page, algorithm) => page.locator("#slices tr", { has: page.getByRole("radio", { name: algorithm, exact: true }) });
const shows = (locator, text) => locator.filter({ hasText: text }).waitFor();
const holds = (page, place, tokens) => node(page, `place ${place}`).and(page.locator(`[data-tokens="${tokens}"]`)).waitFor();
const upload = (page, name, text) => page.setInputFiles("#file", { name, mimeType: "text/plain", buffer: Buffer.from(text) });
const drawn = (page, style) => page.locator(`.node.${style} > title`).allTextContents();

async function paper(page) {
  await page.selectOption("#examples", "paper.pnml");
  await click(page, "place P6");
  await click(page, "place P9");
  await shows(page.locator("#command"), "P6,P9");
  await page.locator("#running").waitFor({ state: "hidden" });
}

onPage("clicking P6 and P9 gives the paper's reductions, in colour over the grey net", async (page) => {
  await paper(page);
  const reductions = { llorens_maximal: "9.09 %", rakow_ctl: "0.00 %", yu: "13.64 %", rakow_safety: "4.55 %" };
  for (const [algorithm, reduction] of Object.entries(reductions)) await shows(row(page, algorithm), reduction);
  assert.deepEqual(await drawn(page, "dropped"), ["T4", "T8"]);
  await shows(page.locator("#properties"), "bounded kept");
  await row(page, "yu").getByRole("checkbox").click();
  await shows(page.locator("#legend"), "only in yu");
  assert.deepEqual(await drawn(page, "kept"), ["T1"]);
  await page.click("#copy");
  await page.waitForFunction(async () => (await navigator.clipboard.readText()) !== "");
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), "pnslice examples/paper.pnml P6,P9 -a llorens_maximal");
});

onPage("stepping through the witness moves the tokens, and the slice downloads", async (page) => {
  await paper(page);
  await row(page, "llorens_minimal").getByRole("radio").click();
  for (const step of [1, 2]) {
    await page.click("#step-on");
    await shows(page.locator("#step"), `step ${step} of 2`);
  }
  await holds(page, "P6", 1);
  await page.click("#step-back");
  await holds(page, "P6", 0);
  for (const format of ["pnml", "net"]) {
    await page.selectOption("#format", format);
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
    assert.equal(download.suggestedFilename(), `paper_llorens_minimal.${format}`);
    assert.equal(JSON.parse(execFileSync(pnslice, ["info", await download.path(), "--json"])).transitions, 2);
  }
});

onPage("a run is played and sliced, and so is the marking that it reaches", async (page) => {
  await paper(page);
  for (const transition of ["T9", "T5", "T2"]) await click(page, `transition ${transition}`);
  await holds(page, "P6", 1);
  await page.click("#slice-run");
  await shows(page.locator("#command"), "-a trace --sequence T9,T5,T2");
  assert.deepEqual(await page.locator("#witness button").allTextContents(), ["T5", "T2"]);
  await page.click("#undo");
  await page.click("#slice-here");
  await shows(page.locator("#command"), "--marking P1=0,P3=0,P4=1,P10=1");
});

onPage("the keyboard alone finds places, picks them, pans and zooms", async (page) => {
  await page.selectOption("#examples", "paper.pnml");
  await node(page, "place P9").press("Enter");
  await page.keyboard.press("/");
  await page.keyboard.type("p6");
  await page.keyboard.press("Enter");
  await shows(page.locator("#command"), "P9,P6");
  const view = () => page.getAttribute("#canvas svg", "viewBox");
  for (const key of ["+", "ArrowLeft"]) {
    const before = await view();
    await page.locator("#canvas").press(key);
    assert.notEqual(await view(), before);
  }
});

onPage("a hostile name shows as text", async (page) => {
  const name = "<img src=x onerror=alert(1)>";
  await upload(page, "hostile.net", `net {${name}} tr {${name}!} -> {${name}}`);
  await click(page, `place ${name}`);
  await shows(page.locator("#criterion"), name);
  await shows(page.locator("#command"), `'${name}'`);
  await page.fill("#search", "img");
  assert.equal(await node(page, `place ${name}`).locator(".caption").textContent(), name);
  assert.equal(await page.locator("img").count(), 0);
});

onPage("a bad upload shows the reader's message", async (page) => {
  await upload(page, "bad.pnml", '<pnml><net>\n<arc source="a" target="b"/></net></pnml>');
  await shows(page.getByRole("alert"), 'bad.pnml: line 2: arc from "a" to "b": dangling arc');
});

onPage("a net too large to draw gets the table, and its slice is drawn alone", async (page) => {
  const chain = Array.from({ length: 2000 }, (_, at) => `tr t${at} p${at} -> p${at + 1}`);
  await upload(page, "long.net", `pl p0 (1)\n${chain.join("\n")}`);
  await shows(page.locator("#placeholder"), "too large to draw");
  await page.fill("#search", "p3");
  await page.press("#search", "Enter");
  await node(page, "place p3").waitFor();
  assert.equal(await page.locator(".node").count(), 7);
});

onPage("a long search shows progress and can be cancelled", async (page) => {
  const bits = (name, count) => Array.from({ length: count }, (_, bit) => name + bit).join(" ");
  const counter = Array.from({ length: 41 }, (_, bit) => `pl z${bit} (1) tr c${bit} z${bit} ${bits("o", bit)} -> o${bit} ${bits("z", bit)}`);
  await upload(page, "counter.net", counter.join("\n"));
  await shows(page.locator("#summary"), "82 places");
  await page.fill("#search", "o40");
  await page.press("#search", "Enter");
  await shows(page.locator("#progress"), "at least");
  await page.click("#cancel");
  await shows(row(page, "llorens_minimal"), "cancelled");
});
