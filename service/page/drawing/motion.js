// A design's motion, as the service's analysis gives it. A phase from 0 to 1 covers what the design is meant to do:
// a whole cycle, or else the stroke from the first target to the last.

import { post } from "../common/api.js";
import { between, clamp, moved, wrapped } from "./geometry.js";

const MOST_STEPS = 3600;
const DUTY = ["crank_angles_deg", "units", "masses", "load", "loads", "gravity", "link_density", "speed_rpm"];
const SHORT_OF_A_LIMIT = 0.002; // of a rocking crank's range: at its very ends, speeds are unbounded

/** Only the fields that state a linkage, so that nothing stale is sent with changed joints. */
export function linkageOf({ mechanism = "custom", joints, links, slides, output, bodies, input, struts, gears }) {
  const machine = JSON.parse(JSON.stringify({ input, struts, gears })); // without those that it lacks
  const carried = bodies?.length ? bodies : undefined;
  return { mechanism, joints, links, slides, output: output ?? undefined, bodies: carried, ...machine };
}

/** A link, or one link on another, and not a sliding joint or a strut. */
export function outputTurns({ output, links }) {
  return Array.isArray(output) || output in links;
}

/** What a design or a file says of the work that its linkage does. */
export function dutyOf(design) {
  return Object.fromEntries(Object.entries(design).filter(([name, value]) => DUTY.includes(name) && value != null));
}

/** With a design's crank angles, the peaks of a rocking crank's forces and stray are those of its stroke. */
export function analyse(design, options, signal) {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value != null));
  const range = design.input_values && { input_range: design.input_range };
  return post("analyses", { ...linkageOf(design), ...range, ...dutyOf(design), ...given }, signal);
}

/** About `steps` poses fall within the motion that is shown. `options` are those of an analysis. */
export async function loadMotion(design, problem, signal, { steps = 360, ...options } = {}) {
  const angles = !design.input && design.crank_angles_deg;
  const [low, high] = design.crank_range_deg ?? [0, 360];
  const share = angles && !isCyclic(design, problem) ? Math.abs(angles.at(-1) - angles[0]) / (high - low) : 1;
  const asked = clamp(Math.ceil(steps / share), steps, MOST_STEPS);
  const analysis = await analyse(design, { ...options, steps: asked }, signal);
  return motionOf(design, problem, analysis, steps);
}

/**
 * The analysis may be of any pose of the design. A design that has no crank angles moves as far as it can.
 * With another `input` than the crank, its values stand in for the crank's angles.
 */
export function motionOf(design, problem, analysis, steps) {
  const [from, to] = analysis.input ? analysis.input_limits : analysis.crank_range_deg;
  const stops = analysis.input ? design.input_values : design.crank_angles_deg;
  const spare = analysis.full_rotation ? 0 : SHORT_OF_A_LIMIT * (to - from);
  const angles = stops ?? [from + spare, to - spare];
  const cyclic = analysis.full_rotation && (!stops || isCyclic(design, problem));
  const poses = analysis.full_rotation ? [...analysis.poses, closingPose(analysis)] : analysis.poses;
  const stroke = angles.at(-1) - angles[0];
  const travel = cyclic ? (stroke < 0 ? from - to : to - from) : stroke;
  // The design and the analysis may count the same angle on different turns.
  const anchor = analysis.full_rotation ? from - angles[0] : (from + to - angles[0] - angles.at(-1)) / 2;
  const start = angles[0] + (analysis.input_turns ? 360 * Math.round(anchor / 360) : 0);
  const outputPerCycle = analysis.full_rotation ? poses.at(-1).output - poses[0].output : 0;

  function at(phase) {
    const angle = start + phase * travel;
    const cycles = analysis.full_rotation ? Math.floor((angle - from) / (to - from)) : 0;
    const within = clamp(angle - cycles * (to - from), from, to);
    const pose = interpolated(poses, ((within - from) / (to - from)) * (poses.length - 1), analysis.input_turns);
    if (pose.output !== null) pose.output += cycles * outputPerCycle;
    return { ...pose, place: analysis.full_rotation && analysis.input_turns ? modulo(angle, 360) : within };
  }

  /** The phase that is nearest to a direction of the crank. */
  function phaseAt(degrees) {
    return clamp(0.5 + wrapped(degrees - start - travel / 2) / (travel || 1), 0, 1);
  }

  const samples = Array.from({ length: steps + 1 }, (_, index) => at(index / steps));
  const targetPhases = stops?.map((angle) => (angle - angles[0]) / (travel || 1)) ?? [];
  const slack = SHORT_OF_A_LIMIT * (to - from);
  const isReached = (phase) => Math.abs(start + phase * travel - (from + to) / 2) <= (to - from) / 2 + slack;
  const jams = !analysis.full_rotation && !targetPhases.every(isReached);
  return { design, analysis, cyclic, travel, at, phaseAt, samples, targetPhases, jams };
}

/** What stands for the motion of a linkage that cannot move. */
export function standstill(linkage) {
  const pose = { joints: linkage.joints, slide_angles_deg: linkage.slides.map(({ angle_deg: angle }) => angle) };
  return { analysis: linkage, samples: [pose], at: () => pose };
}

function isCyclic(design, { closed, task, constraints }) {
  return design.full_rotation && Boolean(closed || task === "stroke" || constraints?.full_rotation);
}

/** The first pose again, a cycle later. An output that goes round has then gained whole turns. */
function closingPose(analysis) {
  const { poses, output, input_limits: limits } = analysis;
  const turns = outputTurns(analysis) ? Math.round((poses.at(-1).output - poses[0].output) / 360) : 0;
  return { ...poses[0], input_value: limits[1], output: output ? poses[0].output + 360 * turns : null };
}

function modulo(value, period) {
  return ((value % period) + period) % period;
}

/** `place` counts the poses, which are evenly spaced. Cubics keep a close fit from drowning in the error of chords. */
function interpolated(poses, place, inputTurns) {
  const index = Math.min(Math.floor(place), poses.length - 2);
  const [before, after, share] = [poses[index], poses[index + 1], place - index];
  const step = (after.input_value - before.input_value) * (inputTurns ? Math.PI / 180 : 1);
  const mixed = (first, second) => (first == null || second == null ? null : first + share * (second - first));
  const turned = (first, second) => first + share * wrapped(second - first);
  const speed = ({ tracer_velocity: velocity }) => velocity && Math.hypot(...velocity);
  const joints = {};
  for (const [name, first] of Object.entries(before.joints)) {
    const velocities = [before.velocities[name], after.velocities[name]];
    joints[name] = hermite([first, after.joints[name]], velocities, step, share);
  }
  return {
    joints,
    slide_angles_deg: before.slide_angles_deg.map((angle, slide) => turned(angle, after.slide_angles_deg[slide])),
    coupler_angle_deg: turned(before.coupler_angle_deg, after.coupler_angle_deg),
    transmission_angle_deg: mixed(before.transmission_angle_deg, after.transmission_angle_deg),
    output: before.output === null ? null : cubicOutput(poses, place),
    tracer_speed: mixed(speed(before), speed(after)),
    input_force: mixed(before.input_force, after.input_force),
    pinForce: (pin) => mixed(before.pin_forces?.[pin], after.pin_forces?.[pin]),
    stray: mixed(before.stray, after.stray),
    nearest: share < 0.5 ? before : after,
  };
}

function hermite(ends, velocities, step, share) {
  const onChord = between(...ends, share);
  if (velocities.includes(null)) return onChord;
  const chord = moved(ends[1], ends[0], -1);
  const [leaving, arriving] = velocities.map((velocity) => moved(chord, velocity, -step));
  return moved(moved(onChord, leaving, -share * (1 - share) ** 2), arriving, share ** 2 * (1 - share));
}

/** Lagrange's cubic through the four nearest poses. */
function cubicOutput(poses, place) {
  const first = clamp(Math.floor(place) - 1, 0, poses.length - 4);
  const nodes = [first, first + 1, first + 2, first + 3];
  const weight = (node) =>
    nodes.reduce((all, other) => (other === node ? all : (all * (place - other)) / (node - other)), 1);
  return nodes.reduce((sum, node) => sum + weight(node) * poses[node].output, 0);
}
