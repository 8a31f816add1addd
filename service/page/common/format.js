// Numbers, times and names as the page writes them.

import { FIELDS } from "./fields.js";

export const FAMILIES = { "four-bar": "Four-bar", "crank-slider": "Crank-slider", "slotted-link": "Slotted link" };
export const MECHANISMS = { ...FAMILIES, "six-bar": "Six-bar", "eight-bar": "Eight-bar", "ten-bar": "Ten-bar" };
export const MILLIMETRES = { mm: 1, cm: 10, m: 1000, in: 25.4 };
export const UNITS = Object.fromEntries(Object.keys(MILLIMETRES).map((unit) => [unit, unit]));
const NOTHING = "–";

export function number(value, digits = 4) {
  if (value == null) return NOTHING;
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e7)) return value.toExponential(Math.min(digits - 1, 2));
  return size === 0 || size >= 10 ** (digits - 1) ? String(Math.round(value)) : value.toPrecision(digits);
}

export function length(value, units, digits = 4) {
  return `${number(value, digits)}${units === "°" ? "" : " "}${units ?? ""}`.trim();
}

/** `text` for one of a design's errors, unless the design meets its targets to the last digits. */
export function unlessExact({ error }, text) {
  const passes = error.relative_rms < FIELDS.exact && (error.curve_max ?? 0) <= error.max;
  return passes && (error.max_orientation_deg ?? 0) < 360 * FIELDS.exact ? "exact" : text;
}

/** The name of a joint, a link, a length or a mechanism, as a label. */
export function inWords(name) {
  return capitalised(name.replaceAll("_", " ").replaceAll("-", " – "));
}

/** For a design's mechanism, or for any form of a problem's. */
export function mechanismName(mechanism) {
  if (Array.isArray(mechanism)) return mechanism.map(mechanismName).join(", ");
  if (typeof mechanism === "object" || mechanism === "custom") return "Own linkage";
  if (mechanism === "any") return "Any of four links";
  return MECHANISMS[mechanism] ?? capitalised(mechanism);
}

export function degrees(value) {
  return `${value.toFixed(1)}°`;
}

export function percent(share) {
  return share == null ? NOTHING : `${number(100 * share, 2)} %`;
}

export function count(value, noun = "") {
  return `${value.toLocaleString("en")} ${noun}${noun && value !== 1 ? "s" : ""}`.trim();
}

export function moment(time) {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });
}

export function duration(from, to) {
  if (!from || !to) return NOTHING;
  const seconds = (new Date(to) - new Date(from)) / 1000;
  return seconds < 120 ? `${seconds.toFixed(1)} s` : `${Math.round(seconds / 60)} min`;
}

export function capitalised(name) {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

export function sentence(text) {
  return capitalised(text) + (/[.?!]$/.test(text) ? "" : ".");
}

/** An unnamed job goes by what it asks for. */
export function jobName({ request }) {
  return request.name || taskSummary(request.problem);
}

export function campaignName(campaign) {
  return campaign.name || `Campaign ${campaign.id}`;
}

export function taskSummary({ task, points, closed, timing, swing_deg: swing, travel, units, ...outputs }) {
  if (task === "line") return "Straight line";
  if (task === "stroke") return `Stroke of ${swing ? `${swing}°` : `${travel} ${units ?? ""}`.trim()}`;
  if (task === "function" && outputs.mechanism === "lever" && outputs.output_angles_deg?.length === 2) {
    return `Lever that turns by ${rounded(outputs.output_angles_deg[1] - outputs.output_angles_deg[0])}°`;
  }
  if (task === "function")
    return `Function, ${count((outputs.output_angles_deg ?? outputs.output_travels).length, "value")}`;
  if (task === "motion") return `Motion, ${count(points.length, "pose")}`;
  const isTimed = timing && !(timing.crank_angles_deg ?? timing.input_values).includes(null);
  return `${closed ? "Closed" : "Open"} path, ${count(points.length, isTimed ? "timed point" : "point")}`;
}

/** The unit of a problem's misses: degrees for an output that turns, and else its unit of length. */
export function missUnit(problem) {
  return problem.swing_deg || problem.output_angles_deg ? "°" : problem.units;
}

/** Of a design's input: a torque if that turns. */
export function forceUnit({ input = "crank", links, slides, units }) {
  const turns = Array.isArray(input) || (input in links && !slides.some(({ joint }) => joint === input));
  return turns ? `N·${units ?? "unit"}` : "N";
}

/** One of a design's errors, such as `max`, with its unit. */
export function miss(design, problem, name = "max") {
  return unlessExact(design, length(design.error[name], missUnit(problem), 3));
}

/** A title with its unit, for a field or a chart. */
export function withUnit(title, unit) {
  return unit ? `${title}, ${unit}` : title;
}

/** Without the last digits, which are only the arithmetic's or a pixel's. */
export function rounded(value, digits = 12) {
  return Number(value.toPrecision(digits));
}
