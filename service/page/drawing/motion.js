// A design's motion, as the service's analysis gives it. A phase from 0 to 1 covers what the design is meant to do:
// a whole cycle, or else the stroke from the first target to the last.

import { post } from "../common/api.js";
import { between, clamp } from "./geometry.js";

const MOST_STEPS = 7200;

/** About `steps` poses fall within the motion that is shown. */
export async function loadMotion(design, problem, signal, steps = 360) {
  const { mechanism, joints, links, slides, output, crank_angles_deg: angles } = design;
  const cyclic = design.full_rotation && Boolean(problem.closed || problem.constraints?.full_rotation);
  const stroke = angles.at(-1) - angles[0];
  const [low, high] = design.crank_range_deg ?? [0, 360];
  const asked = cyclic ? steps : clamp(Math.ceil((steps * (high - low)) / Math.abs(stroke)), steps, MOST_STEPS);
  const analysis = await post("analyses", { mechanism, joints, links, slides, output, steps: asked }, signal);

  const [from, to] = analysis.crank_range_deg;
  const poses = [...analysis.poses];
  if (analysis.full_rotation) poses.push({ ...poses[0], crank_angle_deg: to });
  const travel = cyclic ? (stroke < 0 ? from - to : to - from) : stroke;
  // The design and the analysis may count the same angle on different turns.
  const anchor = analysis.full_rotation ? from - angles[0] : (from + to - angles[0] - angles.at(-1)) / 2;
  const start = angles[0] + 360 * Math.round(anchor / 360);

  function at(phase) {
    const angle = start + phase * travel;
    const within = analysis.full_rotation ? from + modulo(angle - from, to - from) : clamp(angle, from, to);
    return { ...interpolated(poses, within), crank_angle_deg: modulo(angle, 360) };
  }

  const samples = Array.from({ length: steps + 1 }, (_, index) => at(index / steps));
  return { design, analysis, cyclic, travel, at, samples };
}

function modulo(value, period) {
  return ((value % period) + period) % period;
}

function interpolated(poses, angle) {
  const next = poses.findIndex((pose, index) => index > 0 && pose.crank_angle_deg >= angle);
  const [before, after] = next < 0 ? poses.slice(-2) : poses.slice(next - 1, next + 1);
  const share = (angle - before.crank_angle_deg) / (after.crank_angle_deg - before.crank_angle_deg || 1);
  const turned = (from, index) => from + share * (modulo(after.slide_angles_deg[index] - from + 180, 360) - 180);
  const joints = Object.entries(before.joints).map(([name, at]) => [name, between(at, after.joints[name], share)]);
  return {
    joints: Object.fromEntries(joints),
    slide_angles_deg: before.slide_angles_deg.map(turned),
    transmission_angle_deg: before.transmission_angle_deg * (1 - share) + after.transmission_angle_deg * share,
  };
}
