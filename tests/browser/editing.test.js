// The editor, and what becomes of its work.

import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import {
  centre,
  click,
  download,
  drag,
  draw,
  drawn,
  enter,
  example,
  idle,
  inRepository,
  json,
  key,
  onPage,
  press,
  scratch,
  serve,
  shows,
  text,
  texts,
  tokens,
  upload,
  visit,
} from "./harness.js";

const shop = readFileSync(inRepository("examples/shop.pnml"), "utf8");

async function add(page, name, column, line) {
  const box = await page.locator("#canvas").boundingBox();
  await page.mouse.click(box.x + 120 + 130 * column, box.y + 120 + 130 * line);
  await idle(page);
  await enter(page, "#name", name);
}

onPage("a net is drawn from nothing, its bug is found and mended, and the work survives a reload", async (page) => {
  await press(page, "New");
  for (const [line, side] of [
    [0, "A"],
    [2, "B"],
  ]) {
    await add(page, `idle${side}`, 0, line);
    await enter(page, "#tokens", "1");
    await add(page, `crit${side}`, 2, line);
  }
  await add(page, "key", 0, 1);
  await enter(page, "#tokens", "1");
  await key(page, "t");
  await add(page, "enterA", 1, 0);
  await add(page, "enterB", 1, 2);
  await key(page, "a");
  for (const side of "AB") {
    await draw(page, `place idle${side}`, `transition enter${side}`);
    await draw(page, `transition enter${side}`, `place crit${side}`);
  }
  await draw(page, "place key", "transition enterA");
  await enter(page, "#condition", "critA and critB");
  const bug = "critA and critB can be reached; the shortest way takes 2 steps.";
  assert.equal(await text(page, "#answer"), bug);

  await click(page, "place key");
  await click(page, "transition enterB");
  const proof = "critA and critB can never be reached.";
  assert.equal(await text(page, "#answer"), proof);
  assert.match(await text(page, "#reason"), /^The reason: critA \+ critB \+ key is always 1\.$/);
  assert.deepEqual([await drawn(page, "lit"), await drawn(page, "kept")], [["critA", "critB", "key"], []]);

  await key(page, "Control+z");
  assert.equal(await text(page, "#answer"), bug);
  await page.reload();
  await idle(page);
  assert.equal(await text(page, "#answer"), bug);
  assert.ok(await page.locator("#unsaved").isVisible());
  await key(page, "Control+y");
  assert.equal(await text(page, "#answer"), proof);

  for (const format of ["pnml", "lola"]) {
    await page.selectOption("#format", format);
    const report = json(await download(page, "#save"), "--reach", "critA and critB", "--dry-run");
    assert.deepEqual([report.net.places, report.net.arcs, report.slices[0].status], [5, 6, "no_slice"]);
  }
  assert.ok(await page.locator("#unsaved").isHidden());
});

onPage("every kind of arc, weights, capacities, deleting and tidying reach the saved file", async (page) => {
  await press(page, "New");
  await add(page, "p", 0, 0);
  await enter(page, "#tokens", "18446744073709551616");
  assert.match(await text(page, "#message"), /whole number/);
  await enter(page, "#tokens", "3");
  await enter(page, "#capacity", "2");
  assert.match(await text(page, "#message"), /holds 3 tokens but its capacity is 2/);
  await enter(page, "#capacity", "5");
  for (const [line, name] of ["q", "r", "gone"].entries()) await add(page, name, 2, line);
  await key(page, "Delete");
  await key(page, "t");
  await add(page, "t", 1, 1);
  await key(page, "a");
  await draw(page, "place p", "place q");
  assert.match(await text(page, "#message"), /joins a place and a transition/);
  await draw(page, "place p", "transition t");
  await enter(page, "#weight", "2");
  await draw(page, "transition t", "place q");
  await page.selectOption("#kind", "reset");
  await press(page, "⊸ Inhibitor");
  await draw(page, "place r", "transition t");
  await press(page, "Tidy");
  const [[left], [right]] = [await centre(page, "place r"), await centre(page, "transition t")];
  assert.ok(left < right);

  const file = await download(page, "#save");
  const { places, arcs, features } = json("info", file);
  assert.deepEqual([places, arcs, features], [3, 3, ["capacity", "inhibitor", "reset"]]);
  assert.deepEqual(json("run", file, "--sequence", "t").marking, { p: 1 });
  await press(page, "Select");
  const [from, to] = [await centre(page, "place p"), await centre(page, "transition t")];
  await page.mouse.click((from[0] + to[0]) / 2, (from[1] + to[1]) / 2);
  await shows(page.locator("#selected"), "Arc between p and t");
  await press(page, "Delete");
  assert.match(await text(page, "#summary"), /2 arcs/);
});

onPage("an opened file keeps all that the editor does not touch", async (page) => {
  await example(page, "shop.pnml");
  await click(page, "place stock");
  await key(page, "e");
  await click(page, "place stock");
  await enter(page, "#name", "shelf");
  assert.deepEqual(await texts(page, "#criterion button"), ["shelf ×"]);
  const [x, y] = await centre(page, "place cart");
  await drag(page, [x, y], [x - 40, y]);
  await key(page, "a");
  await draw(page, "place may_cancel", "transition ship_express");
  const [before, after] = [shop, readFileSync(await download(page, "#save"), "utf8")].map((file) => file.split("\n"));
  const changed = after.filter((line) => !before.includes(line));
  assert.deepEqual(
    changed.map((line) => line.match(/id="(\w+)"/)[1]),
    ["cart", "stock", "arc1"],
  );
  assert.equal(after.length, before.length + 1);
});

onPage("a served file is followed as it changes, but never at the cost of unsaved edits", async (page) => {
  const file = scratch("served.pnml");
  copyFileSync(inRepository("examples/shop.pnml"), file);
  const server = await serve(file);
  await visit(page, server.url);
  await click(page, "place shipped_and_cancelled");
  writeFileSync(file, shop.slice(0, 900));
  await shows(page.locator("#disk"), "no longer reads");
  const fixed = shop.replace("</page>", '<arc id="fix" source="may_cancel" target="ship_express"/></page>');
  writeFileSync(file, fixed);
  await shows(page.locator("#answer"), "can never gain a token");
  assert.ok(await page.locator("#disk").isHidden());

  await key(page, "e");
  await click(page, "place cart");
  await enter(page, "#tokens", "2");
  writeFileSync(file, shop);
  await shows(page.locator("#disk"), "has changed on disk");
  await server.stop();
  await serve(file, "--port", new URL(server.url).port);
  await enter(page, "#tokens", "3");
  assert.equal(await tokens(page, "cart"), "3");
  assert.match(readFileSync(await download(page, "#save"), "utf8"), /id="fix"/);
  assert.equal(readFileSync(file, "utf8"), shop);
  assert.equal(await tokens(page, "cart"), "3");
  writeFileSync(file, `${shop}\n`);
  await page.waitForResponse(/first-\w+\/draft$/);
  await idle(page);
  assert.equal(await tokens(page, "cart"), "3");
  await press(page, "Load the file");
  assert.equal(await tokens(page, "cart"), "1");
});

onPage("two tabs that edit one work both keep theirs", async (page) => {
  await example(page, "shop.pnml");
  const other = await page.context().newPage();
  await visit(other, page.url());
  for (const [tab, count] of [
    [page, "2"],
    [other, "3"],
  ]) {
    await key(tab, "e");
    await click(tab, "place cart");
    await enter(tab, "#tokens", count);
  }
  for (const [tab, count] of [
    [page, "2"],
    [other, "3"],
  ]) {
    await tab.reload();
    await idle(tab);
    assert.equal(await tokens(tab, "cart"), count);
  }
  await other.evaluate((address) => (location.hash = address), new URL(page.url()).hash);
  await other.waitForURL((url) => url.hash !== new URL(page.url()).hash);
  assert.equal(await tokens(other, "cart"), "3");
  assert.equal(await other.locator('optgroup[label="Unsaved work"] option').count(), 2);
  const stranger = await (await page.context().browser().newContext()).newPage();
  await visit(stranger, page.url());
  assert.match(await text(stranger, "#message"), /does not have those edits/);
  await stranger.context().close();
});

onPage("a condition follows a rename, through undo and into the served file", async (page) => {
  const file = scratch("renamed.pnml");
  writeFileSync(file, shop);
  await visit(page, (await serve(file)).url);
  await enter(page, "#condition", "shipped and cancelled");
  await key(page, "e");
  await click(page, "place shipped");
  await page.fill("#name", "on its way");
  await key(page, "Enter");
  assert.match(await text(page, "#answer"), /^"on its way" and cancelled can be reached/);
  await key(page, "Control+z");
  assert.equal(await page.inputValue("#condition"), "shipped and cancelled");
  await key(page, "Control+y");
  copyFileSync(await download(page, "#save"), file);
  await page.waitForURL((url) => !url.hash.includes("edited"));
  await idle(page);
  assert.match(await text(page, "#answer"), /^"on its way" and cancelled can be reached/);
});

onPage("a file whose nodes lie on each other keeps the positions of those that are not moved", async (page) => {
  const at = (x) => `<graphics><position x="${x}" y="50"/></graphics>`;
  const lines = [
    `<place id="a">${at(10)}</place>`,
    `<place id="b">${at(10)}</place>`,
    `<transition id="t">${at(90)}</transition>`,
  ];
  await upload(page, "сеть.pnml", `<pnml><net>\n${lines.join("\n")}\n</net></pnml>`);
  await key(page, "e");
  await click(page, "place b");
  await key(page, "ArrowRight");
  const file = await download(page, "#save");
  assert.ok(file.endsWith("сеть.pnml"));
  assert.deepEqual(
    readFileSync(file, "utf8").split("\n").slice(1, 4),
    lines.with(1, `<place id="b">${at(20)}</place>`),
  );
  assert.ok(await page.locator("#unsaved").isHidden());
  await click(page, "transition t");
  await key(page, "ArrowRight");
  await press(page, "Discard the edits");
  assert.ok(await page.locator("#unsaved").isHidden());
});
