// What the server works out in the background. Each fetch is dropped at the moment that the state
// asks for another, so none is ever shown beside a net or a question that it is not about.

import * as api from "../api.js";
import { answer, compared, focus, kindOf, members, order, reduced, shown, view, wholeSvg } from "./derived.js";
import { gist } from "./drafts.js";

/**
 * @template T
 * @typedef {object} Loader
 * @property {unknown} gist What the value depends on.
 * @property {unknown} [more] What makes it worth asking again, while the old value stays on show.
 * @property {(put: (value: T) => void, signal: AbortSignal) => Promise<void>} load
 */

/** The net, but for where its nodes are drawn. @param {State} state */
const netGist = ({ work, net }) => (work.drafts.length ? gist(work.drafts[work.at]) : (work.version ?? net.key));

/** @template T @param {unknown} gist @param {() => Promise<T>} ask @returns {Loader<T>} */
const once = (gist, ask) => ({ gist, load: async (put) => put(await ask()) });

/** @param {State} state @param {Order | null} asked @returns {Loader<Answer> | null} */
function running(state, asked) {
  if (!asked) return null;
  /** @type {Loader<Answer>["load"]} */
  const load = async (put, signal) => {
    const { key: run } = await api.start(state.net.key, asked);
    for (let delay = 15; !signal.aborted; delay = Math.min(2 * delay, 300)) {
      const status = await api.status(run);
      put({ ...status, run, slices: status.slices.sort((a, b) => a.algorithm.localeCompare(b.algorithm)) });
      if (!status.running) return;
      await new Promise((resolve) => setTimeout(resolve, delay));
    }
    await api.cancel(run);
  };
  return { gist: [netGist(state), asked, state.round], more: state.net.key, load };
}

/** The fetches that run unasked, and that the user may stop. */
export const CHECKS = ["findings", "requirements", "properties"];

/** @template T @param {State} state @param {unknown} more @param {(signal: AbortSignal) => Promise<T>} ask @returns {Loader<T> | null} */
const checking = (state, more, ask) =>
  state.net.transitions.length
    ? { gist: netGist(state), more, load: async (put, signal) => put(await ask(signal)) }
    : null;

/** A fetch may use the values of those above it. @type {{[Name in keyof Fetches]: (state: State) => Loader<Fetches[Name]> | null}} */
const LOADERS = {
  findings: (state) => checking(state, null, (signal) => api.check(state.net.key, null, signal)),
  requirements(state) {
    const text = state.work.requirements;
    return /^\s*[^#\s]/m.test(text) ? checking(state, text, (signal) => api.check(state.net.key, text, signal)) : null;
  },
  properties: (state) =>
    state.showsProperties ? checking(state, null, (signal) => api.properties(state.net.key, signal)) : null,
  answer: (state) => running(state, order(state)),
  reduction(state) {
    const asked = order(state);
    return running(
      state,
      asked && view(state) === "reduced" ? { ...asked, sequence: null, reduce: state.level } : null,
    );
  },
  drawing(state) {
    const nodes = view(state) === "net" && focus(state);
    if (nodes) return once([state.net.key, nodes], () => api.picture(state.net.key, nodes));
    const [isReduced, isInContext] = [view(state) === "reduced", view(state) === "net" && !wholeSvg(state)];
    const [row, of] = isReduced
      ? [reduced(state), state.found.reduction]
      : [view(state) === "slice" || isInContext ? shown(state) : null, state.found.answer];
    const run = of?.value?.run;
    if (!row?.drawable || !run) return null;
    const wanted = {
      format: "svg",
      context: String(isInContext),
      with: (!isReduced && compared(state)?.algorithm) || "",
    };
    const fetch = async () => (await api.sliceFile(run, row.algorithm, wanted)).text();
    return { ...once([of.gist, row.algorithm, row.places, row.transitions, wanted], fetch), more: run };
  },
  because(state) {
    const [row, run, { picked }] = [shown(state), answer(state)?.run, state];
    if (state.mode !== "why" || view(state) === "reduced" || !row || !run || !picked) return null;
    const nodes = members(state, picked);
    return nodes.length
      ? once([run, row.algorithm, picked], () => api.why(run, row.algorithm, { [kindOf(picked)]: nodes }))
      : null;
  },
  netGraph: (state) =>
    view(state) === "graphs"
      ? once([netGist(state), state.from], () => api.graph(state.net.key, state.from, null))
      : null,
  sliceGraph(state) {
    const slice = view(state) === "graphs" && shown(state)?.indices;
    return slice ? once([netGist(state), state.from, slice], () => api.graph(state.net.key, state.from, slice)) : null;
  },
};

/** @type {Map<string, AbortController>} */
const underway = new Map();

/**
 * Starts what a state asks for, and gives it without the fetches that it no longer asks for.
 * @param {State} state
 * @param {(name: keyof Fetches, result: {value: unknown} | {failure: Error}) => void} deliver
 */
export function refresh(state, deliver) {
  for (const name of /** @type {(keyof Fetches)[]} */ (Object.keys(LOADERS))) {
    const old = state.found[name];
    const isStopped = state.hasStoppedChecks && CHECKS.includes(name) && (!old || old.isPending);
    const loader = isStopped ? null : LOADERS[name](state);
    const gist = JSON.stringify(loader?.gist);
    const key = loader ? JSON.stringify([loader.more, state.losses]) + gist : undefined;
    if (key === old?.key) continue;
    underway.get(name)?.abort();
    const kept = gist === old?.gist ? old?.value : null;
    state = {
      ...state,
      found: { ...state.found, [name]: loader ? { key, gist, value: kept, error: null, isPending: true } : undefined },
    };
    if (name === "answer" && old && !kept) state.despiteProof = false;
    if (!loader) continue;
    const { signal } = /** @type {AbortController} */ (underway.set(name, new AbortController()).get(name));
    // An answer that still holds is not replaced by the first rows of its repetition.
    const put = (/** @type {unknown} */ value) =>
      signal.aborted || (kept && /** @type {Status} */ (value).running) || deliver(name, { value });
    loader.load(put, signal).catch((failure) => signal.aborted || deliver(name, { failure }));
  }
  return state;
}
