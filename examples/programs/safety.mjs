#!/usr/bin/env node
// Rakow's safety slicer for Node.js. It speaks the protocol itself, and needs no package.

import { createInterface } from "node:readline";

/** @typedef {{inputs: [number, number][], outputs: [number, number][]}} Transition */

/** @param {object} message */
const say = (message) => console.log(JSON.stringify(message));
/** @type {(arcs: [number, number][], place: number) => number} */
const weight = (arcs, place) => arcs.find((arc) => arc[0] === place)?.[1] ?? 0;

/** What changes the criterion, and what adds tokens to the inputs of that. @param {Transition[]} all @param {number[]} criterion */
function slice(all, criterion) {
  const [places, transitions] = [new Set(criterion), new Set()];
  // The loop also visits the places that are added on the way.
  for (const place of places) {
    all.forEach(({ inputs, outputs }, transition) => {
      const effect = weight(outputs, place) - weight(inputs, place);
      if (effect === 0 || (effect < 0 && !criterion.includes(place))) return;
      transitions.add(transition);
      for (const [input] of inputs) places.add(input);
    });
  }
  return { places: [...places], transitions: [...transitions] };
}

/** @type {Transition[]} */
let transitions = [];
for await (const line of createInterface({ input: process.stdin })) {
  const message = JSON.parse(line);
  if (message.type === "hello") {
    const algorithms = [{ name: "node_safety", promises: ["safety", "deterministic"] }];
    say({ type: "hello", protocol: "pnslice-slicer", version: 1, algorithms });
  } else if (message.type === "net") {
    transitions = message.transitions;
  } else if (message.type === "slice") {
    say({ type: "answer", id: message.id, status: "ok", ...slice(transitions, message.criterion) });
  }
}
