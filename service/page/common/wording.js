// The service names fields as a request does. The page says the same in the words of its own forms.

import { inWords, sentence } from "./format.js";

export const LABELS = {
  full_rotation: "The crank turns fully",
  min_transmission_angle_deg: "Least transmission",
  max_length_ratio: "Greatest length ratio",
  max_length: "Greatest length",
  max_relative_length: "Length over pivot distance",
  max_detour: "Greatest detour",
  max_sensitivity: "Greatest sensitivity",
  round_to: "Round dimensions to",
  crank_shortest: "The crank is the shortest link",
  crank_sweep_deg: "Crank sweep",
  coupler_turn_deg: "Coupler turn",
  stackable: "The links can be stacked",
  pin_clearance: "Pin clearance",
  ground_pivots: "Ground pivots",
  keep_out: "Obstacles",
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

const NAME = /\b(?:(?:problem|constraints|search|timing|lengths|joints|links)\.)*[a-z][\w-]*(?:\[\d+\])?/g;
const PHRASES = [
  [/^(The constraint) ([a-z]+) /, (_, opening, name) => `${opening} “${labelOf(name)}” `],
  [/ To allow that, set it to \S+$/, ""],
  [/,? or turn it off with null/, ", or turn it off"],
  [/ \((?:[a-z_]+\.)?[a-z][\w-]*\)(?=[;.])/g, ""],
  [/\bnull\b/g, "off"],
  [/'([\w-]+)'/g, "$1"],
];

/** A field's name or dotted path, as the page labels it. */
export function labelOf(path) {
  const [, name, index] = path.match(/([^.[]*)(?:\[(\d+)\])?$/) ?? [path, path];
  if (name === "keep_out" && index) return `Obstacle ${Number(index) + 1}`;
  if (/(^|\.)lengths\./.test(path)) return `${inWords(name)} length`;
  return Object.hasOwn(LABELS, name) ? LABELS[name] : inWords(name);
}

export function inPageWords(message) {
  const plain = PHRASES.reduce((text, [phrase, replacement]) => text.replace(phrase, replacement), message);
  const translated = (name) => {
    const isField = name.includes(".") || Object.hasOwn(LABELS, name.split("[")[0]);
    return isField ? `“${labelOf(name)}”` : name.replaceAll("_", " ");
  };
  return sentence(plain.replace(NAME, translated));
}

/** One `{field, message}` of a refusal. */
export function explainField({ field, message }) {
  const isGeneral = /^(body|problem|links|slides|joints|design|set|)$/.test(
    field.replace(/^(problem\.mechanism|design)\./, ""),
  );
  return isGeneral ? inPageWords(message) : `${labelOf(field)}: ${inPageWords(message).replace(/^./, lowered)}`;
}

export function explain(error) {
  return error.errors?.length ? error.errors.map(explainField).join("\n") : error.message;
}

const lowered = (letter) => letter.toLowerCase();
