// Finding nodes by name: a few matches under the search field, or the whole list.

import { pick, search } from "../actions/asking.js";
import * as editing from "../actions/editing.js";
import { $, counted, element, input, refill } from "../dom.js";
import { KINDS, folded, keyOf, kindOf, label, ownLabels, view } from "../model/derived.js";
import { current } from "../model/store.js";
import { reveal } from "./canvas.js";
import { uidAt } from "./drawing.js";
import { looks } from "./looks.js";

const MOST_MATCHES = 12;
const MOST_LISTED = 300;

/** The keys of the nodes whose id or label holds the text, exact matches first, and how many there are. @param {State} state */
function matching(state) {
  const [wanted, coloured] = [state.search.trim().toLowerCase(), folded(state)];
  /** @type {Key[]} */
  const keys = [];
  let count = 0;
  for (const kind of KINDS) {
    (coloured?.labels[kind] ?? ownLabels(state.net, kind)).forEach((name, index) => {
      const texts = [name, coloured?.ids[kind][index] ?? state.net[kind][index].id].map((text) => text.toLowerCase());
      if (!texts.some((text) => text.includes(wanted))) return;
      count += 1;
      if (texts.includes(wanted)) keys.unshift(keyOf(kind, index, coloured ? "c" : ""));
      else if (keys.length < MOST_LISTED) keys.push(keyOf(kind, index, coloured ? "c" : ""));
    });
  }
  return { keys, count };
}

/** A large net is searched only when the text changes. @type {{key: string, found: ReturnType<typeof matching>} | null} */
let last = null;
const symbol = (/** @type {Key} */ key) => (kindOf(key) === "places" ? "○" : "□");

/** @param {State} state */
export function showList(state) {
  const isList = view(state) === "list";
  const isOpen = view(state) === "net" && state.search !== "";
  const key = JSON.stringify([state.net.key, state.unfolded, state.search]);
  if ((isList || isOpen) && last?.key !== key) last = { key, found: matching(state) };
  const { keys, count } = (isList || isOpen) && last ? last.found : { keys: [], count: 0 };
  $("list").hidden = !isList;
  $("search").hidden = Boolean(state.view) && !["net", "list"].includes(view(state));
  if (document.activeElement !== $("search")) input("search").value = state.search;

  const matches = isOpen ? keys.slice(0, MOST_MATCHES) : [];
  refill($("matches"), [key, matches], () =>
    matches.map((each) =>
      element("li", {}, element("button", { onclick: () => take(each) }, `${symbol(each)} ${label(state, each)}`)),
    ),
  );
  if (!isList) return;
  const { node } = looks(state);
  const rows = keys.map((each) => ({ key: each, text: label(state, each), ...node(each) }));
  const large = (folded(state) ?? state.net).svg ? "" : "This net is too large to draw; a slice of it may not be. ";
  $("listed").textContent =
    `${large}${counted(count, state.search ? "matching node" : "node")}${count > rows.length ? `, of which these are the first ${rows.length}` : ""}.`;
  refill($("nodes"), rows, () =>
    rows.map(({ key: each, text, classes, tokens, colours }) => {
      const holds = tokens && tokens !== "0" ? [element("b", {}, colours || tokens)] : [];
      return element(
        "li",
        {},
        element(
          "button",
          { className: ["node", ...classes].join(" "), onclick: () => pick(each) },
          `${symbol(each)} ${text}`,
          ...holds,
        ),
      );
    }),
  );
}

/** A node that is found comes into view, and counts as clicked. @param {Key} key */
function take(key) {
  input("search").value = "";
  $("search").focus();
  reveal(key);
  const state = current();
  if (state?.mode === "edit") editing.pick(uidAt(state, key));
  else pick(key);
  search("");
}

$("search").oninput = () => search(input("search").value);
$("search").addEventListener("keydown", async ({ key }) => {
  if (key !== "Enter") return;
  await search(input("search").value);
  const state = current();
  const first = state?.search && matching(state).keys[0];
  if (first) take(first);
});
