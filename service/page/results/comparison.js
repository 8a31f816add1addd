// The designs in one table, from which one is chosen.

import { el } from "../common/dom.js";
import { capitalised, degrees, mechanismName, number, unlessExact } from "../common/format.js";
import { table } from "../common/widgets.js";

const LENGTHS = ["ground", "crank", "coupler", "rocker", "arm", "offset"];

export function comparison(designs, { task }, titleOf, chosen, choose) {
  const radio = (_, index) =>
    el(
      "label",
      { class: "choice" },
      el("input", { type: "radio", name: "design", checked: index === chosen, onchange: () => choose(index) }),
      titleOf(index),
    );
  const figure = (title, cell) => ({ title, cell, kind: "number" });
  const columns = [
    { title: "Shown", cell: radio },
    { title: "Mechanism", cell: ({ mechanism }) => mechanismName(mechanism) },
    figure("Largest error", (design) => unlessExact(design, number(design.error.max, 3))),
    figure("RMS error", (design) => unlessExact(design, number(design.error.rms, 3))),
    task === "motion" &&
      figure("Orientation error", (design) => unlessExact(design, `${number(design.error.max_orientation_deg, 3)}°`)),
    figure("Least transmission", (design) => degrees(design.min_transmission_angle_deg)),
    ...LENGTHS.filter((name) => designs.some(({ lengths }) => name in lengths)).map((name) =>
      figure(capitalised(name), ({ lengths }) => number(lengths[name])),
    ),
  ];
  const element = table("Designs", columns.filter(Boolean), designs);
  element.classList.add("choosable");
  element.addEventListener("click", ({ target }) => {
    if (!target.closest("label")) target.closest("tr")?.querySelector("input")?.click();
  });
  return element;
}
