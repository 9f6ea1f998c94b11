// Findings, requirements, formulas and properties.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { spawnSync } from "node:child_process";
import {
  checked,
  click,
  download,
  draw,
  drawn,
  enter,
  example,
  idle,
  inRepository,
  json,
  key,
  onPage,
  pnslice,
  press,
  scratch,
  shows,
  text,
  texts,
  tokens,
  upload,
  visit,
} from "./harness.js";

/** `b` is never marked if `skip` fires, and `join` then waits for ever. */
const STUCK = "pl start (1) tr both start -> a b tr skip start -> a tr join a b -> end";
const mutex = readFileSync(inRepository("examples/mutex.net"), "utf8");

async function pick(page, list, words) {
  await checked(page);
  await page.locator(`${list} button`, { hasText: words }).first().click();
  await idle(page);
}

async function require(page, lines) {
  await page.locator("#required").evaluate((panel) => (panel.open = true));
  await page.fill("#requirements", lines);
  await page.locator("#requirements").blur();
  await checked(page);
}

onPage("a net is checked as it is opened and edited, and a finding marks its blame and its run", async (page) => {
  await upload(page, "stuck.net", STUCK);
  await pick(page, "#findings", "deadlock");
  assert.match(await text(page, "#soundness"), /^The net is not sound: 1 finding/);
  assert.ok((await drawn(page, "blamed")).includes("skip"));
  assert.deepEqual([await texts(page, "#played button"), await tokens(page, "a")], [["skip"], "1"]);
  await page.reload();
  await checked(page);
  assert.ok((await drawn(page, "blamed")).includes("skip"));

  await key(page, "a");
  await draw(page, "transition skip", "place b");
  await checked(page);
  assert.deepEqual([await text(page, "#soundness"), await drawn(page, "blamed")], ["The net is sound.", []]);
  await key(page, "Control+z");
  await checked(page);
  assert.equal(await page.locator("#findings li").count(), 1);
});

onPage(
  "a picked run plays by itself",
  async (page) => {
    await upload(page, "stuck.net", `${STUCK.replace("start (1)", "first (1)")} tr go first -> start`);
    await checked(page);
    await page.keyboard.press("f");
    await shows(page.locator("#step"), "step 1 of 2");
    await shows(page.locator("#step"), "step 2 of 2");
  },
  { reducedMotion: "no-preference" },
);

onPage("a long check can be cancelled and started again, and holds up no edit", async (page) => {
  const bits = (name, count) => Array.from({ length: count }, (_, bit) => name + bit).join(" ");
  const line = (_, bit) => `pl z${bit} (1) tr c${bit} z${bit} ${bits("o", bit)} -> o${bit} ${bits("z", bit)}`;
  await upload(page, "counter.net", Array.from({ length: 41 }, line).join("\n"));
  await press(page, "Cancel the check");
  assert.equal(await text(page, "#soundness"), "The check was cancelled.");
  await press(page, "Check again");
  assert.equal(await text(page, "#soundness"), "Checking…");
  await key(page, "p");
  await page.locator("#canvas").press("Enter");
  await shows(page.locator("#summary"), "83 places");
});

onPage("requirements are decided, follow a rename, stay with the work, and save as a file", async (page) => {
  await upload(page, "stuck.net", STUCK);
  await require(page, "sound\nend: AG not (a and end)  # a and end\nno a: AG not a");
  assert.deepEqual(await texts(page, "#judged .value"), ["false", "true", "false"]);
  await pick(page, "#judged", "no a");
  assert.equal(await tokens(page, "a"), "1");

  await key(page, "e");
  await click(page, "place a");
  await enter(page, "#name", "left side");
  const renamed = 'sound\nend: AG not ("left side" and end)  # a and end\nno a: AG not "left side"';
  assert.equal(await page.inputValue("#requirements"), renamed);
  await page.reload();
  await checked(page);
  assert.equal(await page.inputValue("#requirements"), renamed);
  const [required, net] = [await download(page, "#save-requirements"), await download(page, "#save")];
  const { stdout } = spawnSync(pnslice, ["check", net, "--require", required, "--json"]);
  assert.deepEqual(
    JSON.parse(stdout).requirements.map(({ verdict }) => verdict),
    [false, true, false],
  );
  await require(page, "AG nowhere");
  assert.match(await text(page, "#requirements-note"), /^line 1: unknown place "nowhere"/);
});

onPage("a formula's lasso is walked round, and fairness rules it out", async (page) => {
  await upload(page, "loop.net", "pl a (1) pl w (1) tr there a -> b tr back b -> a tr serve w -> done");
  await enter(page, "#condition", "A F done");
  assert.equal(await text(page, "#answer"), "The formula is false, assuming no fairness.");
  assert.deepEqual(await texts(page, "#witness .loop"), ["there", "back"]);
  assert.ok(/starves serve/.test(await text(page, "#reason")) && !/--fair/.test(await text(page, "#reason")));
  for (let step = 0; step < 3; step += 1) await press(page, "Next step");
  assert.deepEqual([await text(page, "#step"), await tokens(page, "b")], ["loop, step 1 of 2", "1"]);
  await enter(page, "#fair", "weak");
  assert.match(await text(page, "#answer"), /^The formula is true, assuming weak fairness/);
  const other = await page.context().newPage();
  await visit(other, page.url());
  assert.match(await text(other, "#answer"), /^The formula is true/);

  await require(page, "served: A F done");
  await pick(page, "#judged", "served");
  assert.deepEqual([await drawn(page, "blamed"), await text(page, "#step")], [["there", "back"], "loop, step 2 of 2"]);
});

onPage("properties have a panel, and their evidence plays", async (page) => {
  await upload(page, "mutex.net", mutex);
  await page.click("#studied summary");
  await shows(page.locator("#net-properties button", { hasText: "deadlock_free" }), "true");
  await example(page, "orders.pnml");
  await page.click("#studied summary");
  await pick(page, "#net-properties", "deadlock_free");
  assert.equal(await text(page, "#enabled"), "Nothing can fire.");
});

onPage("the final marking is set by a field or by the game, and reaches the file", async (page) => {
  json("convert", inRepository("examples/lock.net"), "lock.pnml");
  await upload(page, "lock.pnml", readFileSync(scratch("lock.pnml")));
  await key(page, "e");
  await click(page, "place busy_a");
  await enter(page, "#end", "2");
  await checked(page);
  assert.deepEqual([await drawn(page, "final"), await text(page, "#check-notes")], [["busy_a"], "Its end: 2*busy_a"]);
  await press(page, "▸ enter_b");
  await press(page, "End here");
  const { stdout } = spawnSync(pnslice, ["check", await download(page, "#save"), "--json"]);
  assert.deepEqual(JSON.parse(stdout).end.markings, [{ ready: 1, idle_a: 1, busy_b: 1 }]);
  await key(page, "Control+z");
  assert.deepEqual(await drawn(page, "final"), ["busy_a"]);
});

onPage("a finding in a net that is too large to draw is shown among its neighbours", async (page) => {
  const chain = Array.from({ length: 900 }, (_, at) => `tr go${at} p${at} -> ${at < 899 ? `p${at + 1}` : "start"}`);
  await upload(page, "long.net", `pl p0 (1) ${chain.join(" ")} ${STUCK.replace("pl start (1)", "")}`);
  await pick(page, "#findings", "waits for ever");
  assert.ok((await drawn(page, "blamed")).includes("join"));
  assert.ok((await page.locator("#canvas .node").count()) < 100);
});

onPage("a net without a token is not called sound, and a check that failed can be run again", async (page) => {
  await page.route("**/check", (route) => route.abort(), { times: 1 });
  await upload(page, "bare.net", "pl a pl b tr t ->");
  await checked(page);
  await press(page, "Check again");
  await checked(page);
  assert.equal(await text(page, "#soundness"), "The net has no token yet.");
});

onPage(
  "a picked requirement stays picked under a new line, and a `fair` line at the end is called idle",
  async (page) => {
    await upload(page, "mutex.net", mutex);
    await press(page, "▸ ask_b");
    await require(page, "AG not busy_a");
    await pick(page, "#judged", "busy_a");
    await require(page, "AG not busy_b\nAG not busy_a\nfair weak");
    assert.match(await text(page, "#judged [aria-pressed=true]"), /busy_a/);
    assert.match(await text(page, "#requirements-note"), /line 3 does nothing/);
    await key(page, "Escape");
    await press(page, "Back to your own run");
    assert.equal(await tokens(page, "wait_b"), "1");
  },
);

onPage("a formula's reduced net states its level, and a name that is a keyword is quoted", async (page) => {
  await upload(page, "mutex.net", mutex);
  await press(page, "▸ ask_a");
  await enter(page, "#condition", "F busy_a");
  assert.ok(await page.isDisabled("#slice-run"));
  await press(page, "Reduced");
  assert.equal(await page.inputValue("#level"), "linear");
  await press(page, "Edit");
  await click(page, "place busy_a");
  await enter(page, "#name", "true");
  assert.equal(await page.inputValue("#condition"), 'F "true"');
});
