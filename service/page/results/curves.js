// The quantities that are plotted against the crank's travel. Each function is given a motion, perhaps its problem,
// and the chosen pin. It returns its curves, if any. A curve has a `title` and a `unit`, and `at` gives its value in a pose.
// `dots` and `limits` are points of a phase and a value.

import { inWords, missUnit } from "../common/format.js";
import { bounds, distance, distanceToSegment } from "../drawing/geometry.js";
import { outputTurns } from "../drawing/motion.js";
import { wantedOutputs } from "../drawing/outputs.js";
import { drivesOutput, targetsOf, toleranceAt } from "../drawing/targets.js";

const FINEST = 1e-6; // of the targets' spread: interpolated poses tell nothing below it

export const CURVES = [misses, output, speed, transmission, torque, pinForce, strutLengths, stray];

function misses(motion, problem) {
  if (!problem || problem.task === "stroke" || motion.jams || isALever(motion)) return null;
  const [unit, poses] = [missUnit(problem), motion.targetPhases.map(motion.at)];
  const { rms, relative_rms: share } = motion.design.error;
  const targets = targetsOf(problem);
  const leastSpan = FINEST * (targets.length ? distance(...bounds(targets)) : rms / share || 1);
  if (problem.task === "line") {
    const until = motion.targetPhases[1];
    const at = ({ joints }) => distanceToSegment(joints.tracer, ...targets);
    return { title: "Miss of the line", unit, at, until, leastSpan, level: toleranceAt(problem, 0) };
  }
  const wanted = drivesOutput(problem) && wantedOutputs(motion, problem);
  const missAt = (pose, index) =>
    wanted ? pose.output - poses[0].output - wanted[index] : distance(pose.joints.tracer, targets[index]);
  const limits = motion.targetPhases.flatMap((phase, index) => {
    const tolerance = toleranceAt(problem, index);
    return tolerance ? (wanted ? [1, -1] : [1]).map((side) => [phase, side * tolerance]) : [];
  });
  const dots = poses.map((pose, index) => [motion.targetPhases[index], missAt(pose, index)]);
  return { title: "Miss at each target", unit, dots, limits, leastSpan };
}

function output(motion, problem) {
  if (!isAboutTheOutput(motion, problem)) return null;
  const start = (motion.design.output_start ?? 0) - motion.at(0).output;
  const wanted = problem ? wantedOutputs(motion, problem) : [];
  const dots = wanted.map((value, index) => [motion.targetPhases[index], value + motion.design.output_start]);
  return {
    title: "Output",
    unit: outputUnit(motion, problem),
    at: (pose) => pose.output + start,
    dots,
    unjoined: true,
  };
}

function speed(motion, problem) {
  if (isALever(motion)) return null;
  if (!isAboutTheOutput(motion, problem)) {
    return (
      motion.analysis.joints.tracer && {
        title: "Tracer's speed",
        unit: perInput(motion, problem?.units),
        at: (pose) => pose.tracer_speed,
      }
    );
  }
  const step = 1e-3;
  const moved = 2 * step * Math.abs(motion.travel) * (motion.analysis.input_turns ? Math.PI / 180 : 1);
  const at = (_, phase) => Math.abs(motion.at(phase + step).output - motion.at(phase - step).output) / moved;
  return { title: "Output's speed", unit: perInput(motion, outputUnit(motion, problem)), at };
}

function transmission(motion, problem) {
  if (isALever(motion)) return null;
  const level = problem?.constraints?.min_transmission_angle_deg ?? null;
  return {
    title: "Transmission angle",
    unit: "°",
    at: (pose) => pose.transmission_angle_deg,
    level,
    range: [0, 90],
    factors: [1, 3, 9],
  };
}

function torque({ analysis }, problem) {
  if (!analysis.forces) return null;
  const at = (pose) => pose.input_force;
  if (!analysis.input_turns) return { title: "Input's force", unit: "N", at };
  return {
    title: `${analysis.input ? "Input" : "Crank"}'s torque`,
    unit: problem?.units ? `N·${problem.units}` : "",
    at,
  };
}

function pinForce({ analysis }, _, pin) {
  const isLoaded = pin in (analysis.forces?.peak_pin_forces ?? {});
  return isLoaded && { title: `Force at ${inWords(pin).toLowerCase()}`, unit: "N", at: (pose) => pose.pinForce(pin) };
}

function strutLengths({ analysis }, problem) {
  return Object.entries(analysis.struts ?? {}).map(([name, { joints: ends, closed, stroke }]) => ({
    title: `${inWords(name)}'s length`,
    unit: problem?.units ?? analysis.units,
    at: ({ joints }) => distance(...ends.map((joint) => joints[joint])),
    range: [closed - stroke / 20, closed + stroke * 1.05],
  }));
}

/** Its speed and its transmission angle say nothing, and it has one miss at most. */
function isALever({ analysis }) {
  return Object.keys(analysis.links).length === 2 && !analysis.joints.tracer;
}

function stray(motion, problem) {
  const { of } = motion.analysis.stray ?? {};
  const unit = of === "output" ? outputUnit(motion, problem) : problem?.units;
  return of && { title: `Stray of the ${of}`, unit, at: (pose) => pose.stray };
}

export function isAboutTheOutput({ analysis }, problem) {
  return problem ? drivesOutput(problem) : Boolean(analysis.output && !analysis.joints.tracer);
}

function perInput({ analysis }, unit) {
  if (!analysis.input_turns) return unit ? `${unit} per unit of the input` : "per unit of the input";
  return unit ? `${unit}/rad` : "per radian";
}

function outputUnit({ analysis }, problem) {
  return outputTurns(analysis) ? "°" : problem?.units;
}
