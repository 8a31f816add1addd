// Small, still pictures for lists.

import { svg } from "../common/dom.js";
import { bodiesIn, cornersOf } from "./bodies.js";
import { direction, outline } from "./geometry.js";
import { reachOf } from "./linkage.js";
import { Plane } from "./plane.js";
import { drawMoving, drawSetting } from "./scene.js";
import { drawTargets, drawValues, targetsOf, valuesOf } from "./targets.js";

/** The poses that a picture of a design needs. */
export const THUMBNAIL_STEPS = 90;

export function targetsThumbnail(problem) {
  const plane = new Plane("The targets", { grid: false, margin: 5, stretched: problem.task === "function" });
  const stroke = problem.task === "stroke" ? strokeSymbol(problem) : [];
  plane.layer(() => [
    drawTargets(plane, problem, { joined: true, small: true }),
    drawValues(plane, problem, { small: true }),
    svg("path", { class: "arrow", d: outline(stroke.map(plane.pixel)) }),
  ]);
  plane.fit([...targetsOf(problem), ...valuesOf(problem), ...stroke]);
  return plane.element;
}

export function designThumbnail(scene) {
  const size = 0.55;
  const plane = new Plane("The mechanism at its first target", { grid: false, margin: 22 });
  plane.layer(() => [drawSetting(plane, scene, size), drawMoving(plane, scene, scene.motion.at(0), size)]);
  const bodies = cornersOf(bodiesIn(scene.motion, scene.motion.at(0)));
  plane.fit([...reachOf(scene.motion), ...bodies, ...(scene.problem ? targetsOf(scene.problem) : [])]);
  return plane.element;
}

/** The sector of a swing, or else a straight travel. */
function strokeSymbol({ swing_deg: swing }) {
  if (!swing) return [direction(0), direction(180)];
  return [[0, 0], ...Array.from({ length: 25 }, (_, step) => direction(90 + swing * (step / 24 - 0.5))), [0, 0]];
}
