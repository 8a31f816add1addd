// What is said of a design in figures, as `[name, value]`. The design and its problem may be all there is.

import { FIELDS } from "../common/fields.js";
import { capitalised, degrees, inWords, length, miss, number, percent, unlessExact } from "../common/format.js";

export function errorFigures(design, problem) {
  const { error } = design;
  if (!error) return [];
  return [
    ["Largest error", miss(design, problem)],
    ["RMS error", unlessExact(design, `${miss(design, problem, "rms")} (${percent(error.relative_rms)})`)],
    error.max_orientation_deg != null && [
      "Orientation error",
      unlessExact(design, length(error.max_orientation_deg, "°", 3)),
    ],
  ];
}

export function motionFigures({ design, analysis }, units) {
  const { output_range: range, output, links, forces, stray } = analysis;
  const hasStroke = analysis.time_ratio !== null && !analysis.joints.tracer;
  const outputUnit = output in links ? "°" : units;
  const [pin, force] =
    Object.entries(forces?.peak_pin_forces ?? {}).sort(
      ([, one], [, other]) => (other ?? Infinity) - (one ?? Infinity),
    )[0] ?? [];
  const bounded = (value, unit) => (value === null ? "unbounded" : length(value, unit, 3));
  return [
    ["Least transmission", degrees(design.min_transmission_angle_deg ?? analysis.min_transmission_angle_deg)],
    hasStroke && ["Output's stroke", length(range[1] - range[0], outputUnit)],
    hasStroke && ["Time ratio", number(analysis.time_ratio)],
    ...Object.entries(FIELDS.quantities).map(
      ([name, { label, unit }]) => design[name] != null && [capitalised(label), length(design[name], unit && units, 3)],
    ),
    design.swept_width != null && ["Width × height", `${number(design.swept_width, 3)} × ${length(design.swept_height, units, 3)}`],
    forces && ["Peak torque", bounded(forces.peak_crank_torque, units && `N·${units}`)],
    forces && [`Peak force, at ${inWords(pin).toLowerCase()}`, bounded(force, "N")],
    stray && ["Worst stray", length(stray.worst, stray.of === "output" ? outputUnit : units, 3)],
  ];
}

export function groundFigures({ links, joints, slides }) {
  const size = Math.max(...Object.values(joints).flat().map(Math.abs));
  const coordinate = (value) => number(Math.abs(value) < 1e-9 * size ? 0 : value, 5);
  return [
    ...links.ground.map((name) => [inWords(name), joints[name].map(coordinate).join(", ")]),
    ...slides.filter(({ link }) => link === "ground").map((guide) => ["Guide angle", degrees(guide.angle_deg)]),
  ];
}

/** The crank's limits are the analysis's, on the same turn as the angle beside the slider. */
export function crankInWords({ grashof, full_rotation: turns, crank_range_deg: [from, to] }) {
  const crank = turns ? "the crank turns fully" : `the crank can rock from ${degrees(from)} to ${degrees(to)}`;
  return capitalised([grashof, crank].filter(Boolean).join(", "));
}
