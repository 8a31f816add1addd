// Designs for one problem: the animation, the chosen design's figures, and the table that compares them.

import { button, el, errorLine, fill } from "../common/dom.js";
import { card } from "../common/widgets.js";
import { Chart } from "../drawing/chart.js";
import { loadMotion } from "../drawing/motion.js";
import { comparison } from "./comparison.js";
import { details } from "./details.js";
import { Player } from "./player.js";

const MOST_PANES = 6;

/** `onChoose` is given the design that the user picks. `beside` goes next to the chart of the transmission angle. */
export function showcase({ designs, problem, signal, noun = "Design", chosen = 0, onChoose = null, beside = null }) {
  const titleOf = (index) => `${noun} ${index + 1}`;
  const loaded = new Map();
  const errors = errorLine();
  const figures = el("section", { class: "card figures", "aria-label": "The chosen design" });
  const chart = new Chart("The transmission angle against the crank's travel");
  const modes = [button("One design", () => compare(false)), button("Side by side", () => compare(true))];
  const tools = el(
    "div",
    { class: "segments", role: "group", "aria-label": "View", hidden: designs.length < 2 },
    modes,
  );
  const player = new Player(problem, markPhase, tools, signal);
  let current = null;
  let sideBySide = false;
  let latest = 0;

  async function motionOf(index) {
    if (!loaded.has(index)) loaded.set(index, await loadMotion(designs[index], problem, signal));
    return loaded.get(index);
  }

  async function show() {
    const turn = ++latest;
    const first = chosen - (chosen % MOST_PANES);
    const indices = sideBySide ? [...designs.keys()].slice(first, first + MOST_PANES) : [chosen];
    player.element.ariaBusy = "true";
    try {
      const motions = await Promise.all(indices.map(motionOf));
      if (turn !== latest) return;
      current = loaded.get(chosen);
      errors.textContent = "";
      plotTransmission(chart, current, problem);
      fill(figures, details(titleOf(chosen), current, problem));
      player.show(motions.map((motion, place) => ({ motion, title: titleOf(indices[place]) })));
    } catch (error) {
      errors.textContent = error.message;
    }
    player.element.ariaBusy = null;
  }

  function markPhase(phase) {
    chart.mark([phase * Math.abs(current.travel), current.at(phase).transmission_angle_deg]);
  }

  function compare(wanted) {
    sideBySide = wanted;
    for (const [index, mode] of modes.entries()) mode.ariaPressed = String(Boolean(index) === wanted);
    show();
  }

  function choose(index) {
    chosen = index;
    onChoose?.(designs[index]);
    show();
  }

  compare(false);
  return el(
    "div",
    { class: "stack" },
    errors,
    el("div", { class: "showcase" }, player.element, figures),
    comparison(designs, problem, titleOf, chosen, choose),
    el("div", { class: "charts" }, card("Transmission angle", chart.element), beside),
  );
}

function plotTransmission(chart, { samples, travel }, problem) {
  const step = Math.abs(travel) / (samples.length - 1);
  const inDegrees = (value) => `${value}°`;
  chart.plot({
    lines: [samples.map((pose, index) => [index * step, pose.transmission_angle_deg])],
    xTitle: "Crank travel from the first target",
    xText: inDegrees,
    yText: inDegrees,
    yRange: [0, 90],
    factors: [1, 3, 6, 9],
    level: problem.constraints?.min_transmission_angle_deg ?? null,
  });
}
