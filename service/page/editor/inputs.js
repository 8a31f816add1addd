// The kinds of input. Each is `{control, show(value), read()}`, and `read` throws if the text means nothing.
// Reading `undefined` leaves the field to its default.

import { el, labelled, select } from "../common/dom.js";
import { parseNumber } from "../common/numbers.js";
import { readPolygons, readTable, writePolygons, writeTable } from "./tables.js";

function typed(control, format, parse) {
  return {
    control,
    show: (value) => (control.value = value === undefined ? "" : format(value)),
    read: () => (control.value.trim() ? parse(control.value) : undefined),
  };
}

function line(attributes = {}) {
  return el("input", { type: "text", autocomplete: "off", spellcheck: "false", ...attributes });
}

export function text(placeholder) {
  return typed(line({ placeholder }), (value) => value ?? "", String);
}

export function number(placeholder) {
  return typed(line({ placeholder }), (value) => value ?? "", parseNumber);
}

/** A number, or "off" for a constraint that has a default. */
export function limit(placeholder) {
  const parse = (words) => (words.trim().toLowerCase() === "off" ? null : parseNumber(words));
  return typed(line({ placeholder }), (value) => value ?? "off", parse);
}

export function words(placeholder) {
  const parse = (list) =>
    list
      .split(",")
      .map((word) => word.trim())
      .filter(Boolean);
  return typed(line({ placeholder }), (value) => [value ?? []].flat().join(", "), parse);
}

/** `taskOf` gives the task, or `untimed` for a function without crank angles. That decides what the columns are. */
export function targets(taskOf) {
  const control = el("textarea", { rows: 5, spellcheck: "false", wrap: "off" });
  return {
    control,
    show(value) {
      control.placeholder =
        { function: "crank, output", untimed: "order, output", motion: "x, y, orientation" }[taskOf()] ?? "x, y";
      control.value = writeTable(value, taskOf());
    },
    read: () => readTable(control.value, taskOf()),
  };
}

export function polygons() {
  return typed(el("textarea", { rows: 4, spellcheck: "false", placeholder: "x, y" }), writePolygons, readPolygons);
}

export function json() {
  const control = el("textarea", { rows: 14, spellcheck: "false" });
  const pairOnOneLine = /\[\n\s*([-+.\de]+),\n\s*([-+.\de]+)\n\s*\]/g;
  return {
    control,
    show: (value) => (control.value = JSON.stringify(value, null, 2).replace(pairOnOneLine, "[$1, $2]")),
    read: () => JSON.parse(control.value),
  };
}

/** The first choice is the default. */
export function choice(choices) {
  const control = select(choices);
  return {
    control,
    show: (value) => (control.value = value ?? control.options[0].value),
    read: () => control.value || undefined,
  };
}

/** Any number of the choices. */
export function several(choices) {
  const boxes = Object.keys(choices).map((value) => el("input", { type: "checkbox", value }));
  return {
    control: el(
      "div",
      { class: "columns", role: "group" },
      boxes.map((box) => labelled(choices[box.value], box)),
    ),
    show(value) {
      for (const box of boxes) box.checked = [value].flat().includes(box.value);
    },
    read: () => boxes.filter((box) => box.checked).map((box) => box.value),
  };
}

export function flag() {
  const control = el("input", { type: "checkbox" });
  return { control, show: (value) => (control.checked = Boolean(value)), read: () => control.checked };
}

/** A blank bound is open, or else takes its value from `widest`. */
export function range(widest = [null, null]) {
  return together(
    ["from", "to"],
    (value) => value,
    (values) => values.map((value, side) => value ?? widest[side]),
  );
}

export function numberOrRange() {
  const gather = ([low, high]) => (low === null || high === null || low === high ? (low ?? high) : [low, high]);
  return together(["from", "to"], (value) => [value].flat(), gather);
}

export function vector() {
  return together(
    ["x", "y"],
    (value) => value,
    (values) => values.map((value) => value ?? 0),
  );
}

export function box() {
  return together(
    ["x from", "x to", "y from", "y to"],
    ({ x, y }) => [x, y].flat(),
    (values) => ({ x: values.slice(0, 2), y: values.slice(2) }),
  );
}

function together(names, spread, gather) {
  const parts = names.map((name) => line({ placeholder: name, "aria-label": name }));
  return {
    control: el("div", { class: "together", role: "group" }, parts),
    show: (value) => {
      for (const [index, part] of parts.entries()) part.value = value == null ? "" : (spread(value)[index] ?? "");
    },
    read() {
      const bounds = parts.map((part) => (part.value.trim() ? parseNumber(part.value) : null));
      return bounds.some((bound) => bound !== null) ? gather(bounds) : undefined;
    },
  };
}
