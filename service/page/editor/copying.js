// Turns a job's request, in which every default is filled in, into one to edit.

import { bounds, clamp, distance } from "../drawing/geometry.js";
import { boxesOf, targetsOf } from "../drawing/targets.js";

const LENGTH_IN_SIZES = 5;
const WEIGHT_IN_SIZES = 0.01;

/** Leaves out what followed from the old targets, and would silently hold back new ones. */
export function editableCopy(request) {
  const copy = structuredClone(request);
  const { problem, search } = copy;
  const targets = targetsOf(problem);
  const centre = [0, 1].map((axis) => targets.reduce((sum, point) => sum + point[axis], 0) / targets.length);
  const nearestPivots = boxesOf(problem)
    .filter(({ name }) => name !== "envelope")
    .map(({ corners: [low, high] }) => centre.map((value, axis) => clamp(value, low[axis], high[axis])));
  const follows = (value, sizes, points) => Math.abs(value / distance(...bounds(points)) - sizes) < 1e-9;

  const { constraints } = problem;
  const buildable = constraints.defaults === "buildable";
  if (buildable && follows(constraints.max_length, LENGTH_IN_SIZES, [...targets, ...nearestPivots])) {
    delete constraints.max_length;
  }
  if (follows(problem.orientation_weight, WEIGHT_IN_SIZES, targets)) delete problem.orientation_weight;
  delete search.warm_start;
  return copy;
}
