// Draws the places that an output must reach: a dial about its pivot, or marks along its guide.

import { svg } from "../common/dom.js";
import { bearing, direction, distance, moved, outline, screenDirection } from "./geometry.js";
import { valuesOf } from "./targets.js";

const MOST_MARKS = 40;

/** For each target, how far the output must be from where the design has it at the first. */
export function wantedOutputs({ design, at, targetPhases }, problem) {
  if (problem.task === "function") return valuesOf(problem).map(([, value]) => value - design.output_start);
  const sense = Math.sign(at(targetPhases[1]).output - at(0).output);
  return [0, sense * (problem.swing_deg ?? problem.travel)];
}

export function drawOutputMarks(plane, motion, problem) {
  const { links, slides, output } = motion.analysis;
  const wanted = wantedOutputs(motion, problem);
  const shown = wanted.length > MOST_MARKS ? [wanted[0], wanted.at(-1)] : wanted;
  const { joints } = motion.at(0);
  if (!(output in links)) {
    const { angle_deg: angle } = slides.find(({ joint, link }) => joint === output && link === "ground");
    const places = shown.map((travel) => plane.pixel(moved(joints[output], direction(angle), travel)));
    return places.map((place) => mark(place, angle + 90, 18, 30));
  }
  const turnsAbout = (joint) =>
    links[output].includes(joint) || slides.some((s) => s.joint === joint && s.link === output);
  const pivot = links.ground.find(turnsAbout);
  const tip = links[output].find((joint) => joint !== pivot) ?? slides.find(({ link }) => link === output).joint;
  const centre = plane.pixel(joints[pivot]);
  const [zero, radius] = [bearing(joints[pivot], joints[tip]), distance(centre, plane.pixel(joints[tip]))];
  const [least, most] = [Math.min(...wanted), Math.max(...wanted)];
  const arc = Array.from({ length: 61 }, (_, step) =>
    moved(centre, screenDirection(zero + least + ((most - least) * step) / 60), radius),
  );
  return [
    svg("path", { class: "swing", d: outline([centre, ...arc], true) }),
    shown.map((turn) => mark(centre, zero + turn, radius - 6, radius + 14)),
  ];
}

function mark(origin, degrees, ...reaches) {
  return svg("path", {
    class: "output-mark",
    d: outline(reaches.map((far) => moved(origin, screenDirection(degrees), far))),
  });
}
