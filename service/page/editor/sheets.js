// The two surfaces of the board: the plane in which the linkage lies, and the graph of a function.

import { el, svg } from "../common/dom.js";
import { missUnit, withUnit } from "../common/format.js";
import { bodiesAtTargets, cornersOf, drawBodies } from "../drawing/bodies.js";
import { drawWantedEquipment, leverOf, massesOf } from "../drawing/equipment.js";
import { outline } from "../drawing/geometry.js";
import { reachOf } from "../drawing/linkage.js";
import { Plane } from "../drawing/plane.js";
import { drawRegions, extentOfRegions, obstaclesOf } from "../drawing/regions.js";
import { drawUnderlay, extentOfUnderlay } from "../drawing/scenery.js";
import { drawTargets, drawValues, drivesOutput, targetsOf, valuesOf } from "../drawing/targets.js";
import { draft } from "./draft.js";
import { KINDS } from "./kinds.js";
import { drawnLinkage } from "./mechanisms.js";

const ROOM_AROUND = 0.75; // the zoom that leaves space to draw in
const USUAL_VIEW = [
  [0, 0],
  [160, 100],
];
const USUAL_PIVOTS = [
  [0, -30],
  [100, 90],
];
const USUAL_GRAPH = [
  [0, 0],
  [90, 90],
];

/** Such a problem has no places of its own to show. */
export const isFramedByItsPreview = (problem) => drivesOutput(problem) && problem.mechanism !== "lever";

/** `paintTool` is given a plane, and returns what the tool draws on top of it. */
export function planeSheet(preview, paintTool) {
  const plane = new Plane("Drawing area");
  const layers = [
    () => drawUnderlay(plane, draft.state.underlay),
    () => [drawRegions(plane, draft.problem), drawBodies(plane, bodiesAtTargets(draft.problem), "body wanted")],
    () => svg("g", { class: preview.problem && "previewed" }, preview.draw(plane)),
    () => drawWantedEquipment(plane, draft.problem),
    () => [unusedTargets(plane), drawTargets(plane, draft.problem, { joined: true }), paintTool(plane)],
  ].map((paint) => plane.layer(paint));

  function extent() {
    const { problem, state } = draft;
    const drawn = [
      ...(drivesOutput(problem) ? [] : draft.targets.map(({ at }) => at)),
      ...Object.values(drawnLinkage(problem)?.joints ?? {}),
      ...extentOfUnderlay(state.underlay),
      ...cornersOf(bodiesAtTargets(problem)),
      ...massesOf(problem).map(({ at }) => at),
      ...leverOf(problem),
    ];
    return drawn.length || drivesOutput(problem) ? [...drawn, ...extentOfRegions(problem, drawn)] : [];
  }

  /** A linkage is far larger than its tracer's path, so the preview counts only on request, or if there is no path. */
  function fit(withPreview = isFramedByItsPreview(draft.problem)) {
    const points = [...extent(), ...(withPreview && preview.motion ? reachOf(preview.motion) : [])];
    const usual = drivesOutput(draft.problem) ? USUAL_PIVOTS : (KINDS[draft.state.kind]?.view ?? USUAL_VIEW);
    const isFramed = (withPreview && preview.motion) || draft.state.underlay || obstaclesOf(draft.problem).length;
    if (points.length > 1) plane.fit(points, isFramed ? 1 : ROOM_AROUND);
    else plane.fit([...points, ...usual]);
  }

  return sheet(
    plane,
    layers,
    extent,
    fit,
    plane.zoomControls(() => fit(true)),
    preview.element,
  );
}

export function graphSheet(preview, paintTool) {
  const plane = new Plane("Graph of the function", { stretched: true, margin: 64 });
  const [up, across] = [el("p", { class: "axis-title up" }), el("p", { class: "axis-title across" })];
  const layer = plane.layer(() => {
    up.textContent = withUnit("Output", missUnit(draft.problem));
    across.textContent = draft.state.isUntimed ? "Order" : "Crank angle, °";
    return [achieved(plane, preview), drawValues(plane, graphed()), paintTool(plane)];
  });
  const extent = () => valuesOf(graphed());
  const fit = () => plane.fit(extent().length > 1 ? extent() : [...extent(), ...USUAL_GRAPH]);
  return sheet(plane, [layer], extent, fit, plane.zoomControls(fit), up, across);
}

/** A request without crank angles does not say where in the graph its values are, but the draft does. */
function graphed() {
  return { ...draft.problem, timing: { crank_angles_deg: draft.state.values.map(({ at }) => at[0]) } };
}

function sheet(plane, layers, extent, fit, ...overlays) {
  const prompt = el("p", { class: "prompt" });
  plane.element.classList.add("sketchpad");
  const redraw = () => {
    for (const layer of layers) layer();
  };
  return {
    plane,
    prompt,
    extent,
    fit,
    redraw,
    element: el("div", { class: "window" }, plane.element, prompt, overlays),
  };
}

/** A line uses only its first and its last target. The others are kept for another kind of job. */
function unusedTargets(plane) {
  const unused = targetsOf(draft.problem).length < draft.targets.length && !drivesOutput(draft.problem);
  const dot = ([cx, cy]) => svg("circle", { class: "unused", cx, cy, r: 3 });
  return unused && draft.targets.slice(1, -1).map(({ at }) => dot(plane.pixel(at)));
}

/** The function that the previewed linkage really makes. */
function achieved(plane, { motion, problem }) {
  if (problem?.task !== "function" || !problem.timing?.crank_angles_deg) return null;
  const angles = problem.timing.crank_angles_deg;
  const travel = Math.sign(angles.at(-1) - angles[0]) * Math.abs(motion.travel);
  const { samples, design } = motion;
  const curve = samples.map(({ output }, index) => [
    angles[0] + (travel * index) / (samples.length - 1),
    design.output_start + output - samples[0].output,
  ]);
  return svg("path", { class: "curve", d: outline(curve.map(plane.pixel)) });
}
