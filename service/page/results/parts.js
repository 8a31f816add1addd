// The parts of a design: their sizes, how they lie and stack, and their files.

import { post } from "../common/api.js";
import { el, errorLine, fill, labelled, select, svg } from "../common/dom.js";
import { MILLIMETRES, UNITS, count, inWords, rounded, withUnit } from "../common/format.js";
import { latestOnly } from "../common/latest.js";
import { numberField } from "../common/number-field.js";
import { bullets, table } from "../common/widgets.js";
import { LABELS, explain, inPageWords } from "../common/wording.js";
import { outline } from "../drawing/geometry.js";
import { tintsOf } from "../drawing/linkage.js";
import { linkageOf } from "../drawing/motion.js";
import { Plane } from "../drawing/plane.js";
import { handlePointer } from "../drawing/pointer.js";
import { designDownloads, partDownloads } from "./downloads.js";
import { drawStack } from "./stack.js";

const MAIN_SIZES = ["pin_diameter", "link_width", "thickness"];
const FURTHER_SIZES = ["kerf", "fit", "gap", "spacer_diameter", "clearance", "scale_by", "shaft_flat"];
const MOTORS = {
  "": "None",
  nema17: "NEMA 17",
  nema23: "NEMA 23",
  "standard-servo": "Standard servo",
  "micro-servo": "Micro servo",
};
const LIST_COLUMNS = [
  { title: "Part", kind: "wrapping", cell: ({ name }) => inWords(name) },
  { title: "Number", kind: "number", cell: ({ quantity }) => String(quantity) },
  { title: "Size", kind: "wrapping", cell: ({ size }) => size },
];

/** `sizes` holds what the user has chosen, and is changed in place before `onSizes`, so it serves the next design too. */
export function parts({ design, units, sizes, onSizes, signal }) {
  const plane = new Plane("The parts, put together and seen from the front", { margin: 50 });
  const stack = el("div", { class: "stack-drawing" });
  const [notes, listing, errors] = [el("div"), el("div"), errorLine()];
  const [title, sizesTitle] = [el("h2", {}, "The stack"), el("h2", {}, "Sizes")];
  const body = () => ({
    ...linkageOf(design),
    crank_angles_deg: design.crank_angles_deg,
    units: units ?? undefined,
    input_range: design.input_range,
    keep_out: design.keep_out,
    masses: design.masses,
    ...sizes,
    scale_by: conversion() === 1 ? sizes.scale_by : (sizes.scale_by ?? 1) * conversion(),
    link_width: sizes.link_width ?? (design.link_width ? design.link_width * conversion() : undefined),
  });
  const conversion = () => MILLIMETRES[units] / MILLIMETRES[sizes.units] || 1;
  const files = partDownloads(design, body, errors);
  const fields = Object.fromEntries([...MAIN_SIZES, ...FURTHER_SIZES].map((name) => [name, sizeField(name)]));
  const [motor, unit] = [sizeChoice("motor", MOTORS), sizeChoice("units", { "": units ?? "automatic", ...UNITS })];
  let build = null;
  let ownUnit = units ?? "mm";

  /** Sizes that were typed keep their true length in another unit. */
  function sizeChoice(name, choices) {
    function onchange() {
      const factor = MILLIMETRES[sizes.units ?? ownUnit] / MILLIMETRES[control.value || ownUnit];
      for (const size of name === "units" ? Object.keys(fields).filter((each) => each !== "scale_by") : []) {
        if (sizes[size]) sizes[size] = rounded(sizes[size] * factor, 6);
        fields[size].refresh();
      }
      if (control.value) sizes[name] = control.value;
      else delete sizes[name];
      sizesTitle.textContent = withUnit("Sizes", sizes.units ?? ownUnit);
      refresh();
    }
    const control = select(choices, { onchange });
    control.value = sizes[name] ?? "";
    return control;
  }

  function sizeField(name) {
    const set = (value) => {
      sizes[name] = value;
      refresh();
    };
    return numberField(LABELS[name] ?? inWords(name), { placeholder: "", get: () => sizes[name], set });
  }

  const refresh = latestOnly(async () => {
    onSizes();
    element.ariaBusy = "true";
    try {
      const asked = body();
      const answer = await post("builds", asked, signal);
      if (JSON.stringify(asked) !== JSON.stringify(body())) return; // the next call is about to be made
      if (!sizes.units) ownUnit = answer.units ?? ownUnit;
      show(answer);
      errors.textContent = "";
    } catch (error) {
      errors.textContent = explain(error);
    }
    element.classList.toggle("refused", Boolean(errors.textContent));
    files.disabled = Boolean(errors.textContent);
    element.ariaBusy = null;
  });

  function show(answer) {
    build = answer;
    const used = { scale_by: 1, ...build.sizes };
    for (const [name, { control }] of Object.entries(fields)) {
      control.placeholder = name in used ? rounded(used[name], 4) : "";
    }
    title.textContent = `${count(build.parts.length, "link")} in ${count(build.layers, "layer")}`;
    sizesTitle.textContent = withUnit("Sizes", build.units);
    plane.fit([...build.plates, ...build.parts].flatMap((piece) => piece.outline));
    fill(stack, drawStack(build));
    fill(
      notes,
      bullets(
        "notes",
        build.notes.map((note) => inPageWords(note)),
      ),
    );
    fill(listing, table("List of parts", LIST_COLUMNS, build.parts_list));
  }

  plane.layer(() => build && drawAssembly(plane, build));
  handlePointer(plane);
  const fieldsNamed = (names) =>
    el(
      "div",
      { class: "columns of-3" },
      names.map((name) => fields[name].element),
    );
  const element = el(
    "div",
    { class: "bench making" },
    el(
      "section",
      { class: "stage", "aria-label": "The parts" },
      el(
        "div",
        { class: "window" },
        plane.element,
        plane.zoomControls(() => build && show(build)),
      ),
    ),
    el(
      "section",
      { class: "panel", "aria-label": "The stack" },
      el("div", { class: "scrolling padded", tabindex: 0 }, title, stack, notes, listing),
    ),
    el(
      "section",
      { class: "panel", "aria-label": "Sizes and files" },
      el(
        "div",
        { class: "scrolling padded" },
        sizesTitle,
        fieldsNamed(MAIN_SIZES),
        el("div", { class: "columns" }, labelled("Motor", motor), labelled("The parts' unit", unit)),
        el(
          "details",
          { open: FURTHER_SIZES.some((name) => sizes[name] !== undefined) },
          el("summary", {}, "Kerf, fit and more"),
          fieldsNamed(FURTHER_SIZES),
        ),
        errors,
        files,
        designDownloads(design, body, errors),
      ),
    ),
  );
  refresh();
  return element;
}

/** From the back to the front. */
function drawAssembly(plane, build) {
  const tints = Object.fromEntries(tintsOf(build));
  const circle = ({ centre, diameter }) => {
    const [[x, y], r] = [plane.pixel(centre), (plane.scale * diameter) / 2];
    return `M${x - r} ${y}a${r} ${r} 0 0 0 ${2 * r} 0a${r} ${r} 0 0 0 ${-2 * r} 0`;
  };
  const forPin = (centre) => ({ centre, diameter: build.sizes.pin_diameter + build.sizes.fit });
  const piece = (kind) => (part) => {
    const edges = [part.outline, ...Object.values(part.slots), ...Object.values(part.shaped_holes), ...part.windows];
    const polygons = edges.map((polygon) => outline(polygon.map(plane.pixel), true));
    const round = Object.keys(part.holes).filter((joint) => !Object.hasOwn(part.shaped_holes, joint));
    const pinned = [...round.map((joint) => part.holes[joint]), ...part.fixing_holes];
    const holes = [...pinned.map(forPin), ...part.mounting_holes].map(circle);
    const element = svg("path", { class: `piece ${kind ?? tints[part.link]}`, d: [...polygons, ...holes].join("") });
    return { layer: part.layer, element };
  };
  const pieces = [
    ...build.plates.map(piece("frame")),
    ...build.blocks.map(piece("sliding")),
    ...build.parts.map(piece(null)),
  ];
  return pieces.sort((one, other) => one.layer - other.layer).map(({ element }) => element);
}
