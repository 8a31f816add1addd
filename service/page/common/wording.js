// The service names fields as a request does. The page says the same in the words of its own forms.

import { FIELDS } from "./fields.js";
import { inWords, sentence } from "./format.js";

export const LABELS = {
  ...Object.fromEntries(Object.entries(FIELDS.constraints).map(([name, { label }]) => [name, label])),
  time_ratio: "Time ratio",
  swing_deg: "Swing",
  orientation_weight: "Worth of one degree",
  orientations_deg: "Orientations",
  output_angles_deg: "Output",
  output_travels: "Output",
  crank_angles_deg: "Crank angles",
  time_limit_s: "Time limit",
  pin_diameter: "Pin diameter",
  link_width: "Link width",
  spacer_diameter: "Spacer diameter",
  scale_by: "Scale by",
};
const WHOLE_DOCUMENTS = ["", "body", "problem", "links", "slides", "joints", "design", "set"];

/** A field's name or dotted path, as the page labels it. */
export function labelOf(path) {
  const [, name, index] = path.match(/([^.[]*)(?:\[(\d+)\])?$/) ?? [path, path];
  if (name === "keep_out" && index) return `Obstacle ${Number(index) + 1}`;
  if (/(^|\.)lengths\./.test(path)) return `${inWords(name)} length`;
  return Object.hasOwn(LABELS, name) ? LABELS[name] : inWords(name);
}

/** `fields` are those that the service says its sentence speaks of. Each is shown by its label. */
export function inPageWords(message, fields = []) {
  const longestFirst = fields.toSorted((one, other) => other.length - one.length);
  const labelled = longestFirst.reduce((text, field) => text.replace(field, `“${labelOf(field)}”`), message);
  return sentence(labelled.replaceAll("_", " "));
}

/** One of a refusal's errors. */
export function explainField({ field, message, fields }) {
  const text = inPageWords(message, fields);
  return WHOLE_DOCUMENTS.includes(field.split(".").at(-1)) ? text : `${labelOf(field)}: ${lowered(text)}`;
}

export function explain(error) {
  return error.errors?.length ? error.errors.map(explainField).join("\n") : error.message;
}

const lowered = (text) => text.charAt(0).toLowerCase() + text.slice(1);
