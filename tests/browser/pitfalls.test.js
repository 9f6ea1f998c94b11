// Steps on which a page can easily say something false, lose something, or get stuck.

import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import {
  centre,
  checked,
  choose,
  click,
  download,
  drawn,
  enter,
  example,
  idle,
  inRepository,
  key,
  node,
  onPage,
  press,
  row,
  scratch,
  serve,
  shows,
  text,
  texts,
  tokens,
  upload,
  visit,
} from "./harness.js";

const orders = readFileSync(inRepository("examples/orders.pnml"), "utf8");
const chain = (length) => Array.from({ length }, (_, at) => `tr t${at} p${at} -> p${at + 1}`).join("\n");

async function asking(page, condition) {
  await example(page, "orders.pnml");
  await enter(page, "#condition", condition);
}

async function editing(page, label) {
  await key(page, "e");
  await click(page, label);
}

onPage("Why stays with its node when the slice changes, and takes a node that was searched for", async (page) => {
  await asking(page, "shipped");
  await press(page, "Slice alone");
  await press(page, "Why");
  await click(page, "place packed");
  await enter(page, "#condition", "cancelled");
  assert.match(await text(page, "#because"), /^packed is/);
  await upload(page, "long.net", `pl p0 (1)\n${chain(900)}`);
  await enter(page, "#search", "p3");
  await press(page, "Why");
  await enter(page, "#search", "p700");
  assert.match(await text(page, "#because"), /^p700 is not in the slice/);
  await press(page, "Net");
  assert.deepEqual([(await drawn(page, "kept")).length, await drawn(page, "dropped")], [7, ["t3"]]);
});

onPage("a question keeps its nodes when another takes a name of theirs", async (page) => {
  await asking(page, "shipped and cancelled");
  const answer = await text(page, "#answer");
  await editing(page, "place paid");
  await enter(page, "#name", "shipped");
  assert.match(await text(page, "#message"), /Another place is called “shipped” too/);
  for (const when of ["renamed", "undone"]) {
    assert.deepEqual(
      [await page.inputValue("#condition"), await text(page, "#answer")],
      ["shipped and cancelled", answer],
      when,
    );
    await key(page, "Control+z");
  }
});

onPage("discarding goes back to what was saved, and can be undone", async (page) => {
  await example(page, "orders.pnml");
  await editing(page, "place cart");
  await enter(page, "#tokens", "2");
  await download(page, "#save");
  await enter(page, "#tokens", "3");
  await press(page, "Discard the edits");
  assert.deepEqual([await tokens(page, "cart"), await page.locator("#unsaved").isHidden()], ["2", true]);
  await press(page, "Undo the edit");
  assert.deepEqual([await tokens(page, "cart"), await page.locator("#unsaved").isVisible()], ["3", true]);
});

onPage("a field's error outlasts the click that leaves the field, and can be closed", async (page) => {
  await example(page, "orders.pnml");
  page.on("download", () => assert.fail("the net was saved without the edit"));
  for (const leave of [() => press(page, "Save"), () => click(page, "place paid")]) {
    await editing(page, "place cart");
    await page.fill("#tokens", "1.5");
    await leave();
    assert.match(await text(page, "#message"), /must be a whole number/);
    await press(page, "Close the message");
    assert.ok(await page.locator("#message").isHidden());
  }
});

onPage("a served file that changes waits for the typing, and leaves the editor on", async (page) => {
  const file = scratch("typing.pnml");
  writeFileSync(file, orders);
  await visit(page, (await serve(file)).url);
  await editing(page, "place cart");
  await key(page, "n");
  await page.keyboard.type("bas");
  writeFileSync(file, orders.replace("</page>", '<place id="more"/></page>'));
  await page.keyboard.type("ket", { delay: 600 });
  assert.equal(await page.inputValue("#name"), "basket");
  await key(page, "Escape");
  await node(page, "place more").waitFor();
  assert.deepEqual([await node(page, "place cart").count(), await page.locator("#tools").isVisible()], [1, true]);

  await click(page, "place cart");
  await enter(page, "#tokens", "2");
  const saved = await download(page, "#save");
  await page.reload();
  await idle(page);
  copyFileSync(saved, file);
  await page.waitForURL((url) => !url.hash.includes("edited"));
  assert.ok(await page.locator("#disk").isHidden());
});

onPage("a played run comes back after the witness, and one that misses says so", async (page) => {
  await example(page, "orders.pnml");
  await click(page, "place shipped");
  for (const step of ["restock", "check_out", "pay"]) await press(page, `▸ ${step}`);
  await press(page, "Next step");
  await press(page, "Back to your own run");
  assert.deepEqual(await texts(page, "#played button"), ["restock", "check_out", "pay"]);
  await press(page, "Slice this run");
  assert.deepEqual([await text(page, "#answer"), await drawn(page, "kept")], ["This run does not get there.", []]);
});

onPage("Find a deadlock passes over the proper end", async (page) => {
  const sound = "pl i (1) tr fast i -> o tr slow i -> a tr on a -> b tr done b -> o";
  await upload(page, "sound.net", sound);
  await press(page, "Find a deadlock");
  assert.match(await text(page, "#answer"), /deadlock outside the final marking can never be reached/);
  await upload(page, "late.net", `${sound} tr astray b -> c tr never c a -> o`);
  await press(page, "Find a deadlock");
  assert.deepEqual(await texts(page, "#witness button"), ["slow", "on", "astray"]);
});

onPage("the reduced net shows what stands for the question, by names, and is not offered as opened", async (page) => {
  await upload(
    page,
    "named.pnml",
    orders.replace('<place id="paid">', '<place id="paid"><name><text>is paid</text></name>'),
  );
  await click(page, "transition ship");
  await page.selectOption("#slice-format", "same");
  await press(page, "Reduced");
  assert.match(await text(page, "#reduced"), /In it, the question is whether .+ can be reached/);
  assert.ok((await drawn(page, "asked")).length > 0);
  const names = (await texts(page, "#origins th")).map((name) => name.slice(2));
  assert.deepEqual(names, await texts(page, "#canvas .node > .caption"));
  assert.ok((await download(page, "#download")).endsWith(".pnml"));
});

onPage("two slices alone are drawn together, and a slice without a witness keeps the way", async (page) => {
  await asking(page, "paid");
  await choose(page, "rakow_ctl");
  await enter(page, "#condition", "delivered");
  assert.equal((await texts(page, "#witness button")).length > 3, true);
  await choose(page, "llorens_minimal");
  await press(page, "Slice alone");
  await row(page, "rakow_ctl").getByRole("checkbox").click();
  await idle(page);
  assert.ok((await drawn(page, "other")).length > 0 && (await drawn(page, "both")).length > 0);
});

onPage("a coloured place tells its part in a deadlock, and the graph why it has no end", async (page) => {
  await example(page, "philosophers.pnml");
  await press(page, "Find a deadlock");
  await press(page, "Why");
  await click(page, "place Wait");
  assert.match(await text(page, "#because"), /In the deadlock Wait\(\d\) holds 1 token, but .* also needs Fork/);
  await press(page, "Graphs");
  assert.match(await text(page, "#net-graph-caption"), /infinitely many markings, since .*Meals/);
});

onPage("the same question is asked anew after the server was lost", async (page) => {
  await example(page, "orders.pnml");
  await page.route("**/runs", (route) => route.abort(), { times: 1 });
  await enter(page, "#condition", "paid");
  assert.match(await text(page, "#answer"), /does not answer/);
  await enter(page, "#condition", "paid");
  assert.match(await text(page, "#answer"), /can be reached/);
  await page.route(/format=svg/, (route) => route.abort());
  await press(page, "Slice alone");
  assert.match(await text(page, "#placeholder"), /could not be drawn/);
});

onPage("Unfolded can be unticked where the unfolding is too large to draw", async (page) => {
  const philosophers = readFileSync(inRepository("examples/philosophers.pnml"), "utf8");
  await upload(page, "many.pnml", philosophers.replace('end="3"', 'end="400"'));
  await click(page, "place Eat");
  for (const wanted of [true, false]) {
    await page.setChecked("#unfolded", wanted);
    await idle(page);
    assert.equal(await node(page, "place Eat").count(), Number(!wanted));
  }
});

onPage("a file's other net is picked in the page", async (page) => {
  const net = (id) => `<net id="${id}"><place id="in_${id}"/></net>`;
  await upload(page, "two.pnml", `<pnml>${net("one")}${net("two")}</pnml>`);
  assert.doesNotMatch(await text(page, "#warnings"), /--net/);
  await page.selectOption("#nets", "two");
  await node(page, "place in_two").waitFor();
  assert.deepEqual(await texts(page, "#nets option"), ["two", "one"]);
});

onPage("a long witness scrolls with its step, and says what it leaves out", async (page) => {
  await upload(page, "long.net", `pl p0 (1)\n${chain(260)}`);
  await enter(page, "#condition", "p260");
  assert.equal(await text(page, "#witness > :last-child"), "… 60 more");
  await page.locator("#witness button", { hasText: "t150" }).evaluate((step) => step.click());
  await idle(page);
  const [box, step] = [
    await page.locator("#witness").boundingBox(),
    await page.locator("#witness [aria-current]").boundingBox(),
  ];
  assert.ok(box.y <= step.y && step.y + step.height <= box.y + box.height);
});

onPage("with a slow server, a double click adds one place, and n renames just that one", async (page) => {
  await press(page, "New");
  const { x, y } = await page.locator("#canvas").boundingBox();
  await page.mouse.click(x + 100, y + 100);
  await idle(page);
  await page.route("**/draft", (route) => setTimeout(() => route.continue(), 300));
  await page.mouse.dblclick(x + 300, y + 100);
  await page.keyboard.type("nsecond");
  await key(page, "Enter");
  assert.deepEqual(await texts(page, "#canvas .caption"), ["p1", "second"]);
  await page.locator("#examples option", { hasText: "p1, second (2 nodes)" }).waitFor({ state: "attached" });
  await key(page, "q");
  await key(page, "Control+z");
  assert.match(await text(page, "#message"), /An edit of the net was undone/);
});

onPage("a reload keeps the mode and a slice picked for a never, and a link keeps the steps it can", async (page) => {
  await asking(page, "cart and paid");
  await choose(page, "rakow_ctl");
  await press(page, "Play");
  await click(page, "transition check_out");
  await page.reload();
  await idle(page);
  assert.deepEqual(
    [await text(page, "#modes [aria-pressed=true]"), (await drawn(page, "kept")).length > 0],
    ["Play", true],
  );
  const other = await page.context().newPage();
  await visit(other, `${page.url()}&step=gone&step=pay`);
  assert.deepEqual(await texts(other, "#played button"), ["check_out"]);
  assert.match(await text(other, "#message"), /no transition “gone”/);
});

onPage("typed text gives way to another question, mistakes get hints, and Copy says that it did", async (page) => {
  await upload(page, "eight.net", "pl 8 (1) tr t 8 -> q");
  await enter(page, "#condition", "deadlok");
  assert.match(await text(page, "#answer"), /did you mean "deadlock"/);
  await enter(page, "#condition", "8");
  assert.match(await text(page, "#answer"), /write "8" with the quotes/);
  await click(page, "place q");
  await page.fill("#condition", "half typed");
  await click(page, "transition t");
  assert.equal(await page.inputValue("#condition"), "");
  await press(page, "Copy");
  await shows(page.locator("#message"), "is copied");
});

onPage(
  "on a phone the selection's fields are in sight, and the picture stays where it is",
  async (page) => {
    await example(page, "orders.pnml");
    await checked(page);
    await press(page, "Edit");
    const canvas = await page.locator("#canvas").boundingBox();
    await page.touchscreen.tap(...(await centre(page, "place cart")));
    await enter(page, "#tokens", "2");
    await checked(page);
    assert.deepEqual(await page.locator("#canvas").boundingBox(), canvas);
    assert.ok((await page.locator("#fields").boundingBox()).y > canvas.y + canvas.height * 0.8);
    const { y, height } = await page.locator("#tokens").boundingBox();
    assert.ok(y > 0 && y + height < 740);
  },
  { viewport: { width: 390, height: 740 }, hasTouch: true, isMobile: true },
);

const storedNode = (id, origin, at, tokens = "0") => ({ id, name: null, origin, at, tokens, capacity: null });
const storedArc = (place, kind) => ({ place, transition: 0, kind, weight: "1" });

/** Stores a work as format 1 has it, with its last draft on show, and opens a link to it in another tab. */
async function openStored(page, { file, source, drafts, saved }, link) {
  const known = {
    id: "old",
    source: "upload",
    file,
    picked: null,
    version: null,
    drafts,
    at: drafts.length - 1,
    saved,
  };
  await page.evaluate(
    async ([known, source]) => {
      const opening = indexedDB.open("pnslice", 1);
      await new Promise((done) => (opening.onsuccess = done));
      const [transaction, work] = [
        opening.result.transaction("works", "readwrite"),
        { ...known, bytes: new Blob([source]) },
      ];
      transaction.objectStore("works").put({ format: 1, id: "old", written: 1, work });
      await new Promise((done) => (transaction.oncomplete = done));
    },
    [known, source],
  );
  const other = await page.context().newPage();
  await visit(other, `${page.url().split("#")[0]}#net=upload&work=old&${link}&edited=1`);
  return other;
}

onPage("work that was stored in format 1 opens whole, from a link of its time", async (page) => {
  const first = {
    places: [storedNode("a", 0, [16, 29], "1")],
    transitions: [storedNode("t", 0, [84, 29])],
    arcs: [storedArc(0, "input")],
  };
  const added = { ...first, places: [...first.places, { ...storedNode("b", null, [150, 30]), birth: 0.5 }] };
  const drafts = [first, added, { ...added, arcs: [...added.arcs, storedArc(1, "output")] }];
  const work = { file: "old.net", source: "pl a (1) tr t a ->", drafts, saved: 1 };
  const other = await openStored(page, work, "reach=b&step=t&show=llorens_minimal");
  assert.deepEqual([await text(other, "#step"), await other.locator("#unsaved").isVisible()], ["step 1 of 1", true]);
  await key(other, "Control+z");
  assert.ok((await other.locator("#unsaved").isHidden()) && /never/.test(await text(other, "#answer")));
  await key(other, "Control+z");
  assert.match(await text(other, "#summary"), /1 place/);
});

onPage(
  "work from a release that drew its file otherwise keeps the file's positions and final marking",
  async (page) => {
    const at = (x) => `<graphics><position x="${x}" y="50"/></graphics>`;
    const source = `<pnml><net><place id="a">${at(100)}</place><transition id="t">${at(200)}</transition>
    <arc source="a" target="t"/><finalmarkings><marking><place idref="a"><text>2</text></place></marking></finalmarkings></net></pnml>`;
    const first = {
      places: [storedNode("a", 0, [7, 300])],
      transitions: [storedNode("t", 0, [7, 400])],
      arcs: [storedArc(0, "input")],
    };
    const drafts = [first, { ...first, places: [storedNode("a", 0, [7, 300], "3")] }];
    const other = await openStored(page, { file: "old.pnml", source, drafts, saved: 0 }, "reach=a");
    const file = readFileSync(await download(other, "#save"), "utf8");
    assert.ok(file.includes(at(100)) && file.includes(at(200)) && file.includes("<text>3</text>"), file);
    await key(other, "e");
    await click(other, "place a");
    assert.equal(await other.inputValue("#end"), "2");
  },
);
