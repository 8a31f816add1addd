// Turns the draft's state into a request, and back.
//
// A request has a list for each property of its targets. The state has one object for each target instead:
// `{at, orientation, crank, length, tolerance, weight}`. `targets` are places in the plane, and `values` are the points
// of a function's graph. Both are kept whatever the task is, so a change of task loses nothing. The state also has what
// is not part of a request yet: texts that are `unread`, an `unfinished` polygon, and what is `shelved` of other kinds.

import { isPoint } from "../drawing/geometry.js";
import { toleranceAt, valuesOf } from "../drawing/targets.js";
import { kindOf } from "./kinds.js";
import { isObject } from "./paths.js";

export function emptyState() {
  return { kind: null, problem: { task: "path", units: "mm" }, targets: [], values: [] };
}

/** A lever that only turns from one place to another has one number for its targets, and no graph. */
export function isASwing({ problem: { task, mechanism }, values, isUntimed }) {
  return task === "function" && mechanism === "lever" && Boolean(isUntimed) && values.length === 2;
}

/** Which columns its table of targets has. */
export function columnsOf({ problem: { task }, isUntimed }) {
  return task === "function" && isUntimed ? "untimed" : task;
}

/** The list that the task is drawn in. */
export function targetsIn({ problem: { task }, targets, values }) {
  return { function: values, stroke: [] }[task] ?? targets;
}

/** A draft that an older page left in this tab has a `body`, which is no part of a request. */
export function requestOf(state) {
  const { kind, targets, values, body, underlay, unread, unfinished, shelved, ...rest } = state;
  const { stroke, outputSlides, isUntimed, problem: stated, ...request } = rest;
  const { closed, curve, timing, orientation_weight, time_ratio, ...common } = stated;
  const active = targetsIn(state);
  const column = (name, otherwise) =>
    active.some((target) => target[name] !== undefined) ? active.map((target) => target[name] ?? otherwise) : undefined;
  const lengths = column("length", null);
  const timed = (angles) => (angles || lengths) && { ...timing, crank_angles_deg: angles, input_values: lengths };
  const [xs, ys] = [0, 1].map((axis) => active.map(({ at }) => at[axis]));
  const forEach = {
    closed,
    weights: column("weight", 1),
    tolerances: column("tolerance", common.tolerances ?? null) ?? common.tolerances,
  };
  const path = { points: active.map(({ at }) => at), timing: timed(column("crank", null)), curve, ...forEach };
  const particular = {
    path,
    motion: { ...path, orientations_deg: active.map(({ orientation }) => orientation ?? 0), orientation_weight },
    line: { start: active[0]?.at, end: active.slice(1).at(-1)?.at },
    function: {
      timing: timed(isUntimed ? undefined : xs),
      [outputSlides ? "output_travels" : "output_angles_deg"]: ys,
      ...forEach,
    },
    stroke: { [outputSlides ? "travel" : "swing_deg"]: stroke, time_ratio },
  };
  return structuredClone({ ...request, problem: { ...common, ...particular[common.task] } });
}

/** Takes a request or a bare problem. It checks what the drawing depends on, and the service checks the rest. */
export function stateOf(given) {
  const request = structuredClone(isObject(given) && !("problem" in given) ? { problem: given } : given);
  if (!isObject(request?.problem)) throw new Error("A request is an object with a “problem”.");
  const whole = { task: "path", ...request.problem };
  const { points, start, end, orientations_deg, timing, weights, tolerances, ...rest } = whole;
  const { output_angles_deg, output_travels, swing_deg, travel, ...problem } = rest;
  const kind = kindOf(whole);
  if (!kind) throw new Error("The task is path, line, motion, function or stroke.");
  const isFunction = whole.task === "function";
  const places = isFunction ? valuesOf(whole) : (points ?? [start, end].filter(Boolean));
  if (!Array.isArray(places) || !places.every(isPoint))
    throw new Error("The problem's targets must be pairs of numbers.");
  const lists = [orientations_deg, timing?.crank_angles_deg, timing?.input_values, weights, tolerances].filter(
    Array.isArray,
  );
  if (lists.some(({ length }) => length !== places.length)) {
    throw new Error("Each list of angles, weights or tolerances needs one entry for each target.");
  }
  const targets = places.map((at, index) => ({
    at,
    orientation: orientations_deg?.[index],
    crank: isFunction ? undefined : (timing?.crank_angles_deg?.[index] ?? undefined),
    length: timing?.input_values?.[index] ?? undefined,
    tolerance: Array.isArray(tolerances) ? (toleranceAt(whole, index) ?? undefined) : undefined,
    weight: weights?.[index] === 1 ? undefined : weights?.[index],
  }));
  if (timing?.reference) problem.timing = { reference: timing.reference };
  if (tolerances && !Array.isArray(tolerances)) problem.tolerances = tolerances;
  const output = { stroke: swing_deg ?? travel, outputSlides: Boolean(output_travels ?? travel) };
  if (isFunction && !timing?.crank_angles_deg) output.isUntimed = true;
  return { ...emptyState(), ...request, kind, problem, ...output, [isFunction ? "values" : "targets"]: targets };
}

/** What the drawing still lacks before the service can judge it, in words. */
export function whatIsMissing(state) {
  const { task } = state.problem;
  if (task === "stroke") return null;
  const targets = targetsIn(state);
  if (targets.length < 2) return "Draw or type at least two targets.";
  const timed = targets.filter(({ crank }) => crank !== undefined);
  return task !== "line" && timed.length === 1 ? "Give a crank angle to a second target, or to none." : null;
}
