// Scales an underlay, and with it what has been traced over it.

import { MILLIMETRES, rounded } from "../common/format.js";
import { bodiesOf } from "../drawing/bodies.js";
import { between } from "../drawing/geometry.js";
import { obstaclesOf, polygonOf, regionsOf } from "../drawing/regions.js";
import { drawnLinkage } from "./mechanisms.js";

/** Places follow if the underlay `isTraced`. Typed lengths, such as a tolerance, stay as they are. */
export function scaleUnderlay({ underlay, targets, problem }, centre, factor) {
  const traced = [
    ...targets.map(({ at }) => at),
    ...obstaclesOf(problem).flatMap(polygonOf),
    ...bodiesOf(problem).flatMap(({ outline }) => outline),
    ...Object.values(drawnLinkage(problem)?.joints ?? {}),
    ...[problem.masses, problem.loads].flat().flatMap((each) => (each?.at ? [each.at] : [])),
  ];
  const scaled = (point) => between(centre, point, factor).map((value) => rounded(value, 8));
  for (const point of new Set([underlay.at, ...(underlay.isTraced ? traced : [])])) point.splice(0, 2, ...scaled(point));
  for (const { x, y } of underlay.isTraced ? regionsOf(problem) : []) {
    for (const side of [0, 1]) {
      const [across, up] = scaled([x[side], y[side]]);
      [x[side], y[side]] = [x[side] === null ? null : across, y[side] === null ? null : up];
    }
  }
  underlay.width = rounded(underlay.width * factor, 8);
}

/** An underlay that has its true size keeps it. */
export function setUnits(state, units) {
  const factor = MILLIMETRES[state.problem.units] / MILLIMETRES[units];
  if (state.underlay?.isToScale && factor) scaleUnderlay(state, [0, 0], factor);
  state.problem.units = units;
}
