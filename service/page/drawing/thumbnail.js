// Small, still pictures for lists.

import { drawFrame, drawPose, reachOf } from "./linkage.js";
import { Plane } from "./plane.js";
import { drawTargets, targetsOf } from "./targets.js";

export function targetsThumbnail(problem) {
  const plane = new Plane("The targets", { grid: false, margin: 5 });
  plane.layer(() => drawTargets(plane, problem, { joined: true, small: true }));
  plane.fit(targetsOf(problem));
  return plane.element;
}

export function designThumbnail(motion, problem) {
  const size = 0.55;
  const plane = new Plane("The mechanism at its first target", { grid: false, margin: 22 });
  plane.layer(() => [
    drawFrame(plane, motion, size),
    drawTargets(plane, problem, { small: true }),
    drawPose(plane, motion, motion.at(0), size),
  ]);
  plane.fit([...reachOf(motion), ...targetsOf(problem)]);
  return plane.element;
}
