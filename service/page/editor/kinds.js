// The kinds of job. Each is a task, with the settings that fit it.

import { DWELL, HATCH, SUSPENSION, TIPPER } from "./examples.js";

const OPEN = [null, null];

/** `settings` are by their paths in the draft, `view` is what an empty drawing shows, and a `machine` is a problem. */
export const KINDS = {
  path: {
    title: "A path",
    purpose: "A point must pass through given places, or trace a curve.",
    prompt: "Click the places that the tracer must pass, in order.",
    task: "path",
    settings: {},
  },
  leg: {
    title: "A walking leg",
    purpose: "A foot strides along the floor and steps back over it, under its body.",
    prompt: "Click the foot's places along the floor, and then those of its step back.",
    task: "path",
    settings: {
      "problem.closed": true,
      "problem.mechanism": "six-bar",
      "problem.constraints.envelope": { x: OPEN, y: [-1, null] },
      "problem.constraints.ground_pivots": { x: OPEN, y: [50, null] },
    },
    view: [
      [-70, -5],
      [70, 75],
    ],
  },
  hinge: {
    title: "A hinge",
    purpose: "A lid or another body must take given poses. The crank need not go round.",
    prompt: "Click where a point of the body is in each pose, and turn each arrow.",
    task: "motion",
    settings: { "problem.constraints.full_rotation": false },
    view: [
      [-280, -170],
      [120, 130],
    ],
  },
  line: {
    title: "A straight line",
    purpose: "A point must run straight from one place to another, with no guide.",
    prompt: "Click the start of the line, and then its end.",
    task: "line",
    settings: {},
  },
  function: {
    title: "A lever that follows another",
    purpose: "An output must turn or slide by a given amount at each angle of the crank.",
    prompt: "Click the output's value at each crank angle.",
    task: "function",
    settings: { "problem.constraints.full_rotation": false, "problem.minimise": "max" },
  },
  stroke: {
    title: "A stroke",
    purpose: "A motor must drive an arm or a ram to and fro, perhaps with a quick return.",
    prompt: "",
    task: "stroke",
    settings: { stroke: 60, "problem.time_ratio": 1.2 },
  },
  dwell: {
    title: "A dwell",
    purpose: "An output must rest for a part of each turn, and swing out and back in the remainder.",
    prompt: "Click the output's value at each crank angle.",
    task: "function",
    settings: { values: DWELL, "problem.closed": true, "problem.mechanism": "six-bar", "problem.minimise": "max" },
  },
  lid: {
    title: "A lid on a gas spring",
    purpose: "Where the spring goes, and how strong it is, so that a hand opens the lid with the least force.",
    task: "function",
    machine: HATCH,
  },
  cylinder: {
    title: "A lever on a cylinder",
    purpose: "Where the cylinder goes, so that it lifts the load within its stroke and with the least force.",
    task: "function",
    machine: TIPPER,
  },
  suspension: {
    title: "A suspension",
    purpose: "An axle must follow its path, while the shock has given lengths.",
    prompt: "Click the places of the axle, and give each the shock's length.",
    task: "path",
    machine: SUSPENSION,
  },
};

export function kindOf({ task = "path", closed, constraints, mechanism, struts, input, timing }) {
  if (task === "function" && mechanism === "lever" && struts) return Object.hasOwn(struts, input) ? "cylinder" : "lid";
  if (task === "path" && timing?.input_values) return "suspension";
  const [floor, ceiling] = constraints?.envelope?.y ?? OPEN;
  if (task === "path" && closed && floor !== null && ceiling === null) return "leg";
  return Object.keys(KINDS).find((kind) => KINDS[kind].task === task);
}
