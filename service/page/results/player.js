// Animates one design, or several side by side at one scale, and lets the user turn the crank.

import { button, el, fill } from "../common/dom.js";
import { degrees, inWords } from "../common/format.js";
import { between, bounds, moved } from "../drawing/geometry.js";
import { drawFrame, drawPose, reachOf, tintsOf } from "../drawing/linkage.js";
import { Plane } from "../drawing/plane.js";
import { drawBoxes, drawTargets, targetsOf } from "../drawing/targets.js";

const CYCLE_MS = 5000;
const STROKE_MS = 2500;
const NOTCHES = 360;

export class Player {
  #problem;
  #onPose;
  #signal;
  #motions = [];
  #movers = [];
  #phase = 0;
  #sense = 1;
  #frame = null;
  #window = el("div", { class: "window" });
  #legend = el("ul", { class: "legend" });
  #toggle = button("Play", () => this.#play(this.#frame === null), { class: "play" });
  #slider = el("input", { type: "range", min: 0, max: NOTCHES, value: 0, "aria-label": "Crank" });
  #angle = el("span", { class: "readout" });

  /** `onPose` is given the phase whenever it changes. `tools` go into the toolbar. */
  constructor(problem, onPose, tools, signal) {
    this.#problem = problem;
    this.#onPose = onPose;
    this.#signal = signal;
    this.element = el(
      "section",
      { class: "stage player" },
      el("div", { class: "toolbar" }, tools, this.#legend),
      this.#window,
      el("div", { class: "transport" }, this.#toggle, this.#slider, this.#angle),
    );
    this.#slider.addEventListener("input", () => {
      this.#play(false);
      this.#turnTo(this.#slider.value / NOTCHES);
    });
    this.#play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  }

  /** `shown` lists `{motion, title}`. */
  show(shown) {
    const several = shown.length > 1;
    const size = several ? 0.7 : 1;
    this.#motions = shown.map(({ motion }) => motion);
    const extents = ofOneSize(this.#motions.map((motion) => bounds([...reachOf(motion), ...targetsOf(this.#problem)])));
    fill(this.#legend, legendOf(this.#motions));
    this.#movers = [];
    const panes = shown.map(({ motion, title }, index) => {
      const extent = extents[index];
      const plane = new Plane(`${title}, moving over its targets`, { grid: !several, margin: several ? 26 : 48 });
      plane.layer(() => [!several && drawBoxes(plane, this.#problem), drawFrame(plane, motion, size)]);
      plane.layer(() => drawTargets(plane, this.#problem, { small: several }));
      this.#movers.push(plane.layer(() => drawPose(plane, motion, motion.at(this.#phase), size)));
      plane.fit(extent);
      if (several) return el("figure", {}, plane.element, el("figcaption", {}, title));
      plane.panByDragging();
      const zoom = plane.zoomControls(() => plane.fit(extent));
      zoom.append(button("Targets", () => plane.fit(targetsOf(this.#problem), 0.8)));
      return [plane.element, zoom];
    });
    fill(this.#window, several ? el("div", { class: `panes of-${shown.length}` }, panes) : panes);
    this.#turnTo(this.#phase);
  }

  #play(playing) {
    cancelAnimationFrame(this.#frame);
    this.#frame = null;
    this.#toggle.textContent = playing ? "Pause" : "Play";
    let last = null;
    const tick = (now) => {
      if (this.#signal.aborted) return;
      if (this.#motions.length) this.#advance(Math.min(now - (last ?? now), 100));
      last = now;
      this.#frame = requestAnimationFrame(tick);
    };
    if (playing) this.#frame = requestAnimationFrame(tick);
  }

  /** A crank that only rocks goes back and forth. */
  #advance(elapsed) {
    if (this.#motions.every(({ cyclic }) => cyclic)) {
      this.#turnTo((this.#phase + elapsed / CYCLE_MS) % 1);
      return;
    }
    const phase = this.#phase + (this.#sense * elapsed) / STROKE_MS;
    if (phase < 0 || phase > 1) this.#sense = -this.#sense;
    else this.#turnTo(phase);
  }

  #turnTo(phase) {
    if (!this.#motions.length) return;
    this.#phase = phase;
    for (const redraw of this.#movers) redraw();
    const alone = this.#motions.length === 1;
    const text = alone
      ? `Crank ${degrees(this.#motions[0].at(phase).crank_angle_deg)}`
      : `${Math.round(100 * phase)} %`;
    this.#slider.value = phase * NOTCHES;
    this.#slider.ariaValueText = this.#angle.textContent = text;
    this.#onPose(phase);
  }
}

/** Linkages of different kinds share their colours, so one colour may have several names. */
function legendOf(motions) {
  const names = new Map();
  for (const [name, tint] of motions.flatMap(({ analysis }) => tintsOf(analysis))) {
    names.set(tint, new Set(names.get(tint)).add(inWords(name)));
  }
  const links = [...names].map(([tint, labels]) => el("li", { class: tint }, [...labels].join(" / ")));
  return [links, el("li", { class: "key-curve" }, "Tracer's curve"), el("li", { class: "key-target" }, "Targets")];
}

/** Grows each box about its centre to the greatest width and height among them. */
function ofOneSize(boxes) {
  const [, span] = bounds(boxes.map(([low, high]) => moved(high, low, -1)));
  return boxes.map((box) => [-0.5, 0.5].map((half) => moved(between(...box, 0.5), span, half)));
}
