// What is said of a design in figures, as `[name, value]`. The design and its problem may be all there is.

import { FIELDS } from "../common/fields.js";
import {
  capitalised,
  degrees,
  forceUnit,
  inWords,
  length,
  miss,
  missUnit,
  number,
  percent,
  unlessExact,
} from "../common/format.js";
import { outputTurns } from "../drawing/motion.js";

export function errorFigures(design, problem) {
  const { error } = design;
  if (!error) return [];
  return [
    ["Largest error", miss(design, problem)],
    ["RMS error", unlessExact(design, `${miss(design, problem, "rms")} (${percent(error.relative_rms)})`)],
    error.curve_max != null && ["Largest on the curve", miss(design, problem, "curve_max")],
    error.curve_rms != null && ["RMS on the curve", miss(design, problem, "curve_rms")],
    error.max_orientation_deg != null && [
      "Orientation error",
      unlessExact(design, length(error.max_orientation_deg, "°", 3)),
    ],
  ];
}

export function motionFigures({ design, analysis, jams }, units) {
  const { output_range: range, forces, stray } = analysis;
  const hasStroke = analysis.time_ratio !== null && !analysis.joints.tracer;
  const outputUnit = outputTurns(analysis) ? "°" : units;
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
      ([name, { label, unit }]) =>
        design[name] != null && !jams && [capitalised(label), length(design[name], unit && units, 3)],
    ),
    design.swept_width != null && [
      "Width × height",
      `${number(design.swept_width, 3)} × ${length(design.swept_height, units, 3)}`,
    ],
    forces && analysis.input_turns && ["Peak torque", bounded(forces.peak_input_force, units && `N·${units}`)],
    forces && !analysis.input_turns && ["Peak input force", bounded(forces.peak_input_force, "N")],
    ...Object.entries(design.struts ?? {}).map(
      ([name, it]) => it.force !== 0 && [`${inWords(name)}'s force`, length(it.force, "N")],
    ),
    pin && [`Peak force, at ${inWords(pin).toLowerCase()}`, bounded(force, "N")],
    stray && ["Worst stray", length(stray.worst, stray.of === "output" ? outputUnit : units, 3)],
  ];
}

/** One that a front can have on an axis: its `label`, its `unit`, and a function that takes it from a design. */
export function figureOf(name, design, { units }) {
  const { label, unit } = FIELDS.trade_offs[name];
  const of = {
    size: ({ lengths }) => Math.max(...Object.values(lengths)),
    transmission: (each) => each.min_transmission_angle_deg,
    input_force: (each) => each.peak_input_force,
  };
  return {
    label,
    unit: { length: units ?? "", force: forceUnit(design) }[unit] ?? unit,
    of: of[name] ?? ((each) => each[name]),
  };
}

/** The same for what designs are ranked by. A sum of squares is shown as an RMS error. */
export function metricOf(problem, design) {
  const objective = problem.minimise ?? (problem.task === "line" ? "max" : "sum_squared");
  if (objective in FIELDS.trade_offs) return figureOf(objective, design, problem);
  const [isPlain, unit] = [!problem.weights && problem.task !== "motion", missUnit(problem)];
  const label = `${isPlain ? "" : "weighted "}${FIELDS.objectives[objective]}`;
  const count = problem.weights?.reduce((sum, weight) => sum + weight ** 2, 0) ?? design.crank_angles_deg.length;
  return { label, unit, of: ({ metric }) => (objective === "max" ? metric : Math.sqrt(metric / count)) };
}

export function groundFigures({ links, joints, slides }) {
  const size = Math.max(...Object.values(joints).flat().map(Math.abs));
  const coordinate = (value) => number(Math.abs(value) < 1e-9 * size ? 0 : value, 5);
  return [
    ...links.ground.map((name) => [inWords(name), joints[name].map(coordinate).join(", ")]),
    ...slides.filter(({ link }) => link === "ground").map((guide) => ["Guide angle", degrees(guide.angle_deg)]),
  ];
}

export function inputAt({ input_turns: turns }, value) {
  return turns ? degrees(value) : number(value, 4);
}

/** The crank's limits are the analysis's, on the same turn as the angle beside the slider. */
export function crankInWords(analysis, units) {
  const { grashof, full_rotation: turns, input } = analysis;
  const [from, to] = (input ? analysis.input_limits : analysis.crank_range_deg).map((end) => inputAt(analysis, end));
  if (input)
    return `The input is ${[input].flat().map(inWords).join(" on ").toLowerCase()}, from ${from} to ${to} ${(!analysis.input_turns && units) || ""}`;
  const crank = turns ? "the crank turns fully" : `the crank can rock from ${from} to ${to}`;
  return capitalised([grashof, crank].filter(Boolean).join(", "));
}
