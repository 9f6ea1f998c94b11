// The workbench in headless Chromium. PNSLICE names the command, and CHROMIUM the browser.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const pnslice = process.env.PNSLICE ?? inRepository("target/debug/pnslice");
const executablePath =
  process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
const folder = mkdtempSync(join(tmpdir(), "pnslice-"));
const servers = [];
after(async () => {
  for (const server of servers) server.kill();
  await browser.close();
  rmSync(folder, { recursive: true });
});

export const scratch = (name) => join(folder, name);
export const json = (...words) => JSON.parse(execFileSync(pnslice, [...words, "--json"], { cwd: folder }));

export const serve = (...words) => serveWith(pnslice, words);

export async function serveWith(command, words = []) {
  const port = words.includes("--port") ? [] : ["--port", "0"];
  const server = spawn(command, ["serve", "--json", "--timeout", "8", ...port, ...words], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  servers.push(server);
  const { url } = JSON.parse((await once(createInterface(server.stdout), "line"))[0]);
  return { url, stop: () => (server.kill(), once(server, "exit")) };
}
const shared = await serve();

/** Waits until the page has done all that it was told, and has every answer. */
export const idle = (page) => page.locator("body[aria-busy=false]").waitFor();

/** Waits for the checks too, which run in the background. */
export const checked = async (page) => (await idle(page), page.locator("#checks[aria-busy=false]").waitFor());

export async function visit(page, url = shared.url) {
  await page.goto(url);
  await idle(page);
}

/** A test on a fresh page, which must raise no error and ask no other host for anything. */
export function onPage(name, work, options = {}) {
  test(name, async () => {
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({
      viewport: { width: 1400, height: 900 },
      permissions,
      reducedMotion: "reduce",
      ...options,
    });
    const [page, faults] = [await context.newPage(), []];
    page.setDefaultTimeout(15_000);
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on("dialog", (dialog) => (faults.push(dialog.message()), dialog.dismiss()));
    page.on(
      "request",
      (request) => /^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url()) || faults.push(request.url()),
    );
    try {
      await visit(page);
      await work(page);
    } finally {
      await context.close();
      assert.deepEqual(faults, []);
    }
  });
}

/** Each of these does one thing as a user would, and waits for all that follows from it. */
const settling =
  (act) =>
  async (page, ...values) => {
    await act(page, ...values);
    await idle(page);
  };
export const node = (page, label) => page.locator("#canvas").getByRole("button", { name: label, exact: true });
export const row = (page, algorithm) =>
  page.locator("#slices tr", { has: page.getByRole("radio", { name: algorithm, exact: true }) });
export const click = settling(async (page, label) => page.mouse.click(...(await centre(page, label))));
export const press = settling((page, name) => page.getByRole("button", { name, exact: true }).click());
export const key = settling((page, name) => page.keyboard.press(name));
export const choose = settling((page, algorithm) => row(page, algorithm).getByRole("radio").click());
export const example = settling((page, name) => page.selectOption("#examples", `net=${name}`));
export const upload = settling((page, name, text) =>
  page.setInputFiles("#file", { name, mimeType: "text/plain", buffer: Buffer.from(text) }),
);
export const enter = settling(async (page, field, text) => {
  await page.fill(field, text);
  await page.press(field, "Enter");
  await page.locator(field).blur();
});
export const drag = settling(async (page, from, to) => {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 3 });
  await page.mouse.up();
});
export const draw = async (page, from, to) => drag(page, await centre(page, from), await centre(page, to));

export async function centre(page, label) {
  const { x, y, width, height } = await node(page, label).locator(".shape").boundingBox();
  return [x + width / 2, y + height / 2];
}

/** The editor's arcs in alphabetical order, each as "a > t", with its kind before that unless it is ordinary. */
export async function drawnArcs(page) {
  const labels = await page.locator("#canvas .arc").evaluateAll((arcs) => arcs.map((arc) => arc.ariaLabel));
  return labels.map((label) => label.replace("arc from ", "").replace(" to ", " > ")).sort();
}

export const shiftClick = settling(async (page, label) => {
  await page.keyboard.down("Shift");
  await page.mouse.click(...(await centre(page, label)));
  await page.keyboard.up("Shift");
});

/** Presses a button that downloads, and gives the file. */
export async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  await file.saveAs(scratch(`saved/${file.suggestedFilename()}`));
  await idle(page);
  return scratch(`saved/${file.suggestedFilename()}`);
}

export const shows = (locator, text) => locator.filter({ hasText: text }).waitFor();
export const text = (page, selector) => page.locator(selector).innerText();
export const texts = (page, selector) => page.locator(selector).allTextContents();
export const tokens = (page, place) => node(page, `place ${place}`).getAttribute("data-tokens");
export const drawn = (page, style) => texts(page, `#canvas .node.${style} > title`);
