// The question in the URL. It goes by ids, so it holds for a file that has changed.

import { tell } from "../dom.js";
import { byIds, isEdited, played } from "./derived.js";
import { latestId } from "./storage.js";

/** A longer run would make the address too long for some browsers. */
const MOST_STEPS = 10_000;
/** @type {View[]} */
const VIEWS = ["net", "slice", "reduced", "graphs", "list"];
/** @type {Mode[]} */
const MODES = ["ask", "play", "why", "edit"];
/** @type {ClueList[]} */
const LISTS = ["findings", "requirements", "properties"];

export const current = () => new URLSearchParams(location.hash.slice(1));

/** The part that Back returns to: the net and the question. @param {State} state */
function essentials({ work, net, question, from, sequence }) {
  const address = new URLSearchParams({ net: work.source, work: work.id });
  // Without its steps it would be another question.
  if (Math.max(from.length, sequence?.length ?? 0) > MOST_STEPS) return address;
  for (const id of question.places) address.append("place", id);
  if (question.reach) address.set("reach", question.reach);
  if (question.fire) address.set("fire", question.fire);
  if (question.stuck) address.set("stuck", "1");
  if (question.fair) address.set("fair", question.fair);
  addSteps(address, "from", net, from);
  addSteps(address, "trace", net, sequence ?? []);
  return address;
}

/** @param {URLSearchParams} address @param {string} name @param {Net} net @param {number[]} steps */
function addSteps(address, name, net, steps) {
  for (const step of steps.length <= MOST_STEPS ? steps : []) address.append(name, net.transitions[step].id);
}

/** @param {State} state */
export function of(state) {
  const address = essentials(state);
  addSteps(address, "step", state.net, state.at <= MOST_STEPS ? played(state) : state.from);
  const { chosen: show, compared: compare, view, level, unfolded } = state;
  const choices = {
    show,
    compare,
    view,
    keep: view === "reduced" && level,
    unfolded: unfolded && "1",
    edited: isEdited(state.work) && "1",
    mode: state.mode !== "ask" && state.mode,
    despite: state.despiteProof && "1",
    clue: state.clue && `${state.clue.list} ${state.clue.key}`,
  };
  for (const [name, value] of Object.entries(choices)) if (value) address.set(name, value);
  return address;
}

/** @param {State} state @param {State | null} before It is null if the browser has moved in its history itself. */
export function write(state, before) {
  const hash = `#${of(state)}`;
  if (hash === location.hash) return;
  const isNewQuestion =
    before && before.work.drafts === state.work.drafts && String(essentials(before)) !== String(essentials(state));
  const isNewNet = before && latestId(before.work.id) !== state.work.id;
  history[isNewQuestion || isNewNet ? "pushState" : "replaceState"](null, "", hash);
}

/** What an address asks of a net. @param {URLSearchParams} address @param {Net} net */
export function read(address, net) {
  const steps = (/** @type {string} */ name) => {
    const ids = address.getAll(name);
    const unknown = ids.findIndex((id) => !byIds(net, "transitions", [id]).length);
    if (unknown >= 0) tell(`This net has no transition “${ids[unknown]}”, so the steps end before it.`, "error");
    return byIds(net, "transitions", unknown < 0 ? ids : ids.slice(0, unknown));
  };
  const list = LISTS.find((each) => address.get("clue")?.startsWith(`${each} `));
  const [run, trace] = [steps("step"), steps("trace")];
  return {
    question: {
      places: address.getAll("place"),
      reach: address.get("reach") ?? "",
      fire: address.get("fire") ?? "",
      stuck: address.has("stuck"),
      fair: address.get("fair") ?? "",
    },
    clue: list ? { list, key: address.get("clue")?.slice(list.length + 1) ?? "" } : null,
    mode: MODES.find((mode) => mode === address.get("mode")) ?? "ask",
    despiteProof: address.has("despite"),
    from: steps("from"),
    sequence: trace.length ? trace : null,
    run,
    at: run.length,
    chosen: address.get("show"),
    compared: address.get("compare"),
    view: VIEWS.find((view) => view === address.get("view")) ?? null,
    level: address.get("keep") ?? "markings",
    unfolded: address.has("unfolded"),
  };
}
