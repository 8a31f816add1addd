// The buttons that save a design and its parts. Each says what its file is for.

import { download, saveJson } from "../common/api.js";
import { action, el } from "../common/dom.js";

/** By format: the ending of the file's name, what it is for, and what it holds. */
const PARTS = {
  dxf: [".dxf", "Cut the parts", "DXF of every part laid flat, for a cutter or CAD"],
  svg: [".svg", "Cut them on a laser", "The same sheet as SVG, at true size"],
  print: ["-print.3mf", "Print the parts", "3MF of every part laid flat, for a slicer"],
  stack: ["-stack.svg", "Put them together", "SVG of the layers, pins and spacers"],
  csv: [".csv", "Order the pins", "CSV list of all parts and their sizes"],
  "3mf": [".3mf", "See the assembly", "3MF of the solids in their places"],
  step: [".step", "Take the assembly into CAD", "STEP with a named solid for each part"],
};
const DRAWINGS = {
  dxf: ["Lay it out in CAD", "DXF of the linkage, its curve and its targets"],
  svg: ["Show it moving", "Animated SVG, for a browser or a slide"],
  csv: ["Work with its motion", "CSV with a row for each pose"],
};

/** `body` gives the request of the build. */
export function partDownloads(design, body, errors) {
  const buttons = Object.entries(PARTS).map(([format, [ending, ...words]]) =>
    offer(words, () => download(`builds?format=${format}`, `parts-${stemOf(design)}${ending}`, body()), errors),
  );
  buttons[0].classList.add("primary");
  return el("fieldset", { class: "downloads" }, el("legend", {}, "Download the parts"), buttons);
}

/** The service draws only the designs that it has stored. A model needs no parts, so it is offered here. */
export function designDownloads(design, body, errors) {
  const drawings = Object.entries(design.id ? DRAWINGS : {}).map(([format, words]) =>
    offer(words, () => download(`designs/${design.id}.${format}`, `design-${design.id}.${format}`), errors),
  );
  const review = ["Take it to a review", "HTML report with its drawings, margins, forces and parts"];
  const saveReport = () => download(`designs/${design.id}/report`, `report-${design.id}.html`);
  const report = design.id && offer(review, saveReport, errors);
  const saveModel = () => download("builds?format=mjcf", `parts-${stemOf(design)}-mujoco.xml`, body());
  const model = offer(["Simulate it", "MuJoCo model, with a drive on the input"], saveModel, errors);
  const words = ["Open it again later", "JSON, for this page and the command line"];
  const document = offer(words, () => saveJson(design, `design-${stemOf(design)}.json`), errors);
  return el(
    "fieldset",
    { class: "downloads" },
    el("legend", {}, "Download the design"),
    report,
    drawings,
    model,
    document,
  );
}

function offer([purpose, content], save, errors) {
  return action([el("strong", {}, purpose), " ", el("span", {}, content)], save, errors);
}

function stemOf({ id, job_id: job }) {
  return id ?? (job ? `${job}-edited` : "linkage");
}
