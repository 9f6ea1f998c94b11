// Not a test: `npm run measure` times dragging and editing, and takes the README's screenshot.
// With BASELINE naming another build of the command, the two builds take turns.

import {
  centre,
  checked,
  click,
  example,
  idle,
  inRepository,
  key,
  onPage,
  serveWith,
  upload,
  visit,
} from "./harness.js";

/** The page of each build, after the same preparation. */
async function builds(page, prepare) {
  const pages = [["this build", page]];
  if (process.env.BASELINE) {
    pages.push(["the baseline", await page.context().newPage()]);
    await visit(pages[1][1], (await serveWith(process.env.BASELINE)).url);
  }
  for (const [, each] of pages) await each.bringToFront().then(() => prepare(each));
  return pages;
}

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

async function timeDragging(page, mode) {
  await page.bringToFront();
  await key(page, mode);
  const start = await centre(page, "place p7");
  await page.mouse.move(...start);
  await page.mouse.down();
  const gaps = await frames(page, start);
  await page.mouse.up();
  await idle(page);
  const [median, slow] = [0.5, 0.95].map((share) => gaps[Math.floor(share * gaps.length)].toFixed(1));
  return `a frame takes ${median} ms, and 95 % take at most ${slow} ms`;
}

for (const nodes of [30, 500]) {
  onPage(`dragging among ${nodes} nodes`, async (first) => {
    const pages = await builds(first, async (page) => {
      await upload(page, "ring.pnml", ring(nodes));
      await click(page, "place p5");
    });
    for (const [what, mode] of Object.entries({ panning: "q", "a node": "e" }))
      for (const [build, page] of pages)
        console.log(`${nodes} nodes, ${what}, ${build}: ${await timeDragging(page, mode)}`);
  });
}

/** A sound workflow of 201 nodes: 28 forks and joins in a row, a shortcut and a loop. */
function workflow() {
  const block = (_, i) => `tr f${i} p${i} -> a${i} b${i} tr x${i} a${i} -> c${i} tr j${i} c${i} b${i} -> p${i + 1}`;
  return `pl p0 (1)\n${Array.from({ length: 28 }, block).join("\n")}\ntr skip p3 -> p9 tr again p20 -> q tr on q -> p12`;
}

/** The milliseconds from a key until the frame with the new picture, and until that with the new findings. */
const afterKey = (page, key) =>
  page.evaluate(async (key) => {
    const [before, started] = [document.querySelector("#canvas svg"), performance.now()];
    const painted = async (isThere) => {
      await new Promise((resolve) => {
        const observer = new MutationObserver(() => isThere() && resolve(observer.disconnect()));
        observer.observe(document.body, { subtree: true, childList: true, attributes: true });
      });
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      return performance.now() - started;
    };
    const isDrawn = () => document.querySelector("#canvas svg") !== before;
    const times = [
      painted(isDrawn),
      painted(() => isDrawn() && document.getElementById("checks")?.ariaBusy !== "true"),
    ];
    dispatchEvent(new KeyboardEvent("keydown", { key, ctrlKey: true }));
    return Promise.all(times);
  }, key);

onPage("editing a workflow of 200 nodes", async (first) => {
  const pages = await builds(first, async (page) => {
    await upload(page, "flow.net", workflow());
    await key(page, "e");
    await click(page, "transition x14");
    await key(page, "Delete");
  });
  // Undo makes the net sound, and redo faulty.
  const steps = Object.entries({ sound: "z", faulty: "y" });
  const series = steps.flatMap(([net, letter]) =>
    pages.map(([build, page]) => ({ net, letter, build, page, times: [] })),
  );
  for (let round = 0; round < 41; round += 1)
    for (const { letter, page, times } of series) {
      await page.bringToFront();
      await page.waitForTimeout(150);
      times.push(await afterKey(page, letter));
    }
  for (const { net, build, times } of series) {
    const [drawn, found] = [0, 1].map((which) =>
      times
        .map((pair) => pair[which])
        .sort((a, b) => a - b)[20]
        .toFixed(0),
    );
    console.log(`200 nodes, ${net}, ${build}: drawn anew after ${drawn} ms, with its findings after ${found} ms`);
  }
});

onPage(
  "the README's screenshot",
  async (page) => {
    await example(page, "claim.net");
    await checked(page);
    await key(page, "f");
    await page.screenshot({ path: inRepository("docs/workbench.png") });
  },
  { viewport: { width: 1360, height: 720 } },
);
