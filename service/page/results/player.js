// Animates one scene, or several side by side, and lets the user turn the crank. Scenes of one unit have one scale.

import { button, el, fill } from "../common/dom.js";
import { inWords } from "../common/format.js";
import { between, bounds, moved } from "../drawing/geometry.js";
import { tintsOf } from "../drawing/linkage.js";
import { Plane } from "../drawing/plane.js";
import { handlePointer } from "../drawing/pointer.js";
import { drawMoving, drawSetting, extentOfScene } from "../drawing/scene.js";
import { targetsOf } from "../drawing/targets.js";
import { inputAt } from "./figures.js";

const CYCLE_MS = 5000;
const STROKE_MS = 2500;
const NOTCHES = 360;

export class Player {
  /** A pose that is shown in place of the crank's, while a joint is dragged. */
  heldPose = null;
  #options;
  #panes = [];
  #phase = 0;
  #sense = 1;
  #frame = null;
  #window = el("div", { class: "window" });
  #legend = el("ul", { class: "legend", "aria-label": "Colours" });
  #toggle = button("Play", () => this.play(!this.isPlaying), { class: "play" });
  #slider = el("input", { type: "range", min: 0, max: NOTCHES, value: 0, "aria-label": "Crank" });
  #angle = el("span", { class: "readout" });

  /**
   * `onPose` is given the phase and the pose of a single scene whenever they change. `attach` is given that scene's
   * plane, takes over its pointer, and returns a function that draws on top of a pose.
   */
  constructor({ signal, onPose = null, attach = null }) {
    this.#options = { signal, onPose, attach };
    this.element = el(
      "section",
      { class: "stage player", "aria-label": "The linkage in motion" },
      this.#window,
      this.#legend,
      el("div", { class: "transport" }, this.#toggle, this.#slider, this.#angle),
    );
    this.#slider.addEventListener("input", () => this.scrubTo(this.#slider.value / NOTCHES));
    this.play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  }

  get isPlaying() {
    return this.#frame !== null;
  }

  /** Of the first scene. */
  get pose() {
    return this.heldPose ?? this.#panes[0].scene.motion.at(this.#phase);
  }

  /** Shows new scenes, each with a `title`, and brings them into view. */
  show(scenes) {
    const several = scenes.length > 1;
    const boxes = scenes.map((scene) => bounds(extentOfScene(scene)));
    const extents = new Set(scenes.map(({ problem }) => problem?.units ?? null)).size > 1 ? boxes : ofOneSize(boxes);
    this.#panes = scenes.map((scene, index) => this.#pane(scene, extents[index], scenes.length));
    const elements = this.#panes.map(({ element }) => element);
    fill(this.#window, several ? el("div", { class: `panes of-${scenes.length}` }, elements) : elements);
    fill(this.#legend, legendOf(scenes.filter(({ motion }) => motion)));
    this.turnTo(this.#phase);
  }

  /** Changes the motion of a single scene, and leaves the view where it is. */
  replace(motion) {
    const [pane] = this.#panes;
    pane.scene = { ...pane.scene, motion };
    pane.redrawSetting();
    this.turnTo(this.#phase);
  }

  play(playing) {
    cancelAnimationFrame(this.#frame);
    this.#frame = null;
    this.#toggle.textContent = playing ? "Pause" : "Play";
    let last = null;
    const tick = (now) => {
      if (this.#options.signal.aborted) return;
      if (this.#panes.length && this.element.isConnected) this.#advance(Math.min(now - (last ?? now), 100));
      last = now;
      this.#frame = requestAnimationFrame(tick);
    };
    if (playing) this.#frame = requestAnimationFrame(tick);
  }

  scrubTo(phase) {
    this.play(false);
    this.turnTo(phase);
  }

  turnTo(phase = this.#phase) {
    this.#phase = phase;
    if (!this.#panes[0]?.scene.motion) return;
    for (const pane of this.#panes) pane.redrawPose();
    const { motion } = this.#panes[0].scene;
    const pose = this.#panes.length === 1 && motion.at(phase);
    this.#slider.value = phase * NOTCHES;
    const text = pose
      ? `${motion.analysis.input ? "Input" : "Crank"} ${inputAt(motion.analysis, pose.place)}`
      : `${Math.round(100 * phase)} %`;
    this.#slider.ariaValueText = this.#angle.textContent = text;
    if (pose) this.#options.onPose?.(phase, pose);
  }

  #pane(scene, extent, among) {
    const size = among > 2 ? 0.65 : 1;
    const plane = new Plane(scene.title, { grid: among <= 2, margin: among > 2 ? 26 : 44 });
    const attach = among === 1 && this.#options.attach;
    const drawOnTop = attach ? attach(plane) : handlePointer(plane);
    const pane = { scene };
    pane.redrawSetting = plane.layer(() => drawSetting(plane, pane.scene, size));
    pane.redrawPose = plane.layer(() => {
      const pose = pane.scene.motion && (this.heldPose ?? pane.scene.motion.at(this.#phase));
      return pose && [drawMoving(plane, pane.scene, pose, size), drawOnTop?.(pose)];
    });
    plane.fit(extent);
    const targets = scene.problem ? targetsOf(scene.problem) : [];
    const zoom = among <= 2 && plane.zoomControls(() => plane.fit(among > 1 ? extent : extentOfScene(pane.scene)));
    if (zoom && targets.length) zoom.append(button("Targets", () => plane.fit(targets, 0.8)));
    pane.element =
      among > 1 ? el("figure", {}, plane.element, zoom, el("figcaption", {}, scene.title)) : [plane.element, zoom];
    return pane;
  }

  /** A crank that only rocks goes back and forth. */
  #advance(elapsed) {
    if (this.#panes.every(({ scene }) => scene.motion?.cyclic)) {
      this.turnTo((this.#phase + elapsed / CYCLE_MS) % 1);
      return;
    }
    const phase = this.#phase + (this.#sense * elapsed) / STROKE_MS;
    if (phase < 0 || phase > 1) this.#sense = -this.#sense;
    else this.turnTo(phase);
  }
}

/** Linkages of different kinds share their colours, so one colour may have several names. */
function legendOf(scenes) {
  const names = new Map();
  for (const [name, tint] of scenes.flatMap(({ motion }) => tintsOf(motion.analysis))) {
    names.set(tint, new Set(names.get(tint)).add(inWords(name)));
  }
  return [
    [...names].map(([tint, labels]) => el("li", { class: tint }, [...labels].join(" / "))),
    scenes.some(({ motion }) => motion.analysis.joints.tracer) && el("li", { class: "key-curve" }, "Tracer's curve"),
    scenes.some(({ problem }) => problem) && el("li", { class: "key-target" }, "Targets"),
  ];
}

/** Grows each box about its centre to the greatest width and height among them. */
function ofOneSize(boxes) {
  const [, span] = bounds(boxes.map(([low, high]) => moved(high, low, -1)));
  return boxes.map((box) => [-0.5, 0.5].map((half) => moved(between(...box, 0.5), span, half)));
}
