// The parts of a design: their sizes, how they lie and stack, and their files.

import { post } from "../common/api.js";
import { el, errorLine, fill, svg } from "../common/dom.js";
import { count, inWords, rounded, withUnit } from "../common/format.js";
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
const FURTHER_SIZES = ["kerf", "fit", "gap", "spacer_diameter", "clearance", "scale_by"];
const LIST_COLUMNS = [
  { title: "Part", kind: "wrapping", cell: ({ name }) => inWords(name) },
  { title: "Number", kind: "number", cell: ({ quantity }) => String(quantity) },
  { title: "Size", kind: "wrapping", cell: ({ size }) => size },
];

/** `sizes` holds what the user has chosen, and is changed in place so that it serves the next design too. */
export function parts({ design, units, sizes, signal }) {
  const plane = new Plane("The parts, put together and seen from the front", { margin: 50 });
  const stack = el("div", { class: "stack-drawing" });
  const [notes, listing, errors] = [el("div"), el("div"), errorLine()];
  const [title, sizesTitle] = [el("h2", {}, "The stack"), el("h2", {}, "Sizes")];
  const body = () => ({
    ...linkageOf(design),
    crank_angles_deg: design.crank_angles_deg,
    units: units ?? undefined,
    ...sizes,
  });
  const files = partDownloads(design, body, errors);
  const fields = Object.fromEntries([...MAIN_SIZES, ...FURTHER_SIZES].map((name) => [name, sizeField(name)]));
  let build = null;

  function sizeField(name) {
    const set = (value) => {
      sizes[name] = value;
      refresh();
    };
    return numberField(LABELS[name] ?? inWords(name), { placeholder: "", get: () => sizes[name], set });
  }

  const refresh = latestOnly(async () => {
    element.ariaBusy = "true";
    try {
      show(await post("builds", body(), signal));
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
    for (const [name, { control }] of Object.entries(fields)) control.placeholder = rounded(build.sizes[name] ?? 1, 4);
    title.textContent = `${count(build.parts.length, "link")} in ${count(build.layers, "layer")}`;
    sizesTitle.textContent = withUnit("Sizes", build.units);
    plane.fit([...build.plates, ...build.parts].flatMap((piece) => piece.outline));
    fill(stack, drawStack(build));
    fill(notes, bullets("notes", build.notes.map((note) => inPageWords(note))));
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
        el(
          "details",
          { open: FURTHER_SIZES.some((name) => sizes[name] !== undefined) },
          el("summary", {}, "Kerf, fit and more"),
          fieldsNamed(FURTHER_SIZES),
        ),
        errors,
        files,
        designDownloads(design, errors),
      ),
    ),
  );
  refresh();
  return element;
}

/** From the back to the front. */
function drawAssembly(plane, build) {
  const tints = Object.fromEntries(tintsOf(build));
  const radius = (plane.scale * (build.sizes.pin_diameter + build.sizes.fit)) / 2;
  const hole = ([x, y]) =>
    `M${x - radius} ${y}a${radius} ${radius} 0 0 0 ${2 * radius} 0a${radius} ${radius} 0 0 0 ${-2 * radius} 0`;
  const piece = (kind) => (part) => {
    const polygons = [part.outline, ...Object.values(part.slots)].map((polygon) =>
      outline(polygon.map(plane.pixel), true),
    );
    const holes = [...Object.values(part.holes), ...part.fixing_holes].map(plane.pixel).map(hole);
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
