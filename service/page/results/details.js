// One design's figures, with its downloads or, for a match from the archive, its source.

import { download, saveJson } from "../common/api.js";
import { action, el, errorLine } from "../common/dom.js";
import { capitalised, degrees, inWords, length, mechanismName, number, percent, unlessExact } from "../common/format.js";
import { facts, openDesign } from "../common/widgets.js";

const FORMATS = { dxf: "The assembly and its parts", svg: "An animated drawing", csv: "A table of the motion" };

export function details(title, { design, analysis }, { units }) {
  const { error } = design;
  const pivots = design.links.ground.map((name) => [name, design.joints[name]]);
  const kind = [analysis.grashof, design.full_rotation ? "the crank turns fully" : "the crank rocks"];
  return [
    el("h2", {}, `${title}: ${mechanismName(design.mechanism).toLowerCase()}`),
    el("p", { class: "hint" }, capitalised(kind.filter(Boolean).join(", "))),
    facts([
      ["Largest error", unlessExact(design, length(error.max, units, 3))],
      ["RMS error", unlessExact(design, length(error.rms, units, 3))],
      ["RMS over path size", unlessExact(design, percent(error.relative_rms))],
      error.max_orientation_deg != null && [
        "Orientation error",
        unlessExact(design, `${number(error.max_orientation_deg, 3)}°`),
      ],
      ["Least transmission", degrees(design.min_transmission_angle_deg)],
    ]),
    facts([
      ...Object.entries(design.lengths).map(([name, value]) => [inWords(name), length(value, units, 5)]),
      ...pivots.map(([name, at]) => [inWords(name), at.map((value) => number(value, 5)).join(", ")]),
      ...design.slides.filter(({ link }) => link === "ground").map((guide) => ["Guide angle", degrees(guide.angle_deg)]),
    ]),
    analysis.warnings.length > 0 &&
      el(
        "ul",
        { class: "notes" },
        analysis.warnings.map((text) => el("li", {}, text)),
      ),
    design.id ? downloads(design) : source(design),
  ];
}

function downloads(design) {
  const errors = errorLine();
  const offer = (format, title, save) => {
    const label = format.toUpperCase();
    const attributes = { title, "aria-label": `Download ${label}`, class: format === "dxf" && "primary" };
    return action(label, () => save(`design-${design.id}.${format}`), errors, attributes);
  };
  const drawings = Object.entries(FORMATS).map(([format, title]) =>
    offer(format, title, (name) => download(`designs/${design.id}.${format}`, name)),
  );
  const data = offer("json", "The design as data", (name) => saveJson(design, name));
  return el(
    "div",
    { class: "downloads" },
    el("h3", {}, "Download"),
    el("div", { class: "row" }, drawings, data),
    errors,
  );
}

function source({ source_id: id, scale, mirrored }) {
  const errors = errorLine();
  const title = el("h3", {}, `A past design at ${number(scale, 3)} times its size${mirrored ? ", mirrored" : ""}`);
  return el(
    "div",
    { class: "downloads" },
    title,
    action("Show the original", () => openDesign(id), errors),
    errors,
  );
}
