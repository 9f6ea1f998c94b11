// The table of algorithms, and the details of the slice or reduced net on show.

import { choose, compare, setLevel } from "../actions/asking.js";
import { saveSlice } from "../actions/files.js";
import { $, element, input, refill, say, select, tell } from "../dom.js";
import { answer, clue, compared, isEdited, order, proof, reduced, shown, view } from "../model/derived.js";

/** @param {State} state */
export function showSlices(state) {
  const [status, isReduced] = [answer(state), view(state) === "reduced"];
  const rows = status?.slices.filter((row) => row.status !== "unsupported") ?? [];
  const declined = status?.slices.filter((row) => row.status === "unsupported") ?? [];
  $("results").hidden = !status?.slices.length || isReduced;
  $("remark").textContent = status?.remark ?? "";
  const key = [
    rows.map((row) => [row.algorithm, row.status, row.reason, row.indices, row.properties]),
    shown(state)?.algorithm,
    compared(state)?.algorithm,
    Boolean(clue(state)),
  ];
  refill($("rows"), key, () => rows.map((row) => line(row, state)));
  $("declined").hidden = !declined.length;
  refill(
    $("declined"),
    declined.map((row) => [row.algorithm, row.reason]),
    () => [
      element("summary", {}, `Not for this question: ${declined.map((row) => row.algorithm).join(", ")}`),
      ...declined.map((row) => element("p", {}, `${row.algorithm}: ${row.reason}`)),
    ],
  );

  const reduction = state.found.reduction;
  $("reducing").hidden = !isReduced || !reduction;
  // A formula may need more than the level that was picked.
  select("level").value = reduced(state)?.level ?? state.level;
  const unfair = reduced(state) && order(state)?.fair?.length ? " It keeps only the verdict without fairness." : "";
  const question = reduced(state)?.question;
  const rewritten = question ? ` In it, the question is whether \`${question}\` can be reached.` : "";
  say($("reduced"), reduction?.error ?? (reduction?.value?.answer ?? "Reducing…") + rewritten + unfair);
  // A reduced net is no part of the file that was opened.
  const format = select("slice-format");
  for (const option of format.options) option.disabled = isReduced && option.value === "same";
  if (format.selectedOptions[0]?.disabled) format.value = "pnml";
  $("context-label").hidden = isReduced;
  showDetails(state, isReduced ? reduced(state) : shown(state));
}

/** @param {Row} row @param {State} state */
function line(row, state) {
  const [name, isSlice] = [row.algorithm, row.status === "ok"];
  const isShown = !clue(state) && row === (shown(state) ?? proof(state));
  const radio = element("input", {
    type: "radio",
    name: "shown",
    checked: isShown,
    disabled: !isSlice && !row.never,
    onchange: () => choose(isSlice ? name : null),
  });
  const head = element("th", { scope: "row" }, element("label", {}, radio, ` ${name}`));
  const className = isShown ? "shown" : "";
  if (!isSlice)
    return element(
      "tr",
      { className },
      head,
      element(
        "td",
        { colSpan: 5, className: row.never ? "proof" : "quiet" },
        row.never ? "proves that it never happens" : `${row.status.replace("_", " ")}: ${row.reason}`,
      ),
    );
  const changes = Object.values(row.properties ?? {});
  const alike = changes.length
    ? `${changes.includes("unknown") ? "≥ " : ""}${changes.filter((change) => change === "kept").length} of ${changes.length}`
    : "–";
  const isCompared = row === compared(state);
  const box = element("input", {
    type: "checkbox",
    checked: isCompared,
    disabled: isShown || !shown(state),
    ariaLabel: `Compare with ${name}`,
    onchange: () => compare(isCompared ? null : name),
  });
  const cells = [
    String(row.places.length),
    String(row.transitions.length),
    `${row.optimal === false ? "≈ " : ""}${row.reduction?.toFixed(2)} %`,
    alike,
    box,
  ];
  return element("tr", { className }, head, ...cells.map((cell) => element("td", {}, cell)));
}

/** @param {State} state @param {Row | null} row */
function showDetails(state, row) {
  $("details").hidden = !row;
  if (!row) return;
  const about = state.setup.algorithms.find(({ name }) => name === row.algorithm);
  const unproved =
    row.optimal === false ? ` Not proved optimal (${row.reason}); the lower bound is ${row.lower_bound}.` : "";
  $("title").textContent = about?.title ?? (row.captions ? "The reduced net" : "The slice of that run");
  $("about").textContent = (about?.summary ? `Keeps ${about.summary}.` : "") + unproved;
  $("command").textContent = row.command;
  $("edited").hidden = !isEdited(state.work);
  say($("losses"), row.captions ? "" : state.net.losses[select("slice-format").value]);
  $("properties").hidden = !Object.keys(row.values).length;
  refill($("values"), [row.values, row.properties], () =>
    Object.entries(row.values).map(([property, values]) => {
      const className = ["kept", "unknown"].includes(row.properties?.[property] ?? "") ? "" : "differs";
      return element(
        "tr",
        { className },
        element("th", { scope: "row" }, property),
        ...values.map((value) => element("td", {}, value)),
      );
    }),
  );
}

$("level").onchange = () => setLevel(select("level").value);
$("download").onclick = () => saveSlice(select("slice-format").value, input("context").checked);
// Browsers offer the clipboard only on localhost and over HTTPS.
$("copy").onclick = async () => {
  try {
    await navigator.clipboard.writeText($("command").textContent ?? "");
    tell("The command is copied.");
  } catch {
    getSelection()?.selectAllChildren($("command"));
    tell("The command is selected; Ctrl-C copies it.");
  }
};
