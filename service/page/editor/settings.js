// The further fields of a request, in sections.

import { el } from "../common/dom.js";
import { inWords } from "../common/format.js";
import { LABELS } from "../common/wording.js";
import { REGIONS, regionName } from "../drawing/regions.js";
import { drivesOutput } from "../drawing/targets.js";
import { draft } from "./draft.js";
import * as inputs from "./inputs.js";
import { columns, isTask } from "./job-fields.js";
import { hasFourLinks, lengthsOf, pinsOf } from "./mechanisms.js";

const SET_BY_THE_METHOD = ["islands", "population", "effort", "evaluations", "migration"];

const path = (name) => `problem.constraints.${name}`;
const hasTracer = (problem) => !drivesOutput(problem);
const union = (names, given) => [...new Set([...names, ...Object.keys(given ?? {})])];

/** `methods` is a promise of their names, so that drawing need not wait for the service. */
export function settings(form, methods) {
  const sections = [
    form.section("Accuracy and timing", {}, accuracyFields(form)),
    form.section("Constraints", {}, constraintFields(form)),
    form.section("Regions and obstacles", {}, regionFields(form)),
    form.section("Lengths and travel", {}, rangeFields(form)),
    form.section("Making it", {}, makingFields(form)),
    form.section("Search", {}, searchFields(form, methods)),
  ];
  const json = form.field("request", "Request", inputs.json(), {
    hint: "All that is sent, also what has no field here. You can edit it.",
    get: () => draft.request,
    set: (request, author) => draft.load(request, draft.scenery, author),
  });
  return [sections, form.section("Request as JSON", { countInUse: () => form.pathsWithoutAField().length }, json)];
}

/** A constraint that has a default. Under `defaults: none`, one that is left out is off. */
function withDefault(form, name, input, { usual, suffix = "", ...options } = {}) {
  const get = () => {
    const value = draft.get(path(name));
    if (value !== undefined) return value;
    return draft.get(path("defaults")) === "none" ? null : usual;
  };
  return form.field(path(name), LABELS[name] + suffix, input, { get, usual, ...options });
}

function accuracyFields(form) {
  const objectives = {
    "": "As usual",
    sum_squared: "The RMS error",
    max: "The largest miss",
    size: "The linkage's size",
  };
  const references = { free: "Anywhere", ground: "Along the ground link", "x-axis": "Along the x axis" };
  return columns(
    form.field("problem.minimise", "Minimise", inputs.choice(objectives)),
    form.field("problem.tolerances", "Tolerance for all", inputs.number("none")),
    form.field("problem.timing.reference", "Zero of the crank angles", inputs.choice(references), {
      usual: "free",
      when: isTask("path", "motion", "function"),
    }),
    form.field("problem.orientation_weight", LABELS.orientation_weight, inputs.number("size / 100"), {
      when: isTask("motion"),
    }),
  );
}

function constraintFields(form) {
  const limit = (name, placeholder, options) => withDefault(form, name, inputs.limit(placeholder), options);
  const directions = { either: "Either", ccw: "Anticlockwise", cw: "Clockwise" };
  return [
    withDefault(form, "full_rotation", inputs.flag(), { usual: true, when: ({ task }) => task !== "stroke" }),
    columns(
      limit("min_transmission_angle_deg", "30", { suffix: ", °" }),
      limit("max_length_ratio", "10"),
      limit("max_length", "5 × size"),
      limit("max_relative_length", "5", { when: drivesOutput }),
      limit("max_detour", "0.5, or less if dense", { when: hasTracer }),
      form.field(path("direction"), "Crank direction", inputs.choice(directions), { usual: "either" }),
    ),
    el("p", { class: "hint" }, "An empty field keeps its default. Type “off” to lift a limit."),
  ];
}

function regionFields(form) {
  const box = (name, when) => form.field(path(name), regionName(name), inputs.box(), { when });
  return [
    REGIONS.map((name) => box(name)),
    form.fieldsFor(
      (problem) => union(pinsOf(problem), problem.constraints?.joints),
      (pin, when) => box(`joints.${pin}`, when),
    ),
    form.field(path("keep_out"), LABELS.keep_out, inputs.polygons(), {
      hint: "A corner on each line, and an empty line between two obstacles. A box is open where a bound is blank.",
    }),
  ];
}

function rangeFields(form) {
  return [
    columns(
      form.fieldsFor(
        (problem) => union(lengthsOf(problem), problem.constraints?.lengths),
        (name, when) => form.field(path(`lengths.${name}`), inWords(name), inputs.range(), { when }),
      ),
      form.field(path("crank_sweep_deg"), `${LABELS.crank_sweep_deg}, °`, inputs.range([0, 360])),
      form.field(path("coupler_turn_deg"), `${LABELS.coupler_turn_deg}, °`, inputs.range([-360, 360]), {
        when: hasTracer,
      }),
    ),
    form.field(path("crank_shortest"), LABELS.crank_shortest, inputs.flag(), { usual: false }),
  ];
}

function makingFields(form) {
  const hasLoops = (problem) => !hasFourLinks(problem);
  const optional = (name, placeholder, options) =>
    form.field(path(name), LABELS[name], inputs.number(placeholder), options);
  return [
    withDefault(form, "stackable", inputs.flag(), { usual: true, when: hasLoops }),
    columns(
      optional("round_to", "off"),
      optional("max_sensitivity", "off", { when: hasTracer }),
      optional("pin_clearance", "shortest / 6", { when: hasLoops }),
    ),
  ];
}

function searchFields(form, methods) {
  const method = inputs.choice({ auto: "auto" });
  const getMethod = () => draft.get("search.method.name") ?? draft.get("search.method");
  methods.then((names) => {
    method.control.append(...names.filter((name) => name !== "auto").map((name) => el("option", {}, name)));
    method.show(getMethod());
  });
  const setMethod = (chosen) => {
    const search = Object.entries(draft.get("search") ?? {}).filter(([name]) => !SET_BY_THE_METHOD.includes(name));
    draft.set("search", { ...Object.fromEntries(search), method: chosen });
  };
  return columns(
    form.field("search.method", "Method", method, { usual: "auto", get: getMethod, set: setMethod }),
    form.field("search.seed", "Seed", inputs.number("random")),
    form.field("search.designs", "Designs", inputs.number("5")),
    form.field("search.effort", "Effort", inputs.number("1")),
    form.field("search.evaluations", "Evaluations", inputs.number("automatic")),
    form.field("search.time_limit_s", `${LABELS.time_limit_s}, s`, inputs.number("none")),
    form.field("tags", "Tags", inputs.words("a, b")),
  );
}
