// Numbers, times and names as the page writes them.

export const FAMILIES = { "four-bar": "Four-bar", "crank-slider": "Crank-slider", "slotted-link": "Slotted link" };
export const MECHANISMS = { ...FAMILIES, "six-bar": "Six-bar", "eight-bar": "Eight-bar" };
const NOTHING = "–";
const ROUNDING = 1e-11; // a relative error that is only the arithmetic's

export function number(value, digits = 4) {
  if (value == null) return NOTHING;
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e7)) return value.toExponential(Math.min(digits - 1, 2));
  return size === 0 || size >= 10 ** (digits - 1) ? String(Math.round(value)) : value.toPrecision(digits);
}

export function length(value, units, digits = 4) {
  return units ? `${number(value, digits)} ${units}` : number(value, digits);
}

/** `text` for one of a design's errors, unless the design meets its targets to the last digits. */
export function unlessExact({ error }, text) {
  return error.relative_rms < ROUNDING && (error.max_orientation_deg ?? 0) < 360 * ROUNDING ? "exact" : text;
}

/** The name of a joint, a link, a length or a mechanism, as a label. */
export function inWords(name) {
  return capitalised(name.replaceAll("_", " "));
}

/** For a design's mechanism, or for any form of a problem's. */
export function mechanismName(mechanism) {
  if (Array.isArray(mechanism)) return mechanism.map(mechanismName).join(", ");
  if (typeof mechanism === "object" || mechanism === "custom") return "Own linkage";
  return MECHANISMS[mechanism] ?? inWords(mechanism);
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
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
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

export function jobName(job) {
  return job.request.name || `Job ${job.id.slice(-8)}`;
}

export function campaignName(campaign) {
  return campaign.name || `Campaign ${campaign.id.slice(-8)}`;
}

export function taskSummary({ task, points, closed, timing }) {
  if (task === "line") return "Straight line";
  if (task === "stroke") return "Stroke";
  if (task === "function") return `Function, ${count(timing.crank_angles_deg.length, "value")}`;
  if (task === "motion") return `Motion, ${count(points.length, "pose")}`;
  return `${closed ? "Closed" : "Open"} path, ${count(points.length, timing ? "timed point" : "point")}`;
}
