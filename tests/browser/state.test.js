// The picture and the panels show one state.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import {
  checked,
  choose,
  click,
  download,
  draw,
  drawn,
  drawnArcs,
  enter,
  example,
  idle,
  inRepository,
  json,
  key,
  node,
  onPage,
  press,
  scratch,
  text,
  texts,
  tokens,
  upload,
  visit,
} from "./harness.js";

const offered = async (page) => (await texts(page, "#enabled button")).map((chip) => chip.slice(2));

async function shop(page) {
  await example(page, "shop.pnml");
  await click(page, "place shipped_and_cancelled");
}

onPage("at each step of a witness, the game and the list of steps are where the picture is", async (page) => {
  await shop(page);
  const witness = await texts(page, "#witness button");
  for (let step = 1; step <= 4; step += 1) {
    await press(page, "Next step");
    assert.deepEqual(await offered(page), await drawn(page, "enabled"));
    assert.deepEqual(await texts(page, "#witness [aria-current]"), [witness[step - 1]]);
    assert.deepEqual(await texts(page, "#played button"), witness.slice(0, step));
  }
  assert.ok((await offered(page)).includes("cancel") && !(await offered(page)).includes("check_out"));
  await press(page, `▸ ${witness[4]}`);
  assert.equal(await text(page, "#step"), "step 5 of 6");
  await press(page, "▸ restock");
  assert.deepEqual([await text(page, "#step"), await texts(page, "#witness [aria-current]")], ["off this way", []]);
});

onPage("taking a step back ends a question about the marking after it", async (page) => {
  await example(page, "shop.pnml");
  await click(page, "place may_cancel");
  await press(page, "▸ check_out");
  await press(page, "Slice from here");
  assert.match(await text(page, "#answer"), /can never gain a token/);
  assert.ok(await page.locator("#reset").isEnabled());
  await press(page, "Step back");
  assert.match(await text(page, "#answer"), /can gain a token; the shortest way takes 1 step/);
});

onPage("properties show their values", async (page) => {
  await shop(page);
  await choose(page, "llorens_maximal");
  assert.deepEqual(await page.locator("#values tr", { hasText: /^safe/ }).locator("td").allTextContents(), [
    "false",
    "false",
  ]);
});

onPage("after the fix the page shows the proof, and its arcs and labels keep clear", async (page) => {
  await shop(page);
  await choose(page, "llorens_maximal");
  await key(page, "a");
  await draw(page, "place may_cancel", "transition ship_express");
  assert.match(await text(page, "#answer"), /can never gain a token/);
  assert.deepEqual([await drawn(page, "kept"), await drawn(page, "dropped")], [[], []]);
  assert.ok((await drawn(page, "lit")).includes("may_cancel"));
  assert.match(await text(page, "#slices .shown"), /proves that it never happens/);
  assert.deepEqual(await clashes(page), []);
  await choose(page, "llorens_maximal");
  assert.ok((await drawn(page, "kept")).length > 0 && /over-approximate/.test(await text(page, "#remark")));

  for (const name of ["shop", "orders"]) {
    json("convert", inRepository(`examples/${name}.pnml`), "fixed.net");
    await upload(page, "fixed.net", `${readFileSync(scratch("fixed.net"))}tr ship_express may_cancel ->\n`);
    assert.deepEqual(await clashes(page), []);
  }
});

/** The captions that overlap, and the nodes that another's arc runs through, as the browser draws them. */
const clashes = (page) =>
  page.evaluate(() => {
    const all = (selector) => [...document.querySelectorAll(`#canvas ${selector}`)];
    const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
    const captions = all(".caption").map((caption) => [caption.textContent, caption.getBoundingClientRect()]);
    const found = captions.flatMap(([name, box], at) =>
      captions
        .slice(0, at)
        .filter((other) => overlap(box, other[1]))
        .map((other) => `${name} on ${other[0]}`),
    );
    for (const arc of all(".arc")) {
      const line = arc.querySelector("path");
      const points = Array.from({ length: 100 }, (_, at) => line.getPointAtLength((line.getTotalLength() * at) / 99));
      for (const each of all(".node").filter(
        ({ dataset }) => ![arc.dataset.from, arc.dataset.to].includes(dataset.key),
      )) {
        const { e, f } = each.transform.baseVal[0].matrix;
        if (points.some(({ x, y }) => Math.hypot(x - e, y - f) < 18)) found.push(`an arc through ${each.ariaLabel}`);
      }
    }
    return found;
  });

onPage("the question is in the address, for a reload, for Back and for another browser", async (page) => {
  await shop(page);
  await key(page, ".");
  await page.reload();
  await idle(page);
  assert.deepEqual([await text(page, "#step"), await tokens(page, "cart")], ["step 1 of 6", "0"]);
  await enter(page, "#condition", "stock > 3");
  const other = await (await page.context().browser().newContext()).newPage();
  await visit(other, page.url());
  assert.match(await text(other, "#answer"), /^stock > 3 can be reached/);
  await other.context().close();
  await upload(page, "mine.net", "pl own (1)");
  await page.goBack();
  await page.locator("#summary", { hasText: "shop" }).waitFor();
  await page.goBack();
  await page.locator("#answer", { hasText: "shipped_and_cancelled can gain" }).waitFor();
  assert.equal(await page.inputValue("#condition"), "");
  await page.evaluate(() => history.go(2));
  await node(page, "place own").waitFor();
});

onPage("nine uploads in one tab leave another's net", async (page) => {
  await upload(page, "mine.net", "pl a (1) tr t a -> b");
  const other = await page.context().newPage();
  await visit(other);
  for (let count = 0; count < 9; count += 1) await upload(other, "theirs.net", `pl p (${count})`);
  const uploads = [];
  page.on("request", (request) => request.url().includes("/nets?") && uploads.push(request.url()));
  await click(page, "place b");
  assert.deepEqual([await text(page, "#answer"), uploads], ["b can gain a token; the shortest way takes 1 step.", []]);
});

onPage("a place that was asked about is grey outside the slice", async (page) => {
  await example(page, "paper.pnml");
  for (const place of ["P6", "P9"]) await click(page, `place ${place}`);
  const fill = (place) =>
    node(page, `place ${place}`)
      .locator(".shape")
      .evaluate((shape) => getComputedStyle(shape).fill);
  assert.equal(await fill("P9"), await fill("P8"));
  assert.notEqual(await fill("P9"), await fill("P6"));
});

onPage("a bench's page shows its last column", async (page) => {
  json("bench", inRepository("examples/paper.pnml"), "--criteria", "2", "--format", "html", "-o", "bench");
  await page.setViewportSize({ width: 700, height: 900 });
  await page.goto("about:blank");
  await page.setContent(readFileSync(scratch("bench/paper_bench.html"), "utf8"));
  const isWhole = (cell) => {
    scrollTo(document.documentElement.scrollWidth, 0);
    const { right, top } = cell.getBoundingClientRect();
    return right <= innerWidth && document.elementFromPoint(right - 2, top + 2) === cell;
  };
  assert.ok(await page.locator("tr:first-child th:last-child").first().evaluate(isWhole));
});

/** What is wrong on the page, by its own account of the steps that were played. */
async function disagreements(page) {
  const seen = await page.evaluate(() => {
    const all = (selector, of = (each) => each.textContent) =>
      [...document.querySelectorAll(selector)].filter((each) => each.checkVisibility()).map(of);
    const nodes = (style) => all(`#canvas .node${style}`, (each) => each.querySelector("title").textContent);
    const marked = all("#canvas .node[data-tokens]", (each) => [
      each.querySelector("title").textContent,
      Number(each.dataset.tokens),
    ]);
    return {
      enabled: [nodes(".enabled"), all("#enabled button").map((chip) => chip.slice(2))],
      fired: [nodes(".fired"), all("#played [aria-current]")],
      blamed: [nodes(".blamed").length > 0 && !all("#checks .clues [aria-pressed=true]").length, false],
      kept: [
        all("#checks .clues [aria-pressed=true]").length ? 0 : nodes(":is(.kept, .both)").length,
        all("#slices .shown td:nth-child(-n+3):not([colspan])").reduce((sum, cell) => sum + Number(cell), 0),
      ],
      lit: [nodes(".lit").every((place) => all("#reason, #why").join().includes(place)), true],
      step: [all("#witness [aria-current]").every((step) => step === all("#played [aria-current]")[0]), true],
      marking: Object.fromEntries(marked.filter(([, count]) => count)),
      played: all("#played button"),
    };
  });
  const { marking, played, ...pairs } = seen;
  return {
    marking,
    played,
    faults: Object.entries(pairs).filter(([, [a, b]]) => JSON.stringify(a) !== JSON.stringify(b)),
  };
}

for (const seed of (process.env.SEEDS ?? "1 2").split(" ").map(Number)) {
  onPage(
    `random actions never make the picture and the panels disagree, and can all be undone (seed ${seed})`,
    async (page) => {
      let value = seed;
      const below = (count) => Math.floor(((value = (Math.imul(value, 1664525) + 1013904223) >>> 0) / 2 ** 32) * count);
      const any = async (selector, act = (each) => each.click()) => {
        const count = await page.locator(selector).count();
        if (count) await act(page.locator(selector).nth(below(count)));
      };
      const anyNode = () => any("#canvas .node", (each) => each.press("Enter"));
      const pressAny = (keys) => page.locator("#canvas").press(keys[below(keys.length)]);
      const editingAny =
        (...acts) =>
        async () => {
          await key(page, "e");
          for (const act of acts) await act().then(() => idle(page));
        };
      const shiftAny = (selector) => () => any(`#canvas ${selector}`, (each) => each.press("Shift+Enter"));
      const rename = async () => {
        await key(page, "n");
        await page.keyboard.type(["paid", "shipped", "a b", "fresh"][below(4)]);
        await page.keyboard.press("Enter");
      };
      const edits = [
        editingAny(anyNode, shiftAny(".node"), () =>
          pressAny(["h", "v", "Control+d", "Delete", "ArrowDown", "Control+x"]),
        ),
        editingAny(
          anyNode,
          () => pressAny(["Control+c", "Control+d"]),
          () => pressAny(["Control+v"]),
        ),
        editingAny(anyNode, shiftAny(".arc"), () => pressAny(["i", "Delete"])),
        editingAny(anyNode, rename),
        async () => (await key(page, "a"), await anyNode(), await idle(page), anyNode()),
      ];
      const actions = [
        ...edits.slice(0, 3),
        edits[4],
        () => any("#checks .clues button"),
        () => pressAny(["f"]),
        anyNode,
        anyNode,
        anyNode,
        () => any("#modes button"),
        () => any("#enabled button"),
        () => any("#game button:enabled:visible"),
        () => any("#game > .row > button:enabled:visible"),
        () => any("#question button:enabled:visible"),
        () => any("#witness-panel button:enabled:visible"),
        () => any("#slices input:enabled:visible"),
        () => page.locator("#canvas").press([".", ",", "Control+z", "Control+y", "Delete"][below(5)]),
        () =>
          enter(
            page,
            "#condition",
            ["shipped and cancelled", "stock > 4", "paid", "cart and paid", "AF paid"][below(5)],
          ),
        () => (below(3) ? page.locator("#canvas").press("q") : page.reload()),
      ];
      await shop(page);
      for (let count = 1; count <= 70; count += 1) {
        await actions[below(actions.length)]();
        // Whatever is on show agrees, even while answers are on their way.
        assert.deepEqual((await disagreements(page)).faults, [], `during action ${count}`);
        await idle(page);
        const { marking, played, faults } = await disagreements(page);
        assert.deepEqual(faults, [], `after action ${count}`);
        if (count % 10) continue;
        const file = await download(page, "#save");
        assert.deepEqual(marking, json("run", file, "--sequence", played.join(",")).marking, `after action ${count}`);
      }

      await example(page, "orders.pnml");
      await enter(page, "#condition", "shipped and cancelled and not paid");
      await key(page, "e");
      const whole = async () => {
        await checked(page);
        const picture = await page
          .locator("#canvas .node")
          .evaluateAll((all) => all.map((it) => it.ariaLabel + it.getAttribute("transform")));
        const words = await texts(page, "#summary, #answer, #soundness, #findings");
        return [picture, await drawnArcs(page), await page.inputValue("#condition"), words];
      };
      const before = await whole();
      for (let count = 0; count < 15; count += 1) await edits[below(edits.length)]().then(() => idle(page));
      assert.notDeepEqual(await whole(), before);
      while (await page.locator("#undo-edit").isEnabled()) await press(page, "Undo the edit");
      assert.deepEqual(await whole(), before, "after undoing all");
    },
  );
}
