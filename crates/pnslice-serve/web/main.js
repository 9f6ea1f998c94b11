// The workbench's state, and what the controls do to it.

import * as api from "./api.js";
import { $, element } from "./dom.js";
import { showMatches, showPanels, sliceOf } from "./panels.js";
import { Picture, keysOf } from "./picture.js";
import { Viewport } from "./viewport.js";

const viewport = new Viewport($("canvas"));
const setup = await api.setup();
let state = null;
let picture = null;
// Which drawing is on the canvas.
let drawn = null;

const fresh = (net, game) => ({
  setup, net, game,
  criterion: [],
  // The token game's steps, and how far the witness has been stepped through, if at all.
  played: [], step: null, stepped: null,
  // The current slicing run, what it was asked, and its results so far.
  run: null, order: {}, running: null, slices: [],
  shown: "llorens_maximal", compared: null,
});

// Actions run one after another, so a slow answer never overtakes a later click.
let queue = Promise.resolve();
function enqueue(work) {
  queue = queue.then(work).then(render).catch((error) => Object.assign($("error"), { hidden: false, textContent: error.message }));
}
const action = (work) => (...values) => {
  $("error").hidden = true;
  enqueue(() => work(...values));
};

async function render() {
  if (!state) return;
  showPanels(state, act);
  await chooseDrawing();
  const [shown, compared] = [state.shown, state.compared].map((name) => sliceOf(state, name));
  const { marking, enabled } = state.stepped ?? state.game;
  picture?.paint({
    criterion: state.criterion,
    shown: shown && keysOf(shown.indices),
    compared: compared && keysOf(compared.indices),
    marking,
    enabled: new Set(enabled),
    fired: state.step ? shown.indices.witness[state.step - 1] : null,
  });
}

async function chooseDrawing() {
  const { net } = state;
  const slice = sliceOf(state, state.shown);
  const alone = slice?.drawable && ($("alone").checked || !net.svg);
  const wanted = alone ? `${state.run}/${slice.algorithm}` : net.key;
  if (drawn !== wanted) {
    const source = alone ? await (await api.slice(state.run, slice.algorithm, "svg", false)).text() : net.svg;
    picture = source && new Picture(source, net, alone ? slice.indices : null);
    viewport.show(picture?.svg);
    drawn = wanted;
  }
  $("alone-label").hidden = !net.svg;
  $("placeholder").hidden = Boolean(picture);
  $("placeholder").textContent = slice
    ? "This slice is too large to draw as well. Pick a smaller one in the table."
    : "This net is too large to draw. Find places by name, and its slice is drawn alone.";
}

async function open(load) {
  $("summary").textContent = "Reading and drawing…";
  try {
    const net = await load();
    const game = await api.play(net.key, []);
    stopRun();
    state = fresh(net, game);
    if (!net.svg) state.shown = "llorens_minimal";
    document.title = `${net.name} – pnslice`;
  } finally {
    $("summary").textContent = state?.net.summary ?? "Open a net, or pick an example.";
  }
}

// A run that is over, or forgotten, needs no cancelling.
const stopRun = () => state?.running && api.cancel(state.run).catch(() => {});

async function slice(order) {
  stopRun();
  Object.assign(state, { order, run: null, running: null, slices: [], step: null, stepped: null });
  if (!state.criterion.length) return;
  state.run = (await api.start(state.net.key, { ...order, criterion: state.criterion })).key;
  await poll(state.run, 15);
}

async function poll(run, delay) {
  if (state.run !== run) return;
  const { running, progress, slices } = await api.status(run);
  state.slices = slices.sort((a, b) => a.algorithm.localeCompare(b.algorithm));
  state.running = running && `${running}${progress ? `: ${progress}` : "…"}`;
  if (running) setTimeout(() => enqueue(() => poll(run, Math.min(2 * delay, 300))), delay);
  else if (!slices.some(({ algorithm }) => algorithm === state.shown)) state.shown = slices[0]?.algorithm;
}

async function play(played) {
  Object.assign(state, { game: await api.play(state.net.key, played), played, step: null, stepped: null });
}

/** What has fired to reach the marking on show. Firing goes on from there. */
function visibleRun() {
  if (state.step === null) return state.played;
  return [...(state.order.after ?? []), ...sliceOf(state, state.shown).indices.witness.slice(0, state.step)];
}

async function stepTo(wanted) {
  const witness = sliceOf(state, state.shown)?.indices.witness;
  if (!witness) return;
  state.step = Math.max(0, Math.min(witness.length, wanted));
  state.stepped = await api.play(state.net.key, visibleRun());
  const node = picture?.nodes.get(`t${witness[state.step - 1]}`);
  if (node) viewport.reveal(node);
}

function toggle(place) {
  const { criterion } = state;
  state.criterion = criterion.includes(place) ? criterion.filter((other) => other !== place) : [...criterion, place];
  return slice(state.order);
}

async function download() {
  const response = await api.slice(state.run, state.shown, $("format").value, $("context").checked);
  const [, name] = response.headers.get("Content-Disposition").match(/filename="(.*)"/);
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function upload(file) {
  if (file.size > setup.max_upload) throw new Error(`${file.name} is larger than the limit of ${setup.max_upload} bytes; --max-upload sets it.`);
  return open(() => api.upload(file));
}

const act = {
  toggle: action(toggle),
  show: action((name) => Object.assign(state, { shown: name, step: null, stepped: null, compared: state.compared === name ? null : state.compared })),
  compare: action((name) => (state.compared = name)),
  step: action(stepTo),
  fire: action((transition) => play([...state.played, transition])),
  pick: action((key) => (key[0] === "p" ? toggle(Number(key.slice(1))) : play([...visibleRun(), Number(key.slice(1))]))),
  upload: action(upload),
};

const buttons = {
  cancel: () => api.cancel(state.run),
  "step-back": () => stepTo((state.step ?? 0) - 1),
  "step-on": () => stepTo((state.step ?? 0) + 1),
  random: () => play([...state.played, state.game.enabled[Math.floor(Math.random() * state.game.enabled.length)]].filter((step) => step !== undefined)),
  undo: () => play(state.played.slice(0, -1)),
  reset: () => play([]).then(() => slice({})),
  "slice-run": () => slice({ sequence: state.played }).then(() => (state.shown = "trace")),
  "slice-here": () => slice({ after: state.played }),
  download,
  // Browsers offer the clipboard only on localhost and over HTTPS.
  copy: () => navigator.clipboard?.writeText($("command").textContent) ?? getSelection().selectAllChildren($("command")),
  alone: () => {},
};
for (const [id, work] of Object.entries(buttons)) $(id).addEventListener("click", action(work));
$("zoom-in").onclick = () => viewport.zoom(1.25);
$("zoom-out").onclick = () => viewport.zoom(0.8);
$("fit").onclick = () => viewport.fit();

$("format").append(...setup.formats.map((format) => element("option", {}, format)));
$("format").onchange = () => enqueue(() => {});
$("examples").append(...setup.examples.map(({ name, title }) => element("option", { value: name }, title)));
$("examples").onchange = ({ target: { value } }) => value && action(open)(() => api.example(value));
$("open").onclick = () => $("file").click();
$("file").onchange = ({ target }) => {
  if (target.files[0]) act.upload(target.files[0]);
  target.value = $("examples").value = "";
};
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  if (event.dataTransfer.files[0]) act.upload(event.dataTransfer.files[0]);
});

$("canvas").addEventListener("click", ({ target }) => target.closest(".node") && act.pick(target.closest(".node").dataset.key));
$("canvas").addEventListener("focusin", ({ target }) => target.matches(".node:focus-visible") && viewport.reveal(target));
$("canvas").addEventListener("keydown", (event) => {
  if (!event.target.dataset.key || !["Enter", " "].includes(event.key)) return;
  event.preventDefault();
  act.pick(event.target.dataset.key);
});

/** A place that is found joins the criterion. Any node that is drawn comes into view. */
const find = action((key) => {
  $("search").value = "";
  $("search").focus();
  showMatches(null, "");
  if (picture?.nodes.has(key)) viewport.reveal(picture.nodes.get((picture.found = key)));
  if (key[0] === "p" && !state.criterion.includes(Number(key.slice(1)))) return toggle(Number(key.slice(1)));
});
$("search").oninput = () => showMatches(state?.net, $("search").value, find);
$("search").addEventListener("keydown", ({ key }) => key === "Enter" && $("matches").querySelector("button")?.click());
addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === $("search")) return;
  event.preventDefault();
  $("search").focus();
});

if (setup.net) action(open)(() => api.net(setup.net));
