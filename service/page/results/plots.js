// The charts beside the animation, and the load and the hole tolerance that add to them.

import { el, fill, labelled } from "../common/dom.js";
import { inWords, number, withUnit } from "../common/format.js";
import { numberField, positive } from "../common/number-field.js";
import { Chart } from "../drawing/chart.js";
import { bounds } from "../drawing/geometry.js";
import { outputTurns } from "../drawing/motion.js";
import { CURVES, isAboutTheOutput } from "./curves.js";

const NOISE = 1e-3; // a reading below this share of its chart's height is written as 0
const OUTLIER = 0.98; // near a limit position a value has no bound, so the scale ends soon after this share of them

/** `options` are an analysis's. The fields change them and call `onOptions`. `onScrub` is given a phase. */
export function plots({ problem, options, onOptions, onScrub }) {
  const charts = new Map();
  const loads = el("div", { class: "loads" });
  const element = el("section", { class: "card plots", "aria-label": "Charts against the crank's travel" });
  const pin = el("select");
  const pinField = labelled("Force at", pin);
  let shown = [];
  let marked = null;

  function onChoose(motion) {
    show(motion);
    if (marked) mark(...marked);
  }

  function chartFor(title) {
    if (!charts.has(title)) {
      const [chart, heading, reading] = [
        new Chart(`${title} against the crank's travel`, onScrub),
        el("h3"),
        el("span", { class: "readout" }),
      ];
      charts.set(title, {
        chart,
        heading,
        reading,
        element: el("div", { class: "plot" }, heading, reading, chart.element),
      });
    }
    return charts.get(title);
  }

  function show(motion) {
    const peaks = Object.entries(motion.analysis.forces?.peak_pin_forces ?? {});
    const pins = peaks.sort(([, one], [, other]) => (other ?? Infinity) - (one ?? Infinity)).map(([name]) => name);
    const chosen = pins.includes(pin.value) ? pin.value : pins[0];
    fill(
      pin,
      pins.sort().map((name) => el("option", { value: name, selected: name === chosen }, inWords(name))),
    );
    pin.onchange = () => onChoose(motion);
    pinField.hidden = !pins.length;
    const curves = CURVES.flatMap((curve) => curve(motion, problem, chosen)).filter(Boolean);
    const titles = (list) => String(list.map(({ title }) => title));
    const isSameSet = titles(curves) === titles(shown);
    shown = curves;
    for (const curve of curves) {
      chartFor(curve.title).heading.textContent = withUnit(curve.title, curve.unit);
      const plot = plotOf(curve, motion);
      curve.noise = NOISE * (plot.yRange[1] - plot.yRange[0]);
      chartFor(curve.title).chart.plot(plot);
    }
    if (!loads.isConnected) element.append(fill(loads, loadFields(motion, problem, options, onOptions), pinField));
    if (isSameSet) return;
    for (const plot of element.querySelectorAll(".plot")) plot.remove();
    loads.before(...curves.map(({ title }) => chartFor(title).element));
  }

  function mark(phase, pose) {
    marked = [phase, pose];
    for (const { title, at, dots, until = 1, noise } of shown) {
      const { chart, reading } = chartFor(title);
      const value = at
        ? at(pose, phase)
        : dots.reduce((best, dot) => (Math.abs(dot[0] - phase) < Math.abs(best[0] - phase) ? dot : best))[1];
      chart.mark(phase);
      reading.textContent = phase > until ? "" : number(value !== null && Math.abs(value) < noise ? 0 : value, 3);
    }
  }

  return { element, show, mark };
}

function plotOf(
  { at, dots = [], limits = [], level = null, until = 1, range, factors, leastSpan = 1e-9, unjoined },
  motion,
) {
  const { samples } = motion;
  const xMost = Math.abs(motion.travel);
  const sampled =
    at && samples.map((pose, index) => [index / (samples.length - 1), at(pose, index / (samples.length - 1))]);
  const line = (sampled ?? (unjoined ? [] : dots)).filter(([phase, value]) => phase <= until && Number.isFinite(value));
  const inDegrees = (points) => points.map(([phase, value]) => [phase * xMost, value]);
  const sizes = line.map(([, value]) => Math.abs(value)).sort((one, other) => one - other);
  const most = 3 * (sizes[Math.floor(OUTLIER * sizes.length)] ?? 0);
  const inScale = [...line.filter(([, value]) => Math.abs(value) <= most), ...dots, ...limits, [0, level ?? 0], [0, 0]];
  const [[, low], [, high]] = bounds(inScale);
  const room = 0.08 * (high - low);
  return {
    lines: [inDegrees(line)],
    dots: inDegrees(dots),
    limits: inDegrees(limits),
    level,
    xMost,
    xText: (value) => `${value}${motion.analysis.input_turns ? "°" : ""}`,
    xFactors: [1, 3, 6, 9],
    yRange: range ?? [low < -room / 100 ? low - room : 0, Math.max(high + room, low + leastSpan)],
    yFactors: factors,
  };
}

function loadFields(motion, problem, options, onOptions) {
  const field = (label, get, set) =>
    numberField(label, {
      placeholder: "none",
      get,
      set(value) {
        set(value);
        onOptions();
      },
    }).element;
  const component = (label, axis) =>
    field(
      label,
      () => options.load?.force?.[axis],
      (value = 0) => {
        const force = (options.load?.force ?? [0, 0]).with(axis, value);
        options.load = force.some(Boolean) ? { force } : undefined;
      },
    );
  const { joints } = motion.analysis;
  const onOutput = outputTurns(motion.analysis) ? withUnit("Load", problem?.units && `N·${problem.units}`) : "Load, N";
  const load = isAboutTheOutput(motion, problem)
    ? field(
        onOutput,
        () => options.load?.output,
        (value) => (options.load = value ? { output: value } : undefined),
      )
    : joints.tracer && ["Load x, N", "Load y, N"].map(component);
  const holes = field(
    "Holes off by",
    () => options.hole_tolerance,
    (value) => (options.hole_tolerance = positive(value)),
  );
  return load && [load, holes];
}
