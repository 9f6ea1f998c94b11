// Selecting several nodes, and moving, aligning, copying and inserting them.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import {
  centre,
  click,
  download,
  drag,
  drawn,
  drawnArcs,
  enter,
  idle,
  key,
  node,
  onPage,
  press,
  shiftClick,
  text,
  texts,
  tokens,
  upload,
} from "./harness.js";

const LINE = ["a > t", "b > u", "t > b", "u > c"];

async function line(page) {
  await upload(page, "line.net", "pl a (2) tr t a -> b tr u b -> c");
  await key(page, "e");
}

/** Where the picture has a node, in its own coordinates. */
const at = async (page, label) => (await node(page, label).getAttribute("transform")).match(/[-\d.]+/g).map(Number);
const all = async (page) =>
  page.locator("#canvas .node").evaluateAll((nodes) => nodes.map((it) => it.ariaLabel + it.getAttribute("transform")));

/** Does one edit, and checks that one Undo takes it back and one Redo brings it again. */
async function inOneStep(page, edit) {
  const now = async () => [await all(page), await drawnArcs(page)];
  const before = await now();
  await edit();
  const after = await now();
  assert.notDeepEqual(after, before);
  await key(page, "Control+z");
  assert.deepEqual(await now(), before);
  await key(page, "Control+y");
  assert.deepEqual(await now(), after);
}

async function band(page, first, last) {
  const [[left, top], [right, bottom]] = [await centre(page, first), await centre(page, last)];
  await drag(page, [left - 30, top - 70], [right + 30, bottom + 70]);
}

onPage("a band and Shift select several nodes, which move, align and go in one step each", async (page) => {
  await line(page);
  await band(page, "place a", "place b");
  await shiftClick(page, "transition t");
  await shiftClick(page, "place c");
  assert.deepEqual([await drawn(page, "selected"), await text(page, "#selected")], [["a", "b", "c"], "3 nodes"]);
  const [[x, y], [, top]] = [await centre(page, "place b"), await at(page, "transition t")];
  await inOneStep(page, () => drag(page, [x, y], [x, y + 90]));
  const heights = await Promise.all(["a", "b", "c"].map(async (place) => (await at(page, `place ${place}`))[1]));
  assert.ok(new Set(heights).size === 1 && heights[0] > top + 40);

  await key(page, "Control+a");
  await inOneStep(page, () => press(page, "In a row"));
  assert.equal((await at(page, "place a"))[1], (await at(page, "transition u"))[1]);
  await band(page, "place b", "place c");
  await inOneStep(page, () => key(page, "Delete"));
  assert.deepEqual(await drawnArcs(page), ["a > t"]);
});

onPage("copies keep their arcs and tokens, get names of their own, and lie clear", async (page) => {
  await line(page);
  await band(page, "place a", "transition t");
  await inOneStep(page, () => key(page, "Control+d"));
  assert.deepEqual([await drawnArcs(page), await tokens(page, "a_2")], [["a > t", "a_2 > t_2", ...LINE.slice(1)], "2"]);
  await band(page, "place b", "place c");
  await key(page, "Control+c");
  await inOneStep(page, () => key(page, "Control+v"));
  await key(page, "Control+v");
  assert.ok((await drawnArcs(page)).includes("u_3 > c_3"));
  const spots = (await all(page)).map((each) => each.replace(/.*translate/, ""));
  assert.equal(new Set(spots).size, 13);
  await inOneStep(page, () => key(page, "Control+x"));
  await press(page, "New");
  await key(page, "Control+v");
  assert.deepEqual(await drawnArcs(page), ["b_3 > u_3", "u_3 > c_3"]);
});

onPage("a node that is dropped on an arc, or added on one, is inserted in it", async (page) => {
  await line(page);
  const between = async (a, b) => {
    const [from, to] = [await centre(page, a), await centre(page, b)];
    return [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
  };
  await key(page, "p");
  const [x, y] = await centre(page, "place b");
  await page.mouse.click(x, y + 150);
  await key(page, "Escape");
  await inOneStep(page, async () =>
    drag(page, await centre(page, "place p4"), await between("place a", "transition t")),
  );
  assert.deepEqual(await drawnArcs(page), ["a > t3", "b > u", "p4 > t", "t > b", "t3 > p4", "u > c"]);
  await key(page, "t");
  await inOneStep(
    page,
    async () => (await page.mouse.click(...(await between("transition u", "place c"))), idle(page)),
  );
  assert.deepEqual(
    (await drawnArcs(page)).filter((arc) => /p5|t4/.test(arc)),
    ["p5 > t4", "t4 > c", "u > p5"],
  );
});

onPage("the keyboard alone draws, selects, changes and deletes nodes and arcs", async (page) => {
  await press(page, "New");
  const on = async (label, name) => (await node(page, label).press(name), idle(page));
  for (const tool of ["p", "t", "p"]) {
    await key(page, tool);
    await page.locator("#canvas").press("Enter");
  }
  await key(page, "a");
  for (const label of ["place p1", "transition t1"]) await on(label, "Enter");
  await key(page, "e");
  await page.locator("#canvas").focus();
  await page.keyboard.press("Tab");
  await key(page, "Enter");
  assert.equal(await text(page, "#selected"), "Arc between p1 and t1");
  await enter(page, "#weight", "3");

  // The arrows pass "reset" on their way, and that must not cost the weight.
  await page.focus("#kind");
  for (const name of ["End", "ArrowUp", "Enter"]) await key(page, name);
  assert.deepEqual([await drawnArcs(page), await page.inputValue("#weight")], [["inhibitor p1 > t1"], "3"]);
  await page.focus("#kind");
  await key(page, "Control+z");
  assert.deepEqual(await drawnArcs(page), ["p1 > t1"]);

  await on("place p2", "Enter");
  await inOneStep(page, async () => {
    for (let count = 0; count < 8; count += 1) await key(page, "ArrowDown");
  });
  await on("place p2", "Enter");
  await on("arc from p1 to t1", "Shift+Enter");
  await inOneStep(page, () => key(page, "i"));
  assert.deepEqual(
    [await drawnArcs(page), await texts(page, ".arc .caption")],
    [
      ["p1 > t2", "p2 > t1", "t2 > p2"],
      ["3", "3", "3"],
    ],
  );
  await on("place p1", "Enter");
  await on("place p2", "Shift+Enter");
  await enter(page, "#tokens", "4");
  await page.locator("#canvas").focus();
  await inOneStep(page, () => key(page, "v"));
  assert.deepEqual([(await at(page, "place p1"))[0], await tokens(page, "p2")], [(await at(page, "place p2"))[0], "4"]);
  await on("arc from p2 to t1", "Enter");
  await inOneStep(page, () => key(page, "Delete"));
});

onPage("a read arc is one line, whose two weights can be changed", async (page) => {
  await upload(page, "read.net", "pl a (2) tr t a?2 -> b");
  await key(page, "a");
  assert.deepEqual(await drawnArcs(page), ["read a > t", "t > b"]);
  for (const label of ["transition t", "place b"]) await click(page, label);
  assert.ok(await page.locator("#unsaved").isHidden(), "drawing an arc again only selects it");
  await node(page, "read arc from a to t").press("Enter");
  await enter(page, "#returned", "1");
  assert.deepEqual(await drawnArcs(page), ["a > t", "t > a", "t > b"]);
});

const TASK = `<pnml><net><place id="a"><initialMarking><text>1</text></initialMarking></place><place id="z"/>
<transition id="t_op_1"><name><text>decide</text></name><toolspecific tool="ProM" activity="$invisible$"/></transition>
<transition id="t_op_2"><name><text>decide</text></name></transition>
<arc id="in" source="a" target="t_op_1"/><arc source="a" target="t_op_2"/><arc source="t_op_1" target="z"/>
<finalmarkings><marking><place idref="z"><text>1</text></place></marking></finalmarkings></net></pnml>`;

onPage("what is cut and pasted keeps all that its file says of it, and a copy says that it does not", async (page) => {
  await upload(page, "task.pnml", TASK);
  for (const name of ["e", "Control+a", "Control+x", "Control+v"]) await key(page, name);
  const file = readFileSync(await download(page, "#save"), "utf8");
  for (const kept of ["$invisible$", '<arc id="in"', '<place idref="z">']) assert.ok(file.includes(kept), file);
  await key(page, "Control+d");
  assert.match(await text(page, "#message"), /A copy is a plain node/);
  const [canvas, last] = [page.locator("#canvas"), page.locator("#canvas .node.selected").last()];
  const [frame, copy] = [await canvas.boundingBox(), await last.boundingBox()];
  assert.ok(copy.y < frame.y + frame.height);
});

onPage("the branches of a WoPeD task are renamed and moved together", async (page) => {
  await upload(page, "task.pnml", TASK);
  await key(page, "e");
  await click(page, "transition decide (branch 2)");
  await enter(page, "#name", "judge");
  const [x, y] = await at(page, "transition judge (branch 1)");
  await node(page, "transition judge (branch 2)").press("ArrowRight");
  await idle(page);
  assert.deepEqual(await at(page, "transition judge (branch 1)"), [x + 10, y]);
});

onPage("nodes of one row that are put in a column do not meet", async (page) => {
  await line(page);
  for (const name of ["Control+a", "v"]) await key(page, name);
  const spots = await Promise.all(["place a", "transition t", "place b"].map((label) => at(page, label)));
  const [x, y] = spots[0];
  assert.deepEqual(
    spots,
    [0, 60, 120].map((down) => [x, y + down]),
  );
});
