// Draws a mechanism of any of the three families.

import { svg } from "../common/dom.js";
import { along, direction, distance, moved, outline, screenDirection } from "./geometry.js";

const OVERRUN_PX = 22; // of a guide or a slot, past the block's travel

/** Every place that a joint or an end of the slot reaches. */
export function reachOf(motion) {
  const travel = motion.design.joints.block_pivot && slotTravel(motion);
  return motion.samples.flatMap((pose) => [...Object.values(pose.joints), ...(travel ? slotEnds(pose, travel) : [])]);
}

/** What stands still: the ground, a slider's guide and the coupler curve. `size` scales the symbols. */
export function drawFrame(plane, { design, samples }, size = 1) {
  const pivots = ["crank_pivot", "rocker_pivot", "block_pivot"].filter((name) => design.joints[name]);
  const pathOf = (name) => samples.map(({ joints }) => plane.pixel(joints[name]));
  return [
    pivots.map((name) => support(plane.pixel(design.joints[name]), size)),
    design.joints.slider_pin && guide(pathOf("slider_pin"), design.guide_angle_deg, size),
    svg("path", { class: "orbit", d: outline(pathOf("crank_pin")) }),
    svg("path", { class: "curve", d: outline(pathOf("tracer")) }),
  ];
}

/** What moves. */
export function drawPose(plane, motion, pose, size = 1) {
  const at = Object.fromEntries(Object.entries(pose.joints).map(([name, point]) => [name, plane.pixel(point)]));
  const { tracer, ...pins } = at;
  const outputPin = at.rocker_pin ?? at.slider_pin;
  return [
    at.slider_pin && block(at.slider_pin, motion.design.guide_angle_deg, size),
    at.rocker_pin && link("rocker", [at.rocker_pivot, at.rocker_pin], size),
    outputPin ? plate([at.crank_pin, outputPin, tracer], size) : slotted(plane, motion, pose, at, size),
    link("crank", [at.crank_pivot, at.crank_pin], size),
    Object.values(pins).map(([cx, cy]) => svg("circle", { class: "pin", cx, cy, r: 4.5 * size })),
    svg("circle", { class: "tracer", cx: tracer[0], cy: tracer[1], r: 5 * size }),
  ];
}

function link(name, ends, size) {
  return svg("path", { class: `link ${name}`, d: outline(ends), "stroke-width": 6 * size });
}

function plate(corners, size) {
  return [svg("path", { class: "plate", d: outline(corners, true) }), link("coupler", corners.slice(0, 2), size)];
}

function block([x, y], degrees, size) {
  const transform = `translate(${x} ${y}) rotate(${-degrees}) scale(${size})`;
  return svg("rect", { class: "block", x: -15, y: -9, width: 30, height: 18, rx: 2, transform });
}

function slotted(plane, motion, pose, at, size) {
  const ends = slotEnds(pose, slotTravel(motion), (OVERRUN_PX * size) / plane.scale).map(plane.pixel);
  const nearer = ends[distance(ends[0], at.crank_pin) < distance(ends[1], at.crank_pin) ? 0 : 1];
  return [
    plate([at.crank_pin, nearer, at.tracer], size),
    link("coupler", ends, 2 * size),
    link("slot", ends, 0.8 * size),
    block(at.block_pivot, pose.coupler_angle_deg, size),
  ];
}

/** How far along the slot the block is from the crank pin. */
function slideOf({ joints, coupler_angle_deg: angle }) {
  return along(joints.crank_pin, direction(angle), joints.block_pivot);
}

function slotTravel({ samples }) {
  const slides = samples.map(slideOf);
  return [Math.min(...slides), Math.max(...slides)];
}

/** The slot runs through the block's pivot, and is as long as the block's travel needs. */
function slotEnds(pose, [least, most], overrun = 0) {
  const end = (slide) => moved(pose.joints.block_pivot, direction(pose.coupler_angle_deg), slide - slideOf(pose));
  return [end(least - overrun), end(most + overrun)];
}

function support([x, y], size) {
  const hatching = [-10, -4, 2, 8, 14].map((start) => `M${start} 18l-5 6`).join("");
  const transform = `translate(${x} ${y}) scale(${size})`;
  return svg("path", { class: "ground", d: `M0 0L10 18H-10ZM-15 18H15${hatching}`, transform });
}

function guide(places, degrees, size) {
  const slides = places.map((place) => along(places[0], screenDirection(degrees), place) / size);
  const [from, to] = [Math.min(...slides) - OVERRUN_PX, Math.max(...slides) + OVERRUN_PX];
  const pitch = Math.max(8, (to - from) / 200);
  let d = `M${from} -10H${to}M${from} 10H${to}`;
  for (let x = from + 5; x <= to; x += pitch) d += `M${x} 10l-5 6M${x} -16l-5 6`;
  return svg("path", { class: "ground", d, transform: `translate(${places[0]}) rotate(${-degrees}) scale(${size})` });
}
