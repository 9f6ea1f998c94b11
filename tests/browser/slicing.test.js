// Asking, and looking at the answer.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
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
  json,
  key,
  node,
  onPage,
  press,
  row,
  shows,
  text,
  texts,
  tokens,
  upload,
} from "./harness.js";

async function paper(page) {
  await example(page, "paper.pnml");
  await click(page, "place P6");
  await click(page, "place P9");
}

onPage("clicking P6 and P9 gives the paper's reductions, in colour over the grey net", async (page) => {
  await paper(page);
  assert.equal(await text(page, "#answer"), "P6 or P9 can gain a token; the shortest way takes 2 steps, to P6.");
  const reductions = { llorens_maximal: "9.09 %", rakow_ctl: "0.00 %", yu: "13.64 %", rakow_safety: "4.55 %" };
  for (const [algorithm, reduction] of Object.entries(reductions)) await shows(row(page, algorithm), reduction);
  await choose(page, "llorens_maximal");
  assert.deepEqual(await drawn(page, "dropped"), ["T4", "T8"]);
  await row(page, "yu").getByRole("checkbox").click();
  await shows(page.locator("#legend"), "only in yu");
  assert.deepEqual(await drawn(page, "kept"), ["T1"]);
  await page.click("#copy");
  await page.waitForFunction(async () => (await navigator.clipboard.readText()) !== "");
  assert.equal(
    await page.evaluate(() => navigator.clipboard.readText()),
    "pnslice examples/paper.pnml P6,P9 -a llorens_maximal",
  );
});

onPage("stepping through the witness moves the tokens, and the slice downloads", async (page) => {
  await paper(page);
  await press(page, "Next step");
  await key(page, ".");
  assert.deepEqual([await text(page, "#step"), await tokens(page, "P6")], ["step 2 of 2", "1"]);
  await key(page, ",");
  assert.equal(await tokens(page, "P6"), "0");
  for (const format of ["pnml", "net"]) {
    await page.selectOption("#slice-format", format);
    const file = await download(page, "#download");
    assert.ok(file.endsWith(`paper_llorens_minimal.${format}`));
    assert.equal(json("info", file).transitions, 2);
  }
  await page.selectOption("#slice-format", "pdf");
  assert.ok(readFileSync(await download(page, "#download"), "latin1").startsWith("%PDF"));
});

onPage("a run is played and sliced, and so is the marking that it reaches", async (page) => {
  await paper(page);
  await press(page, "Play");
  for (const transition of ["T9", "T5", "T2"]) await click(page, `transition ${transition}`);
  assert.equal(await tokens(page, "P6"), "1");
  await click(page, "transition T2");
  assert.match(await text(page, "#message"), /^"T2" cannot fire: .*P4/);
  await press(page, "Slice this run");
  assert.match(await text(page, "#command"), /-a trace --sequence T9,T5,T2/);
  assert.deepEqual(await texts(page, "#witness button"), ["T5", "T2"]);
  await press(page, "Step back");
  await press(page, "Slice from here");
  assert.match(await text(page, "#command"), /--marking P1=0,P3=0,P4=1,P10=1/);
});

onPage("a condition is completed, a transition is asked about, and a deadlock is found", async (page) => {
  await example(page, "orders.pnml");
  await key(page, "c");
  await page.keyboard.type("ship");
  assert.deepEqual(await texts(page, "#offers li"), ["shipped"]);
  await page.keyboard.press("Tab");
  await page.keyboard.type(" and fireable(canc");
  await page.keyboard.press("Tab");
  await page.keyboard.type(")");
  await key(page, "Enter");
  assert.match(
    await text(page, "#answer"),
    /^shipped and fireable\(cancel\) can be reached; the shortest way takes 4 steps/,
  );
  await enter(page, "#condition", "shiped");
  assert.match(await text(page, "#answer"), /did you mean "shipped"/);
  await click(page, "transition review");
  assert.match(await text(page, "#answer"), /^review can fire/);
  assert.match(await text(page, "#command"), /--fire review/);
  await press(page, "Find a deadlock");
  await page.locator("#witness button").last().click();
  await idle(page);
  assert.deepEqual([await text(page, "#enabled"), await drawn(page, "enabled")], ["Nothing can fire.", []]);
});

onPage("a node says why it is in the slice, and its way there lights up", async (page) => {
  await example(page, "orders.pnml");
  await enter(page, "#condition", "shipped and cancelled");
  await key(page, "w");
  await click(page, "place stock");
  assert.equal(await text(page, "#because"), "stock is in the slice of llorens_minimal, since it bears on shipped.");
  assert.deepEqual((await drawn(page, "lit")).sort(), ["packed", "pick", "ship_express", "shipped"]);
  await click(page, "transition review");
  assert.match(await text(page, "#because"), /^review is not in the slice/);
});

onPage("the reduced net tells what each of its nodes stands for", async (page) => {
  await upload(page, "line.net", "pl a (1) tr one a -> b tr two b -> c tr three c -> d tr back d -> a");
  await click(page, "place d");
  await press(page, "Reduced");
  const [{ origins }] = json("reduce", await download(page, "#save"), "d").slices;
  const expected = [...Object.values(origins.places), ...Object.values(origins.transitions)];
  assert.ok(expected.length < 8);
  assert.deepEqual(
    await texts(page, "#origins td"),
    expected.map((ids) => ids.join(", ")),
  );
  assert.equal(await page.locator("#canvas .node").count(), expected.length);
  await page.locator("#canvas .node").last().press("Enter");
  await shows(page.locator("#origins .shown"), expected.at(-1).join(", "));
});

onPage("a coloured net is folded, with its tokens", async (page) => {
  await example(page, "philosophers.pnml");
  assert.equal(await page.locator("#canvas .node").count(), 8);
  assert.equal(await node(page, "place Fork").locator(".colours").textContent(), "1 2 3");
  await enter(page, "#condition", "Eat(3)");
  await key(page, ".");
  await key(page, ".");
  assert.deepEqual(
    [await tokens(page, "Fork"), await node(page, "place Eat").locator(".colours").textContent()],
    ["1", "3"],
  );
  await click(page, "transition finish");
  assert.match(await text(page, "#command"), /--fire finish/);
  await page.check("#unfolded");
  await idle(page);
  assert.equal(await tokens(page, "Eat(3)"), "1");
  assert.ok(await page.getByRole("button", { name: "Edit", exact: true }).isDisabled());
});

onPage("the graphs of net and slice mark deadlocks, and a click goes to a marking", async (page) => {
  await upload(page, "two.net", "pl a (1) pl x (1) tr go a -> b tr on b -> c tr other x -> y");
  await click(page, "place c");
  await press(page, "Graphs");
  await checked(page);
  assert.deepEqual(await texts(page, "figcaption"), [
    "The net: 6 markings, 1 deadlock (an end counts as one)",
    "The llorens_minimal slice: 3 markings, 1 deadlock",
  ]);
  await page.locator("#net-graph .deadlock").click();
  await idle(page);
  assert.deepEqual(await texts(page, ".state[aria-current] title"), ["c y", "c"]);
  await page.locator("#slice-graph .state", { hasText: "b" }).click();
  await press(page, "Net");
  assert.deepEqual([await tokens(page, "b"), await tokens(page, "x")], ["1", "1"]);
  await upload(page, "pump.net", "tr t -> p");
  await press(page, "Graphs");
  assert.match(await text(page, "#net-graph-caption"), /infinitely many markings, since .*p/);
});

onPage("the keyboard alone finds places, picks them, pans, zooms and hides the panel", async (page) => {
  await example(page, "paper.pnml");
  await node(page, "place P9").press("Enter");
  await key(page, "/");
  await page.keyboard.type("p6");
  await key(page, "Enter");
  await shows(page.locator("#command"), "P9,P6");
  const view = () => page.getAttribute("#canvas svg", "viewBox");
  for (const name of ["+", "ArrowLeft"]) {
    const before = await view();
    await page.locator("#canvas").press(name);
    assert.notEqual(await view(), before);
  }
  await key(page, "s");
  assert.ok(await page.locator("aside").isHidden());
  await key(page, "5");
  assert.equal(await page.locator("#nodes li").count(), 22);
});

onPage(
  "two fingers zoom, and the page fits a phone",
  async (page) => {
    await paper(page);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    await page.locator("#canvas").scrollIntoViewIfNeeded();
    const width = async () => Number((await page.getAttribute("#canvas svg", "viewBox")).split(" ")[2]);
    const [before, [x, y], session] = [
      await width(),
      await centre(page, "place P4"),
      await page.context().newCDPSession(page),
    ];
    const touch = (type, apart) =>
      session.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: apart ? [-apart, apart].map((by, id) => ({ id, x: x + by, y })) : [],
      });
    await touch("touchStart", 20);
    for (const apart of [30, 40, 60]) await touch("touchMove", apart);
    await touch("touchEnd");
    await idle(page);
    assert.ok((await width()) < before / 2);
    assert.deepEqual(await drawn(page, "asked"), ["P6", "P9"]);
  },
  { viewport: { width: 390, height: 1100 }, hasTouch: true, isMobile: true },
);

onPage("a hostile name shows as text, and names that clash get their ids", async (page) => {
  const name = "<img src=x onerror=alert(1)>";
  await upload(page, "hostile.net", `net {${name}} tr {${name}!} -> {${name}}`);
  await click(page, `place ${name}`);
  await shows(page.locator("#criterion"), name);
  await shows(page.locator("#command"), `'${name}'`);
  assert.equal(await node(page, `place ${name}`).locator(".caption").textContent(), name);
  for (const view of ["Graphs", "Reduced", "Nodes"]) await press(page, view);
  assert.equal(await page.locator("img").count(), 0);
  const twin = (id) => `<place id="${id}"><name><text>twin</text></name></place>`;
  await upload(page, "twins.pnml", `<pnml><net>${twin("a")}${twin("b")}</net></pnml>`);
  assert.deepEqual(await texts(page, "#canvas .caption"), ["twin (a)", "twin (b)"]);
});

onPage("a bad upload shows the reader's message", async (page) => {
  await upload(page, "bad.pnml", '<pnml><net>\n<arc source="a" target="b"/></net></pnml>');
  await shows(page.getByRole("alert"), 'bad.pnml: line 2: arc from "a" to "b": dangling arc');
});

onPage("a net too large to draw has a list to search, and its slice is drawn alone", async (page) => {
  const chain = Array.from({ length: 2000 }, (_, at) => `tr t${at} p${at} -> p${at + 1}`);
  await upload(page, "long.net", `pl p0 (1)\n${chain.join("\n")}`);
  assert.match(await text(page, "#listed"), /too large to draw.*4,001 nodes/);
  await page.fill("#search", "199");
  await shows(page.locator("#listed"), "24 matching nodes");
  await enter(page, "#search", "p3");
  await node(page, "place p3").waitFor();
  assert.equal(await page.locator("#canvas .node").count(), 7);
});

onPage("a long search shows progress and can be cancelled", async (page) => {
  const bits = (name, count) => Array.from({ length: count }, (_, bit) => name + bit).join(" ");
  const counter = Array.from(
    { length: 41 },
    (_, bit) => `pl z${bit} (1) tr c${bit} z${bit} ${bits("o", bit)} -> o${bit} ${bits("z", bit)}`,
  );
  await upload(page, "counter.net", counter.join("\n"));
  await page.fill("#search", "o40");
  await page.press("#search", "Enter");
  await shows(page.locator("#progress"), "at least");
  await page.click("#cancel");
  await shows(row(page, "llorens_minimal"), "cancelled");
});
