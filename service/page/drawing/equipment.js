// Draws what makes a machine of a linkage: its struts, masses and gears, and the hand that moves it.

import { svg } from "../common/dom.js";
import { number } from "../common/format.js";
import { carriedBy } from "./bodies.js";
import { between, distance, isPoint, outline } from "./geometry.js";
import { drivesOutput } from "./targets.js";

const HAND_PX = 11;

export function massesOf({ masses }) {
  return Array.isArray(masses) ? masses.filter((mass) => isPoint(mass?.at)) : [];
}

/** The middle of a joint's box, if it has one without an open side. */
export function placeOfBox({ constraints }, joint) {
  return middleOf(constraints?.joints?.[joint] ?? {});
}

function middleOf({ x, y }) {
  return isPoint(x) && isPoint(y) ? [(x[0] + x[1]) / 2, (y[0] + y[1]) / 2] : null;
}

/** Those of a problem's struts whose ends both have a box, each as `{name, joints, places}`. */
export function strutEndsOf(problem) {
  return Object.keys(problem.struts ?? {})
    .map((name) => ({ name, joints: [`${name}_base`, `${name}_end`] }))
    .map((strut) => ({ ...strut, places: strut.joints.map((joint) => placeOfBox(problem, joint)) }))
    .filter(({ places }) => places.every(Boolean));
}

/** The pivot and the tip of a problem's lever, as far as it says where they are. */
export function leverOf(problem) {
  if (problem.mechanism !== "lever" || !drivesOutput(problem)) return [];
  const pivot = problem.constraints?.crank_pivot ?? problem.constraints?.joints?.crank_pivot;
  return [pivot ? middleOf(pivot) : [0, 0], placeOfBox(problem, "crank_pin")].filter(Boolean);
}

/** As a problem asks for it, before there is a linkage. */
export function drawWantedEquipment(plane, problem) {
  const hand = problem.input === "crank_pin" && placeOfBox(problem, "crank_pin");
  return [
    svg("path", { class: "lever-wanted", d: outline(leverOf(problem).map(plane.pixel)) }),
    strutEndsOf(problem).map(({ places }) =>
      svg("path", { class: "strut-wanted", d: outline(places.map(plane.pixel)) }),
    ),
    massesOf(problem).map(({ at, kg }) => mass(plane.pixel(at), kg, 1)),
    hand && grip(plane.pixel(hand), 1),
  ];
}

/** A strut has a body as long as it is when closed, less a little, and a rod. */
export function drawStruts(plane, { analysis }, { joints }, size) {
  return Object.values(analysis.struts ?? {}).map(({ joints: ends, closed }) => {
    const [base, end] = ends.map((joint) => joints[joint]);
    const neck = between(base, end, Math.min((0.85 * closed) / distance(base, end), 0.85));
    const bar = (kind, to, width) =>
      svg("path", { class: kind, d: outline([base, to].map(plane.pixel)), "stroke-width": width });
    return [bar("strut", end, 3 * size), bar("strut-body", neck, 8 * size)];
  });
}

export function drawEquipment(plane, motion, pose, size) {
  const { input, masses, gears, slides, joints } = motion.analysis;
  const isHand = typeof input === "string" && input in joints && !slides.some(({ joint }) => joint === input);
  return [
    (gears ?? []).map((gear) => wheels(plane, motion.analysis, pose, gear)),
    (masses ?? []).map(({ link, at, kg }) => mass(plane.pixel(carriedBy(motion, pose, link)(at)), kg, size)),
    isHand && grip(plane.pixel(pose.joints[input]), size),
  ];
}

function mass([x, y], kg, size) {
  const r = 7 * size;
  return svg(
    "g",
    { class: "mass" },
    svg("circle", { cx: x, cy: y, r }),
    svg("path", { d: `M${x - r} ${y}h${2 * r}a${r} ${r} 0 0 0 ${-r} ${-r}v${2 * r}a${r} ${r} 0 0 1 ${-r} ${-r}` }),
    size === 1 && svg("text", { class: "joint-name", x: x + 10, y: y - 9 }, `${Number(number(kg))} kg`),
  );
}

function grip([x, y], size) {
  return svg(
    "g",
    { class: "hand" },
    svg("circle", { cx: x, cy: y, r: HAND_PX * size }),
    size === 1 && svg("text", { class: "joint-name", x: x + 14, y: y + 18 }, "Hand"),
  );
}

/** Pitch circles for two turns about different pins: touching for gears, and smaller with a belt between them. */
function wheels(plane, { links }, { joints }, { driver, follower, ratio }) {
  const pinOf = (coordinate) => {
    const [link, base = "ground"] = [coordinate].flat();
    return joints[links[link]?.find((joint) => links[base].includes(joint))];
  };
  const pins = [driver, follower].map(pinOf);
  if (!ratio || !pins.every(Boolean)) return null;
  const centres = pins.map(plane.pixel);
  const reach = (distance(...centres) * (ratio < 0 ? 1 : 0.5)) / (1 + Math.abs(ratio));
  const circle = ([cx, cy], index) =>
    svg("circle", { class: "gear", cx, cy, r: reach * (index ? 1 : Math.abs(ratio)) });
  return [centres.map(circle), ratio > 0 && svg("path", { class: "gear", d: outline(centres) })];
}
