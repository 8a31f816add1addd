// Scales an underlay, and with it what has been drawn over it.

import { FIELDS } from "../common/fields.js";
import { MILLIMETRES, rounded } from "../common/format.js";
import { bodiesOf } from "../drawing/bodies.js";
import { between } from "../drawing/geometry.js";
import { obstaclesOf, polygonOf, regionsOf } from "../drawing/regions.js";
import { drivesOutput } from "../drawing/targets.js";
import { drawnLinkage } from "./mechanisms.js";

const scaled = (point, centre, factor) => between(centre, point, factor).map((value) => rounded(value, 8));

/** Places follow if the underlay `isTraced`. Typed lengths, such as a tolerance, stay as they are. */
export function scaleUnderlay(state, centre, factor) {
  const { underlay } = state;
  Object.assign(underlay, { at: scaled(underlay.at, centre, factor), width: rounded(underlay.width * factor, 8) });
  Object.assign(underlay, { isToScale: true, units: state.problem.units });
  if (underlay.isTraced) scalePlaces(state, centre, factor);
}

/** A unit is only the name of the numbers, unless an underlay of true size has tied them to real lengths. */
export function setUnits(state, units) {
  if (state.underlay?.isToScale) state.underlay.units ??= state.problem.units;
  state.problem.units = units;
  const factor = fitUnderlayToUnits(state);
  if (factor === 1) return;
  scalePlaces(state, [0, 0], factor);
  scaleLengths(state, factor);
}

/** It keeps its true size. Returns the factor of its numbers. */
export function fitUnderlayToUnits({ underlay, problem: { units } }) {
  const factor = (underlay?.isToScale && MILLIMETRES[underlay.units] / MILLIMETRES[units]) || 1;
  if (factor !== 1) {
    Object.assign(underlay, {
      at: scaled(underlay.at, [0, 0], factor),
      width: rounded(underlay.width * factor, 8),
      units,
    });
  }
  return factor;
}

function scalePlaces({ targets, problem }, centre, factor) {
  const places = [
    ...targets.map(({ at }) => at),
    ...obstaclesOf(problem).flatMap(polygonOf),
    ...bodiesOf(problem).flatMap(({ outline }) => outline),
    ...Object.values(drawnLinkage(problem)?.joints ?? {}),
    ...[problem.masses, problem.loads].flat().flatMap((each) => (each?.at ? [each.at] : [])),
  ];
  for (const place of new Set(places)) place.splice(0, 2, ...scaled(place, centre, factor));
  for (const { x, y } of regionsOf(problem)) {
    for (const side of [0, 1]) {
      const [across, up] = scaled([x[side], y[side]], centre, factor);
      [x[side], y[side]] = [x[side] === null ? null : across, y[side] === null ? null : up];
    }
  }
}

/** All else whose unit has a length in it, torques too. */
function scaleLengths(state, factor) {
  const { problem, targets, values, outputSlides } = state;
  const { constraints = {}, input = "crank", struts = {} } = problem;
  const scale = (owner, names, by = factor) => {
    for (const name of names) if (typeof owner?.[name] === "number") owner[name] = rounded(owner[name] * by, 8);
  };
  const each = (owners, ...rest) => {
    for (const owner of owners ?? []) scale(owner, ...rest);
  };
  const limits = Object.keys(FIELDS.constraints).filter((name) => FIELDS.constraints[name].unit === "length");
  const inputTurns = !Object.hasOwn(struts, input) && !["crank_pin", "tracer"].includes(input);
  scale(constraints, [...limits, inputTurns && "max_input_force"]);
  scale(problem, ["orientation_weight", (outputSlides || !drivesOutput(problem)) && "tolerances"]);
  scale(problem, ["link_density"], 1 / factor);
  scale(outputSlides ? state : problem.load, ["stroke", "output"]);
  each(Object.values(constraints.lengths ?? {}), [0, 1]);
  each(obstaclesOf(problem), ["clearance"]);
  each(Object.values(struts), ["closed", "stroke"]);
  each(targets, ["tolerance", "length"]);
  each(values, [outputSlides && "tolerance", "length"]);
  each(outputSlides ? values.map(({ at }) => at) : [], [1]);
  each(problem.loads, ["torque"]);
  each(problem.masses, ["inertia"], factor ** 2);
}
