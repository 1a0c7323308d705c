// Keeps options that contradict each other out of a draft. The daemon lists the pairs.

import { isOn } from "./fields.js";
import { state } from "./state.js";

const keyOf = (side) => side.split(/[=>]/)[0];

// A side is KEY for any value, KEY=VALUE, KEY=*ENDING, or KEY>0.
function holds(side, options) {
  const value = options[keyOf(side)]?.toLowerCase();
  const [, sign, wanted] = side.split(/([=>])/);
  if (!value || !sign) {
    return Boolean(value);
  }
  if (sign === ">") {
    return parseFloat(value) > Number(wanted);
  }
  if (wanted === "on" || wanted === "off") {
    return isOn(value) === isOn(wanted);
  }
  return wanted.startsWith("*") ? value.endsWith(wanted.slice(1)) : value === wanted;
}

// Of two options that contradict each other, the one among `changes` stays, or else the stronger.
export function withoutContradictions(options, changes = {}) {
  const kept = { ...options };
  for (const { stronger, weaker } of state.tables.contradictions) {
    if (holds(stronger, kept) && holds(weaker, kept)) {
      delete kept[keyOf(keyOf(weaker) in changes ? stronger : weaker)];
    }
  }
  return kept;
}
