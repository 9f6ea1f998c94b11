// The server's sentences point to the command line's flags. The page has controls for the same.

/** @type {[RegExp, string][]} */
const HINTS = [
  [/--format same/g, "“as opened”"],
  [/ \(--net picks one\)/, "; the list at the top picks another"],
  [/--marking P=1 puts one in P/, "Edit can give a place one"],
  [/give it as the end: --final .*/, "play to it and press “End here”"],
  [/--fair '([^']*)'/g, "`fair $1`"],
  [/--fair (weak|strong)/g, "`fair $1`"],
  [/`pnslice check` says why/, "the findings say why"],
  [/^the sequence does not fire: step \d+ \((".*?")\) cannot fire/, "$1 cannot fire"],
  [/^the formula: line 1: |^requirements: /, ""],
];

/** @param {string} text */
export const forThePage = (text) => HINTS.reduce((text, [flag, control]) => text.replace(flag, control), text);
