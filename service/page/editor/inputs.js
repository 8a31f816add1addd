// The kinds of input. Each is `{control, show(value), read()}`, and `read` throws if the text means nothing.
// Reading `undefined` leaves the field to its default.

import { el, select } from "../common/dom.js";
import { isPoint } from "../drawing/geometry.js";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

function parseNumber(text) {
  const plain = text.trim().replace("−", "-");
  if (NUMBER.test(plain) && Number.isFinite(Number(plain))) return Number(plain);
  throw new Error(`“${text.slice(0, 30)}” is not a number${text.includes(",") ? ". Use a decimal point" : ""}`);
}

function parseNumbers(text) {
  return text
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map(parseNumber);
}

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

export function numbers(placeholder) {
  return typed(line({ placeholder }), (value) => [value ?? []].flat().join(", "), parseNumbers);
}

export function words(placeholder) {
  const parse = (list) =>
    list
      .split(",")
      .map((word) => word.trim())
      .filter(Boolean);
  return typed(line({ placeholder }), (value) => [value ?? []].flat().join(", "), parse);
}

export function points() {
  const control = el("textarea", { rows: 5, spellcheck: "false", placeholder: "x, y" });
  const parseLine = (row, index) => {
    if (!row.trim()) return [];
    try {
      const point = parseNumbers(row);
      if (!isPoint(point)) throw new Error("give two numbers, x and y");
      return [point];
    } catch (error) {
      throw new Error(`Line ${index + 1}: ${error.message}`);
    }
  };
  return {
    control,
    show: (value) => (control.value = value.map((point) => point.join(", ")).join("\n")),
    read: () => control.value.split("\n").flatMap(parseLine),
  };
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

export function flag() {
  const control = el("input", { type: "checkbox" });
  return { control, show: (value) => (control.checked = Boolean(value)), read: () => control.checked };
}

export function range() {
  return together(
    ["from", "to"],
    (value) => value,
    (values) => values,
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
      for (const [index, part] of parts.entries()) part.value = (value && spread(value)[index]) ?? "";
    },
    read() {
      const bounds = parts.map((part) => (part.value.trim() ? parseNumber(part.value) : null));
      return bounds.some((bound) => bound !== null) ? gather(bounds) : undefined;
    },
  };
}
