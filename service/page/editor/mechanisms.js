// What the editor needs to know of the mechanism that a problem asks for.

import { FAMILIES } from "../common/format.js";
import { bounds, between, distance, moved } from "../drawing/geometry.js";
import { linkageOf, loadMotion } from "../drawing/motion.js";
import { drivesOutput, targetsOf } from "../drawing/targets.js";
import { isObject } from "./paths.js";

export const USUAL_MECHANISM = "four-bar";
const USUAL_SIZE = 100;
/** The names that a constraint can use. Where the search chooses the chain, only the crank's are known. */
const NAMES = {
  "four-bar": { pins: ["crank_pin", "rocker_pin"], lengths: ["ground", "crank", "coupler", "rocker", "arm"] },
  "crank-slider": { pins: ["crank_pin", "slider_pin"], lengths: ["crank", "coupler", "offset", "arm"] },
  "slotted-link": { pins: ["crank_pin"], lengths: ["ground", "crank", "offset", "arm"] },
};
const CHOSEN_CHAIN = { pins: ["crank_pin"], lengths: ["crank"] };

/** The user's own linkage, if the problem has one that can be drawn. */
export function drawnLinkage({ mechanism }) {
  const isDrawn = isObject(mechanism) && isObject(mechanism.joints) && isObject(mechanism.links);
  if (
    !isDrawn ||
    !Object.values(mechanism.links)
      .flat()
      .every((joint) => mechanism.joints[joint])
  )
    return null;
  return { slides: [], ...mechanism };
}

/** Or fewer. */
export function hasFourLinks(problem) {
  return !isObject(problem.mechanism) && namedIn(problem).every((name) => name in FAMILIES || name === "lever");
}

/** The link that a new body or mass is put on. */
export function usualCarrier(problem) {
  if (problem.mechanism === "lever") return "crank";
  if (drivesOutput(problem)) return "output";
  return Object.entries(problem.mechanism?.links ?? {}).find(([, on]) => on.includes("tracer"))?.[0] ?? "coupler";
}

/** The moving pins, which `constraints.joints` can hold in boxes. */
export function pinsOf(problem) {
  if (!isObject(problem.mechanism)) {
    const lists = namedIn(problem).map((name) => (NAMES[name] ?? CHOSEN_CHAIN).pins);
    return lists[0].filter((pin) => lists.every((pins) => pins.includes(pin)));
  }
  const { ground = [], ...moving } = problem.mechanism.links ?? {};
  return [...new Set(Object.values(moving).flat())].filter((joint) => joint !== "tracer" && !ground.includes(joint));
}

export function lengthsOf(problem) {
  if (!isObject(problem.mechanism)) {
    const names = namedIn(problem).flatMap((name) => (NAMES[name] ?? CHOSEN_CHAIN).lengths);
    return [...new Set(names)].filter((name) => name !== "arm" || !drivesOutput(problem));
  }
  const pairsOf = (joints) =>
    joints.flatMap((first, index) => joints.slice(index + 1).map((other) => `${first}-${other}`));
  const { crank, ...others } = problem.mechanism.links ?? {};
  return ["crank", ...Object.values(others).filter(Array.isArray).flatMap(pairsOf)];
}

/** As a problem's `mechanism`. */
export function asOwnLinkage(linkage) {
  const { mechanism, bodies, ...own } = linkageOf(linkage);
  return structuredClone(own);
}

/** A classic has a size of its own. This moves and scales it so that its tracer's curve lies on the targets. */
export async function placedOnTargets(classic, problem, signal) {
  const targets = targetsOf(problem);
  const traces = targets.length > 1 && classic.joints.tracer;
  const samples = traces && (await loadMotion(classic, null, signal, { steps: 72 })).samples;
  const from = bounds(traces ? samples.map(({ joints }) => joints.tracer) : Object.values(classic.joints));
  const scale = (traces ? distance(...bounds(targets)) : 1.5 * USUAL_SIZE) / distance(...from) || 1;
  const [origin, place] = traces
    ? [between(...from, 0.5), between(...bounds(targets), 0.5)]
    : [
        [0, 0],
        [0, 0],
      ];
  const joints = Object.entries(classic.joints).map(([name, at]) => [name, moved(place, moved(at, origin, -1), scale)]);
  return asOwnLinkage({ ...classic, joints: Object.fromEntries(joints) });
}

function namedIn({ mechanism }) {
  const names = mechanism === "any" ? Object.keys(FAMILIES) : [mechanism ?? []].flat();
  return names.length ? names : [USUAL_MECHANISM];
}
