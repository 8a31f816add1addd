// A scene is a linkage with what it is meant for: `{motion, problem, scenery}`. Either of the first two may be missing.

import { bodiesAtTargets, bodiesIn, cornersOf, drawBodies } from "./bodies.js";
import { drawEquipment, drawWantedEquipment, massesOf } from "./equipment.js";
import { wrapped } from "./geometry.js";
import { drawFrame, drawPose, reachOf } from "./linkage.js";
import { drawOutputMarks } from "./outputs.js";
import { drawRegions, extentOfRegions } from "./regions.js";
import { drawUnderlay } from "./scenery.js";
import { arrow, drawTargets, drivesOutput, targetsOf } from "./targets.js";

const SMALL = 0.7; // the size of symbols below which a picture has no room for labels

export function extentOfScene({ motion, problem }) {
  const points = [...(motion ? reachOf(motion) : []), ...(problem ? targetsOf(problem) : [])];
  if (!problem) return [...points, ...cornersOf(motion?.samples.flatMap((pose) => bodiesIn(motion, pose)) ?? [])];
  points.push(...massesOf(problem).map(({ at }) => at));
  return [...points, ...extentOfRegions(problem, points), ...cornersOf(bodiesAtTargets(problem, motion))];
}

/** What stands still, behind the linkage. `size` scales the symbols. */
export function drawSetting(plane, { motion, problem, scenery = {} }, size = 1) {
  const small = size < SMALL;
  return [
    drawUnderlay(plane, scenery.underlay),
    problem && drawRegions(plane, withoutFixedPivots(problem, motion), { labelled: !small }),
    problem && drawBodies(plane, bodiesAtTargets(problem, motion), "body wanted"),
    motion?.design.error && drivesOutput(problem) && drawOutputMarks(plane, motion, problem),
    motion ? drawFrame(plane, motion, size) : problem && drawWantedEquipment(plane, problem),
    problem && drawTargets(plane, problem, { small, joined: !motion }),
  ];
}

/** The linkage in a pose, with its bodies, and the arrow that a motion carries. */
export function drawMoving(plane, { motion, problem }, pose, size = 1) {
  const width = problem?.constraints?.link_width ?? motion.design.link_width;
  const linkage = [drawBodies(plane, bodiesIn(motion, pose), "body"), drawPose(plane, motion, pose, size, width)];
  linkage.push(drawEquipment(plane, motion, pose, size));
  if (problem?.task !== "motion" || !motion.design.error) return linkage;
  const degrees = pose.coupler_angle_deg - orientationOffset(motion, problem);
  return [linkage, size >= SMALL && arrow(plane.pixel(pose.joints.tracer), degrees, "carried")];
}

/** The constant between the direction of the tracer's link and the orientations, which makes the worst miss least. */
function orientationOffset(motion, problem) {
  if (motion.orientationOffset === undefined) {
    const lags = motion.targetPhases.map(
      (phase, index) => motion.at(phase).coupler_angle_deg - problem.orientations_deg[index],
    );
    const spread = lags.map((lag) => wrapped(lag - lags[0]));
    motion.orientationOffset = lags[0] + (Math.min(...spread) + Math.max(...spread)) / 2;
  }
  return motion.orientationOffset;
}

/** A box that is only a point says nothing while its pivot stands on it. */
function withoutFixedPivots(problem, motion) {
  const { links, joints } = motion?.analysis ?? {};
  const isOn = (value, sides) =>
    sides.every((side) => side !== null && Math.abs(side - value) < 1e-6 * (1 + Math.abs(side)));
  const holdsAPivot = (box) =>
    box?.x && links?.ground.some((name) => isOn(joints[name][0], box.x) && isOn(joints[name][1], box.y));
  const constraints = Object.entries(problem.constraints ?? {}).filter(([, value]) => !holdsAPivot(value));
  return { constraints: Object.fromEntries(constraints) };
}
