// Draws an underlay.

import { svg } from "../common/dom.js";
import { pictureOf } from "../common/scenery.js";
import { moved } from "./geometry.js";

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
