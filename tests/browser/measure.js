// Not a test: `npm run measure` times dragging, and takes the README's screenshot.

import { centre, click, enter, example, idle, inRepository, key, onPage, upload } from "./harness.js";

/** A ring of places and transitions on a grid, with a chord from each transition. */
function ring(nodes) {
  const size = nodes / 2;
  const at = (index) => `<graphics><position x="${(index % 25) * 80}" y="${Math.floor(index / 25) * 80}"/></graphics>`;
  const part = (_, i) => {
    const arcs = [
      [`p${i}`, `t${i}`],
      [`t${i}`, `p${(i + 1) % size}`],
      [`t${i}`, `p${(i + 13) % size}`],
    ];
    const tokens = i ? "" : "<initialMarking><text>1</text></initialMarking>";
    const own = `<place id="p${i}">${at(2 * i)}${tokens}</place><transition id="t${i}">${at(2 * i + 1)}</transition>`;
    return own + arcs.map(([from, to]) => `<arc source="${from}" target="${to}"/>`).join("");
  };
  return `<pnml><net>${Array.from({ length: size }, part).join("")}</net></pnml>`;
}

/** The milliseconds between frames while the pointer moves in each. */
const frames = (page, [x, y]) =>
  page.evaluate(
    async ([clientX, clientY]) => {
      const times = [];
      for (let step = 0; step < 180; step += 1) {
        const at = { clientX: clientX + 10 + step / 2, clientY: clientY + 30 * Math.sin(step / 10) };
        document.getElementById("canvas").dispatchEvent(new PointerEvent("pointermove", { pointerId: 1, ...at }));
        times.push(await new Promise(requestAnimationFrame));
      }
      return times
        .slice(1)
        .map((time, at) => time - times[at])
        .sort((a, b) => a - b);
    },
    [x, y],
  );

for (const nodes of [30, 500]) {
  onPage(`dragging among ${nodes} nodes`, async (page) => {
    await upload(page, "ring.pnml", ring(nodes));
    await click(page, "place p5");
    for (const [what, mode] of [
      ["panning", "q"],
      ["a node", "e"],
    ]) {
      await key(page, mode);
      const start = await centre(page, "place p7");
      await page.mouse.move(...start);
      await page.mouse.down();
      const [gaps, before] = [await frames(page, start), await page.locator("#canvas svg").elementHandle()];
      const dropped = performance.now();
      await page.mouse.up();
      if (mode === "e") await before.waitForElementState("hidden");
      const [median, slow] = [0.5, 0.95].map((share) => gaps[Math.floor(share * gaps.length)].toFixed(1));
      const redrawn = mode === "e" ? `; drawn anew after ${(performance.now() - dropped).toFixed(0)} ms` : "";
      console.log(`${nodes} nodes, ${what}: a frame takes ${median} ms, and 95 % take at most ${slow} ms${redrawn}`);
      await idle(page);
    }
  });
}

onPage(
  "the README's screenshot",
  async (page) => {
    await example(page, "orders.pnml");
    await enter(page, "#condition", "shipped and cancelled");
    for (let step = 0; step < 4; step += 1) await key(page, ".");
    await page.screenshot({ path: inRepository("docs/workbench.png") });
  },
  { viewport: { width: 1360, height: 800 } },
);
