// The node that was picked: why it is in the slice, or what it stands for in the reduced net.

import { $, element, prose, refill, say, scrollTo } from "../dom.js";
import { KINDS, keyOf, kindOf, label, lit, members, proof, reduced, shown, view } from "../model/derived.js";

const MOST_ORIGINS = 200;

/** @param {State} state */
function withoutSlice(state) {
  const key = state.picked;
  if (!key || !proof(state)) return "No slice is on show.";
  const isNamed = kindOf(key) === "places" && members(state, key).some((place) => lit(state).places.includes(place));
  return `There is no slice, since it never happens. The reason above ${isNamed ? "rests on" : "does not name"} \`${label(state, key)}\`.`;
}

/** @param {State} state */
function showWhy(state) {
  const { because } = state.found;
  $("why").hidden = state.mode !== "why" || !state.picked || view(state) === "reduced";
  say(
    $("because"),
    because
      ? (because.error ?? because.value?.answer)
      : shown(state)
        ? "It has no binding, so no slice has it."
        : withoutSlice(state),
  );
  const links = because?.value?.links ?? [];
  refill($("links"), links, () => links.map((link) => element("li", {}, ...prose(link))));
}

/** @param {State} state */
function showOrigins(state) {
  const row = view(state) === "reduced" ? reduced(state) : null;
  const chosen = state.picked;
  const keys = row
    ? KINDS.flatMap((kind) => row[kind].map((_, at) => keyOf(kind, at, "r"))).filter(
        (key, at) => at < MOST_ORIGINS || key === chosen,
      )
    : [];
  const lines = keys.map((key) => ({
    key,
    name: label(state, key),
    origins: members(state, key).map((index) => label(state, keyOf(kindOf(key), index))),
  }));
  refill($("origins"), [lines, chosen], () =>
    lines.map(({ key, name, origins }) => {
      const head = element("th", { scope: "row" }, `${kindOf(key) === "places" ? "○" : "□"} ${name}`);
      return element(
        "tr",
        { className: key === chosen ? "shown" : "" },
        head,
        element("td", {}, origins.join(", ") || "nothing of the net"),
      );
    }),
  );
  if (chosen) scrollTo($("origins-box"), ".shown");
}

/** @param {State} state */
export function showSelection(state) {
  showWhy(state);
  showOrigins(state);
}
