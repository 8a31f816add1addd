// Says how a design is related to a better one that has the same error.

import { get } from "../common/api.js";
import { bearing, wrapped } from "../drawing/geometry.js";

const ALIKE = 2e-3;
const NO_ERROR = 1e-9;

const isNear = (one, other, scale) => Math.abs(one - other) <= ALIKE * scale;

/** Resolves to words for each design, or to "" for one that is no twin. `titleOf` names a design by its index. */
export async function twinLabels(designs, titleOf, signal) {
  const cognates = new Map();
  const cognatesOf = ({ id, joints }) => {
    if (!id || !joints.tracer) return [];
    if (!cognates.has(id))
      cognates.set(
        id,
        get(`designs/${id}/cognates`, {}, signal).then(({ items }) => items),
      );
    return cognates.get(id);
  };

  async function labelOf(design, index) {
    const equals = [...designs.slice(0, index).entries()].filter(([, better]) => haveOneError(design, better));
    for (const [place, better] of equals) {
      if (!haveOneShape(design, better)) continue;
      return `${isMirrored(design, better) ? "Mirror image of" : "Same lengths as"} ${titleOf(place).toLowerCase()}`;
    }
    for (const [place, better] of equals) {
      const cognate = (await cognatesOf(better)).find((each) => haveOneShape(design, each));
      if (cognate)
        return `${isMirrored(design, cognate) ? "Mirrored cognate" : "Cognate"} of ${titleOf(place).toLowerCase()}`;
    }
    return "";
  }

  return Promise.all(designs.map(labelOf));
}

function haveOneError(one, other) {
  const [first, second] = [one, other].map(({ error }) => error.relative_rms);
  return Math.max(first, second) < NO_ERROR || isNear(first, second, first);
}

function haveOneShape(one, other) {
  const longest = Math.max(...Object.values(one.lengths));
  const isOfOneChain = JSON.stringify(one.links) === JSON.stringify(other.links);
  return (
    isOfOneChain && Object.entries(one.lengths).every(([name, value]) => isNear(value, other.lengths[name], longest))
  );
}

/** For two of one shape. The handedness of a triangle of joints says it, if no crank angle can turn that over. */
function isMirrored(one, other) {
  const sines = (design) =>
    rigidCorners(design).map(([corner, first, second]) => {
      const [from, to] = [first, second].map((name) => bearing(design.joints[corner], design.joints[name]));
      return Math.sin((wrapped(to - from) * Math.PI) / 180);
    });
  const others = sines(other);
  return sines(one).reduce((sum, sine, index) => sum + sine * others[index], 0) < 0;
}

/** A corner of each link of three joints, and the angle between two links that meet only each other at a moving pin. */
function rigidCorners({ links }) {
  const { ground, crank, ...others } = links;
  const plates = Object.values(links).filter((joints) => joints.length > 2);
  const knees = [...new Set(Object.values(others).flat())].flatMap((joint) => {
    const hinges = Object.values(others)
      .filter((joints) => joints[1] === joint)
      .map(([hinge]) => hinge);
    return hinges.length === 2 ? [[joint, ...hinges]] : [];
  });
  return [...plates, ...knees];
}
