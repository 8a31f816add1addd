// The designs in one table, from which one is chosen.

import { el } from "../common/dom.js";
import { degrees, forceUnit, length, mechanismName, miss, sentence, unlessExact } from "../common/format.js";
import { table } from "../common/widgets.js";
import { twinLabels } from "./twins.js";

/** Returns the element, and functions that mark the chosen design and an edited one. */
export function comparison({ designs, problem, titleOf, choose, signal }) {
  const radios = designs.map((_, index) =>
    el("input", { type: "radio", name: "design", onchange: () => choose(index) }),
  );
  const twins = designs.map(() => el("p", { class: "hint" }));
  const notes = designs.map(() => el("span", { class: "hint" }));
  const figure = (title, cell, kind = "") => ({ title, cell, kind: `number ${kind}` });
  const columns = [
    {
      title: "Shown",
      cell: (_, index) => el("label", { class: "choice" }, radios[index], titleOf(index), notes[index]),
    },
    { title: "Mechanism", kind: "wrapping", cell: ({ mechanism }, index) => [mechanismName(mechanism), twins[index]] },
    designs[0].reason && {
      title: "Why it is listed",
      kind: "wrapping optional",
      cell: ({ reason, recommended }) => [sentence(reason), recommended && el("strong", {}, " We would build it.")],
    },
    figure("Largest error", (design) => miss(design, problem)),
    figure("RMS error", (design) => miss(design, problem, "rms"), "optional"),
    designs[0].error.curve_rms != null &&
      figure("RMS on the curve", (design) => miss(design, problem, "curve_rms"), "optional"),
    problem.task === "motion" &&
      figure(
        "Orientation error",
        (design) => unlessExact(design, length(design.error.max_orientation_deg, "°", 3)),
        "roomy",
      ),
    designs[0].peak_input_force != null &&
      figure("Peak input force", (design) => length(design.peak_input_force, forceUnit(design))),
    figure("Least transmission", (design) => degrees(design.min_transmission_angle_deg), "roomy"),
    figure("Longest length", ({ lengths }) => length(Math.max(...Object.values(lengths)), problem.units), "roomy"),
    figure("Crank", ({ lengths }) => length(lengths.crank, problem.units), "optional"),
  ];
  const element = table("Designs", columns.filter(Boolean), designs);
  element.classList.add("choosable");
  element.addEventListener("click", ({ target }) => {
    if (!target.closest("label")) target.closest("tr")?.querySelector("input")?.click();
  });
  const label = (labels) => {
    for (const [index, text] of labels.entries()) twins[index].textContent = text;
  };
  twinLabels(designs, titleOf, signal).then(label, (error) => label(["", error.message]));
  const markEdited = (index, isEdited) => (notes[index].textContent = isEdited ? "before your edits" : "");
  return { element, show: (index) => (radios[index].checked = true), markEdited };
}
