// Everything round the picture, drawn from the state. `act` holds what the controls do.

import { $, element, refill } from "./dom.js";

const MOST_CHIPS = 200;

const label = ({ id, name }) => name ?? id;
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const more = (list) => (list.length > MOST_CHIPS ? [element("span", {}, `and ${list.length - MOST_CHIPS} more`)] : []);
export const sliceOf = (state, name) => state.slices.find((slice) => slice.algorithm === name && slice.status === "ok");

export function showPanels(state, act) {
  const { net, criterion } = state;
  $("side").hidden = false;
  $("summary").textContent = net.summary;
  $("warnings").textContent = net.warnings.join(" ");
  $("losses").textContent = net.losses[$("format").value] ?? "";
  $("hint").hidden = criterion.length > 0;
  refill($("criterion"), [net.key, criterion], () =>
    criterion.map((place) => {
      const name = label(net.places[place]);
      return element("button", { ariaLabel: `Remove ${name}`, onclick: () => act.toggle(place) }, `${name} ×`);
    }),
  );
  showTable(state, act);
  showDetails(state, act);
  showGame(state, act);
  showLegend(state);
}

function showTable(state, act) {
  const { slices, order, running } = state;
  $("results").hidden = !state.criterion.length;
  $("running").hidden = !running;
  $("progress").textContent = running ?? "";
  $("origin").textContent = order.after?.length
    ? `from the marking after ${counted(order.after.length, "step")}`
    : order.sequence ? `with a run of ${counted(order.sequence.length, "step")}` : "";
  const key = [state.run, slices.map((slice) => [slice.algorithm, slice.properties]), state.shown, state.compared];
  refill($("slices").tBodies[0], key, () => slices.map((slice) => row(slice, state, act)));
}

function row(slice, state, act) {
  const name = slice.algorithm;
  const usable = slice.status === "ok";
  const shown = usable && state.shown === name;
  const radio = element("input", { type: "radio", name: "shown", checked: shown, disabled: !usable, onchange: () => act.show(name) });
  const head = element("th", { scope: "row" }, element("label", {}, radio, ` ${name}`));
  if (!usable) return element("tr", {}, head, element("td", { colSpan: 5, className: "quiet" }, `${slice.status.replace("_", " ")}: ${slice.reason}`));
  const changes = Object.values(slice.properties ?? {});
  const unknown = changes.includes("unknown") ? "≥ " : "";
  const preserved = changes.length ? `${unknown}${changes.filter((change) => change === "kept").length} of ${changes.length}` : "–";
  const compare = element("input", {
    type: "checkbox",
    checked: state.compared === name,
    disabled: shown,
    ariaLabel: `Compare with ${name}`,
    onchange: () => act.compare(state.compared === name ? null : name),
  });
  const reduction = `${slice.optimal === false ? "≈ " : ""}${slice.reduction.toFixed(2)} %`;
  const cells = [slice.places.length, slice.transitions.length, reduction, preserved, compare];
  return element("tr", { className: shown ? "shown" : "" }, head, ...cells.map((cell) => element("td", {}, cell)));
}

function showDetails(state, act) {
  const slice = sliceOf(state, state.shown);
  $("details").hidden = !slice;
  if (!slice) return;
  const about = state.setup.algorithms.find(({ name }) => name === slice.algorithm);
  const unproved = slice.optimal === false ? ` Not proved optimal (${slice.reason}); the lower bound is ${slice.lower_bound}.` : "";
  $("title").textContent = about.title;
  $("about").textContent = (about.summary && `Keeps ${about.summary}.`) + unproved;
  $("command").textContent = slice.command;
  refill($("properties"), slice.properties ?? {}, () =>
    Object.entries(slice.properties ?? {}).map(([property, change]) =>
      element("span", { className: ["kept", "unknown"].includes(change) ? "" : "differs" }, `${property} ${change}`),
    ),
  );
  const witness = slice.indices.witness ?? [];
  const step = state.step ?? 0;
  $("witness-panel").hidden = !witness.length;
  $("step").textContent = `step ${step} of ${witness.length}`;
  const first = Math.max(0, step - MOST_CHIPS / 2);
  refill($("witness"), [state.run, slice.algorithm, step], () =>
    witness.slice(first, first + MOST_CHIPS).map((transition, offset) => {
      const number = first + offset + 1;
      const properties = { className: number < step ? "done" : "", ariaCurrent: number === step ? "step" : null, onclick: () => act.step(number) };
      return element("button", properties, label(state.net.transitions[transition]));
    }),
  );
}

function showGame(state, act) {
  const { net, played, game } = state;
  const name = (transition) => label(net.transitions[transition]);
  refill($("enabled"), [net.key, game.enabled], () => [
    ...game.enabled.slice(0, MOST_CHIPS).map((transition) => element("button", { onclick: () => act.fire(transition) }, `▸ ${name(transition)}`)),
    ...more(game.enabled),
  ]);
  const run = played.length ? `Run: ${played.length > 40 ? "… " : ""}${played.slice(-40).map(name).join(" → ")}` : "Click a transition to fire it.";
  $("played").textContent = game.enabled.length ? run : `${played.length ? `${run}. ` : ""}Nothing can fire.`;
  $("random").disabled = !game.enabled.length;
  $("undo").disabled = $("reset").disabled = !played.length;
  $("slice-run").disabled = $("slice-here").disabled = !played.length || !state.criterion.length;
}

function showLegend(state) {
  const [shown, compared] = [state.shown, state.compared].map((name) => sliceOf(state, name)?.algorithm);
  const pair = shown && compared;
  const entries = [
    ["criterion", "criterion"],
    pair && ["both", "in both slices"],
    shown && ["kept", pair ? `only in ${shown}` : `in the ${shown} slice`],
    pair && ["other", `only in ${compared}`],
    shown && ["dropped", "sliced away"],
    ["enabled", "can fire"],
    state.step && ["fired", "just fired"],
  ].filter(Boolean);
  refill($("legend"), entries, () => entries.map(([className, text]) => element("li", { className }, text)));
}

/** The nodes whose id or name holds the text, exact matches first. */
export function showMatches(net, text, pick) {
  const wanted = text.trim().toLowerCase();
  const found = [];
  for (const [kind, nodes] of wanted && net ? [["p", net.places], ["t", net.transitions]] : []) {
    nodes.forEach((node, index) => {
      const texts = [node.id, label(node)].map((each) => each.toLowerCase());
      if (texts.includes(wanted)) found.unshift([kind + index, node]);
      else if (found.length < 12 && texts.some((each) => each.includes(wanted))) found.push([kind + index, node]);
    });
  }
  const item = ([key, node]) => element("li", {}, element("button", { onclick: () => pick(key) }, `${key[0] === "p" ? "○" : "□"} ${label(node)}`));
  $("matches").replaceChildren(...found.slice(0, 12).map(item));
}
