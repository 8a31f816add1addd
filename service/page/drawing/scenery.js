// Draws an underlay, and the body that a motion carries.

import { svg } from "../common/dom.js";
import { pictureOf } from "../common/scenery.js";
import { carried, moved, outline } from "./geometry.js";

/** Each plane's underlay, which is too large to build again whenever the plane moves. */
const drawn = new WeakMap();

/** Its lowest and its highest corner, or nothing if the browser no longer has its picture. */
export function extentOfUnderlay(underlay) {
  const picture = pictureOf(underlay);
  return picture ? [underlay.at, moved(underlay.at, picture.size, underlay.width / picture.size[0])] : [];
}

export function drawUnderlay(plane, underlay) {
  const picture = pictureOf(underlay);
  if (!picture) return null;
  const [width, height] = picture.size;
  if (drawn.get(plane)?.picture !== picture) {
    const element = picture.image
      ? svg("image", { href: picture.image, y: -height, width, height })
      : svg("path", { d: picture.path, transform: "scale(1 -1)" });
    drawn.set(plane, { picture, group: svg("g", { class: "underlay" }, element) });
  }
  const { group } = drawn.get(plane);
  group.setAttribute(
    "transform",
    `translate(${plane.pixel(underlay.at)}) scale(${(plane.scale * underlay.width) / width})`,
  );
  return group;
}

/** The body is drawn at a motion's first pose. These are its polygons with the tracer at `place`, at an orientation. */
export function bodyAt(body, { points, orientations_deg: orientations }, place, degrees) {
  return body.map((polygon) => polygon.map((corner) => carried(corner, points[0], place, degrees - orientations[0])));
}

/** Its polygons at every pose that the problem asks for. */
export function bodyAtTargets(body, problem) {
  if (problem.task !== "motion" || !body) return [];
  if (!problem.points.length) return body;
  return problem.points.flatMap((point, index) => bodyAt(body, problem, point, problem.orientations_deg[index]));
}

export function drawBody(plane, polygons, kind) {
  return polygons.map((polygon) => svg("path", { class: kind, d: outline(polygon.map(plane.pixel), true) }));
}
