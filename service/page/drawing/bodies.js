// The bodies that links carry. Each is `{link, outline}`, as it lies at the first target or in a linkage's given pose.

import { svg } from "../common/dom.js";
import { bearing, carried, isPolygon, outline } from "./geometry.js";

export function bodiesOf({ bodies }) {
  return Array.isArray(bodies) ? bodies.filter((body) => isPolygon(body?.outline)) : [];
}

/** Takes a point of a link from the linkage's given pose into another. A link with one joint turns as its slot does. */
export function carriedBy({ analysis }, pose, link) {
  if (link === "ground") return (point) => point;
  const [base, other] = analysis.links[link];
  const slot = analysis.slides.findIndex((slide) => slide.link === link);
  const turn =
    slot < 0
      ? bearing(pose.joints[base], pose.joints[other]) - bearing(analysis.joints[base], analysis.joints[other])
      : pose.slide_angles_deg[slot] - analysis.slides[slot].angle_deg;
  return (point) => carried(point, analysis.joints[base], pose.joints[base], turn);
}

export function bodiesIn(motion, pose) {
  return bodiesOf(motion.analysis).map((body) => ({
    ...body,
    outline: body.outline.map(carriedBy(motion, pose, body.link)),
  }));
}

/** A motion says where the tracer's link takes its bodies. For any other body, only its linkage can say. */
export function bodiesAtTargets(problem, motion) {
  const { task, points, orientations_deg: angles, mechanism } = problem;
  const isPosed = ({ link }) => mechanism?.links?.[link]?.includes("tracer") ?? link === "coupler";
  if (task === "motion" && points.length && bodiesOf(problem).every(isPosed)) {
    const posed = (corners, index) =>
      corners.map((at) => carried(at, points[0], points[index], angles[index] - angles[0]));
    return bodiesOf(problem).flatMap((body) => points.map((_, index) => ({ outline: posed(body.outline, index) })));
  }
  if (!motion?.targetPhases.length) return bodiesOf(problem);
  return [0, motion.targetPhases.at(-1)].flatMap((phase) => bodiesIn(motion, motion.at(phase)));
}

export const cornersOf = (bodies) => bodies.flatMap((body) => body.outline);

export function drawBodies(plane, bodies, kind) {
  return bodies.map((body) => svg("path", { class: kind, d: outline(body.outline.map(plane.pixel), true) }));
}
