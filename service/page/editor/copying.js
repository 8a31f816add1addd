// Turns a job's request, in which every default is filled in, into one that states only what was chosen.

import { withFreshSearch } from "../common/jobs.js";
import { bounds, clamp, distance, middleOf } from "../drawing/geometry.js";
import { regionsOf } from "../drawing/regions.js";
import { drivesOutput, targetsOf } from "../drawing/targets.js";
import { hasFourLinks } from "./mechanisms.js";
import { isSame, putAt, valueAt } from "./paths.js";

const LENGTH_IN_SIZES = 5;
const WEIGHT_IN_SIZES = 0.01;
const DENSE_POINTS = 50; // from here on, the default detour of more than four links depends on the targets' spacing
const ALWAYS = {
  "problem.closed": false,
  "problem.timing.reference": "free",
  "problem.constraints.direction": "either",
  "problem.constraints.crank_shortest": false,
  "search.designs": 5,
};
const BUILDABLE = {
  full_rotation: true,
  min_transmission_angle_deg: 30,
  max_length_ratio: 10,
  max_detour: 0.5,
  max_relative_length: 5,
  stackable: true,
};
const SET_BY_AUTO = {
  population: 16,
  "migration.topology": "ring",
  "migration.every": 16,
  "migration.elites": 2,
};

export function editableCopy(request) {
  const copy = structuredClone(withFreshSearch(request));
  const { problem, search = {} } = copy;
  const buildable = problem.constraints.defaults === "buildable";
  const drop = (defaults, prefix = "") => {
    for (const [path, value] of Object.entries(defaults)) {
      if (isSame(valueAt(copy, prefix + path), value)) putAt(copy, prefix + path, undefined);
    }
  };
  dropWhatFollowsFromTheTargets(problem, buildable);
  for (const [name, value] of Object.entries(problem.constraints)) {
    if (value === null && !(buildable && turnsOffADefault(name, problem))) delete problem.constraints[name];
  }
  for (const part of [copy, search]) for (const name of Object.keys(part)) if (part[name] === null) delete part[name];
  if (!copy.tags.length) delete copy.tags;
  if (search.method?.name === "auto") drop({ method: search.method, ...SET_BY_AUTO }, "search.");
  const mayBeDense = problem.points?.length >= DENSE_POINTS && !hasFourLinks(problem);
  const { max_detour, ...certain } = BUILDABLE;
  if (buildable) drop({ ...(mayBeDense ? certain : BUILDABLE), defaults: "buildable" }, "problem.constraints.");
  drop(ALWAYS);
  return copy;
}

function turnsOffADefault(name, problem) {
  if (name === "max_detour") return !drivesOutput(problem);
  if (name === "max_length") return !problem.constraints.max_relative_length;
  return name in BUILDABLE;
}

/** Such a value would silently hold back new targets. */
function dropWhatFollowsFromTheTargets(problem, buildable) {
  const { constraints } = problem;
  const follows = (value, sizes, size) => Math.abs(value / size - sizes) < 1e-9;
  if (buildable && follows(constraints.max_length, LENGTH_IN_SIZES, spanOf(problem))) delete constraints.max_length;
  if (problem.points && follows(problem.orientation_weight, WEIGHT_IN_SIZES, distance(...bounds(problem.points)))) {
    delete problem.orientation_weight;
  }
}

/** The size from which the service takes the default greatest length. */
function spanOf(problem) {
  const travels = problem.output_travels ?? (problem.travel && [0, problem.travel]);
  if (travels) return Math.max(...travels) - Math.min(...travels);
  const targets = targetsOf(problem);
  const centre = middleOf(targets);
  const nearestInBoxes = regionsOf(problem)
    .filter(({ path }) => path !== "envelope")
    .map(({ x, y }) => [x, y].map(([low, high], axis) => clamp(centre[axis], low ?? -Infinity, high ?? Infinity)));
  const points = [...targets, ...nearestInBoxes];
  return points.length ? distance(...bounds(points)) : 0;
}
