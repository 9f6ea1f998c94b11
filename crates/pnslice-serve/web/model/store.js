// The page's one state. Changes are made one after another, and each is shown whole or not at all.

import * as api from "../api.js";
import { tell } from "../dom.js";
import * as address from "./address.js";
import { played, startsWith } from "./derived.js";
import { CHECKS, refresh } from "./fetches.js";
import { reopen } from "./opening.js";
import * as storage from "./storage.js";

/** The server may lose a net again at once, if it has no room. */
const PAUSE_BETWEEN_RECOVERIES = 1000;

/** @type {State | null} */
let state = null;
/** @type {(state: State) => void} */
let render = () => {};
let queue = Promise.resolve();
let waiting = 0;
let lastRecovery = 0;

export const current = () => state;
export const onChange = (/** @type {typeof render} */ draw) => (render = draw);

/** Whether a change is still waiting for its turn, or for the server. */
export const isChanging = () => waiting > 0;

/** Lets assistive tools, and tests, tell when the page has caught up. The checks tell that by themselves. */
function showBusy() {
  const isOpen = (/** @type {[string, Fetched<unknown> | undefined]} */ [name, it]) =>
    !CHECKS.includes(name) && (it?.isPending || /** @type {Status | undefined} */ (it?.value)?.running);
  document.body.ariaBusy = String(waiting > 0 || Object.entries(state?.found ?? {}).some(isOpen));
}

/** @param {State} next */
function show(next) {
  state = refresh(next, deliver);
  render(state);
  showBusy();
}

/** @type {Parameters<typeof refresh>[1]} */
function deliver(name, result) {
  if (!state) return;
  if (
    "failure" in result &&
    result.failure instanceof api.Lost &&
    Date.now() - lastRecovery > PAUSE_BETWEEN_RECOVERIES
  ) {
    lastRecovery = Date.now();
    return void change(recovered);
  }
  const outcome = "failure" in result ? { value: null, error: result.failure.message } : result;
  show({ ...state, found: { ...state.found, [name]: { ...state.found[name], ...outcome, isPending: false } } });
}

/** @param {State} old @returns {Promise<State>} */
async function recovered(old) {
  const again = await reopen(old.work);
  // A served file may have changed meanwhile, and following it is another action's job.
  return again.base.startsWith("first") && again.base !== old.base
    ? old
    : { ...old, ...again, work: old.work, losses: old.losses + 1 };
}

/** Makes the marking that of the steps, and stores the work. @param {State} next @param {State | null} old @returns {Promise<State>} */
async function settled(next, old) {
  const steps = played(next);
  const isSameRun = old?.net === next.net && old.at === next.at && startsWith(old.run, steps);
  const needsStoring =
    next.work !== old?.work &&
    (next.work.bytes || next.work.drafts.length > 1 || next.work.requirements || old?.work.requirements);
  const unstored = () => (tell("This browser cannot store your work, so a reload would lose it.", "error"), next.work);
  const [moment, work] = await Promise.all([
    isSameRun || old?.moment !== next.moment ? next.moment : api.play(next.net.key, steps),
    needsStoring ? storage.store(next.work).catch(unstored) : next.work,
  ]);
  // A question about a marking ends once the game has been taken back past that marking.
  const from = startsWith(steps, next.from) ? next.from : [];
  return { ...next, work, moment, from };
}

/**
 * Puts another state in place of the present one, if there is one.
 * @param {(old: State | null) => State | null | Promise<State | null>} make
 * @param {boolean} isHistory Whether the browser has moved to its address already.
 */
export function replace(make, isHistory = false) {
  const attempt = async (/** @type {State | null} */ old) => {
    const next = await make(old);
    return next && next !== state ? settled(next, old) : null;
  };
  const work = async () => {
    const old = state;
    const next = await attempt(old).catch(async (error) => {
      if (!(error instanceof api.Lost) || !old) throw error;
      return attempt(await recovered(old));
    });
    if (!next) return;
    // Answers to fetches have gone on arriving meanwhile.
    show({ ...next, found: state?.found ?? {} });
    address.write(next, isHistory ? null : old);
  };
  const fail = (/** @type {Error} */ error) => {
    tell(error.message, "error");
    if (state) show(state);
  };
  waiting += 1;
  showBusy();
  queue = queue
    .then(work)
    .catch(fail)
    .finally(() => ((waiting -= 1), showBusy()));
  return queue;
}

/** Changes some of the state. @param {(old: State) => Partial<State> | null | Promise<Partial<State> | null>} make */
export const change = (make) =>
  replace(async (old) => {
    const part = old && (await make(old));
    return part && { ...old, ...part };
  });
