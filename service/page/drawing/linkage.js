// Draws any linkage, from its links and slides.

import { svg } from "../common/dom.js";
import { drawStruts } from "./equipment.js";
import { along, direction, distance, hull, moved, outline, screenDirection } from "./geometry.js";

const OVERRUN_PX = 22; // of a guide or a slot, past the block's travel
const BAR_PX = 6;
const THIN = 0.3; // the size of a centre line, in a bar that has its true width
const HUES = 9; // the classes tint-0 to tint-8

/** Each moving link's name, and the class that gives it its colour. */
export function tintsOf({ links }) {
  const others = Object.keys(links).filter((name) => name !== "ground" && name !== "crank");
  const tints = others.map((name, index) => [name, `tint-${index % HUES}`]);
  return links.crank ? [["crank", "tint-crank"], ...tints] : tints;
}

/** Every place that a joint or an end of a slot reaches. */
export function reachOf(motion) {
  const slots = slotsOf(motion);
  return motion.samples.flatMap((pose) => [...Object.values(pose.joints), ...slots.flatMap((slot) => slot.ends(pose))]);
}

/** What stands still: the ground, its guides and the tracer's curve. `size` scales the symbols. */
export function drawFrame(plane, { analysis, samples }, size = 1) {
  const pathOf = (name) => samples.map(({ joints }) => plane.pixel(joints[name]));
  const guides = analysis.slides.filter(({ link }) => link === "ground");
  return [
    analysis.links.ground?.map((name) => support(plane.pixel(analysis.joints[name]), size)),
    guides.map(({ joint, angle_deg: angle }) => guide(pathOf(joint), angle, size)),
    analysis.joints.crank_pin && svg("path", { class: "orbit", d: outline(pathOf("crank_pin")) }),
    analysis.joints.tracer && svg("path", { class: "curve", d: outline(pathOf("tracer")) }),
  ];
}

/** What moves. The crank comes last, so that it is never hidden. `width` is that of the bars, if it is known. */
export function drawPose(plane, motion, pose, size = 1, width = null) {
  const { analysis } = motion;
  const at = (name) => plane.pixel(pose.joints[name]);
  const links = tintsOf(analysis)
    .reverse()
    .map(([name, tint]) => {
      const slots = slotsOf(motion)
        .filter(({ link }) => link === name)
        .map((slot) => slot.ends(pose, (OVERRUN_PX * size) / plane.scale).map(plane.pixel));
      const pins = analysis.links[name].filter((joint) => isPin(analysis, joint)).map(at);
      const points = analysis.links[name].map(at);
      if (!width) return svg("g", { class: tint }, shape(points, pins, slots, size));
      const bars = analysis.bodies?.some((body) => body.link === name) ? pins : points;
      const band = bar("link true-width", hull([...bars, ...slots.flat()]), (width * plane.scale) / BAR_PX);
      return svg("g", { class: tint }, band, shape(points, pins, slots, size, THIN * size));
    });
  const dot = (name, kind, radius) =>
    svg("circle", { class: kind, cx: at(name)[0], cy: at(name)[1], r: radius * size });
  return [
    links,
    drawStruts(plane, motion, pose, size),
    analysis.slides.map(({ joint }, index) => block(at(joint), pose.slide_angles_deg[index], size)),
    Object.keys(pose.joints).map((name) => (name === "tracer" ? dot(name, "tracer", 5) : dot(name, "pin", 4.5))),
  ];
}

function isPin({ links, slides }, joint) {
  if (joint !== "tracer") return true;
  const holders = Object.values(links).filter((joints) => joints.includes(joint));
  return holders.length > 1 || slides.some((slide) => slide.joint === joint);
}

/** Bars join the pins, and a pale plate reaches any other point. */
function shape(points, pins, slots, size, barSize = size) {
  const nearest = (ends) => ends[distance(ends[0], pins[0]) < distance(ends[1], pins[0]) ? 0 : 1];
  const necks = pins.length === 1 ? slots.map(nearest) : [];
  return [
    svg("path", { class: "plate", d: outline(hull([...points, ...necks]), true) }),
    bar("link", hull([...pins, ...necks]), barSize),
    slots.map((ends) => [bar("link", ends, 2 * size), bar("link slot", ends, 0.8 * size)]),
  ];
}

function bar(kind, corners, size) {
  return svg("path", { class: kind, d: outline(corners, corners.length > 2), "stroke-width": BAR_PX * size });
}

function block([x, y], degrees, size) {
  const transform = `translate(${x} ${y}) rotate(${-degrees}) scale(${size})`;
  return svg("rect", { class: "block", x: -15, y: -9, width: 30, height: 18, rx: 2, transform });
}

/** The slides in moving links. Each runs through its joint, and is as long as that joint's travel needs. */
function slotsOf(motion) {
  const { analysis, samples } = motion;
  motion.slots ??= analysis.slides.flatMap(({ joint, link }, index) => {
    if (link === "ground") return [];
    const line = (pose) => direction(pose.slide_angles_deg[index]);
    const place = (pose) => along(pose.joints[analysis.links[link][0]], line(pose), pose.joints[joint]);
    const places = samples.map(place);
    const travel = [Math.min(...places), Math.max(...places)];
    const ends = (pose, overrun = 0) =>
      [travel[0] - overrun, travel[1] + overrun].map((end) => moved(pose.joints[joint], line(pose), end - place(pose)));
    return [{ link, ends }];
  });
  return motion.slots;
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
