// The further fields of a request, in sections.

import { el } from "../common/dom.js";
import { FIELDS } from "../common/fields.js";
import { inWords } from "../common/format.js";
import { LABELS } from "../common/wording.js";
import { obstaclesOf, polygonOf } from "../drawing/regions.js";
import { draft } from "./draft.js";
import * as inputs from "./inputs.js";
import { columns, isTask } from "./job-fields.js";
import { machineFields } from "./machine-fields.js";
import { hasFourLinks, lengthsOf, pinsOf } from "./mechanisms.js";

const DIRECTIONS = { ccw: "Anticlockwise", cw: "Clockwise" };
const SET_BY_THE_METHOD = ["islands", "population", "effort", "evaluations", "migration"];

const path = (name) => `problem.constraints.${name}`;
const union = (names, given) => [...new Set([...names, ...Object.keys(given ?? {})])];

/** `methods` is a promise of their names, so that drawing need not wait for the service. */
export function settings(form, methods, signal) {
  const lifting = el("p", { class: "hint" }, "An empty field keeps its default. Type “off” to lift a limit.");
  const machine = form.section("Drive and forces", {}, machineFields(form));
  const openForAMachine = ({ replaced }) => (machine.open ||= Boolean(draft.problem.struts && replaced));
  draft.watch(openForAMachine, signal);
  openForAMachine({ replaced: true });
  const sections = [
    machine,
    form.section("Accuracy and timing", {}, accuracyFields(form)),
    form.section("Constraints", {}, declaredFields(form, "limits"), lifting),
    form.section("Regions and obstacles", {}, regionFields(form)),
    form.section("Lengths and travel", {}, columns(lengthFields(form)), declaredFields(form, "travel")),
    form.section("Making it", {}, declaredFields(form, "making")),
    form.section("Search", {}, searchFields(form, methods)),
  ];
  const json = form.field("request", "Request", inputs.json(), {
    hint: "All that is sent, also what has no field here. You can edit it.",
    get: () => draft.request,
    set: (request, author) => draft.load(request, draft.scenery, author),
  });
  return [sections, form.section("Request as JSON", { countInUse: () => form.pathsWithoutAField().length }, json)];
}

/** The declared constraints of one section that take one input each: its switches, its boxes and the rest. */
function declaredFields(form, section) {
  const all = Object.entries(FIELDS.constraints).filter(([, rule]) => rule.section === section && rule.kind);
  const of = (...kinds) => all.filter(([, { kind }]) => kinds.includes(kind)).map((each) => declared(form, ...each));
  return [of("switch", "box"), columns(of("number", "range", "choice"))];
}

/** Under `defaults: none`, a constraint that is left out is off. */
function declared(form, name, { label, unit, kind, choices, tasks, buildable, hint, needs_loops, widest }) {
  const input = {
    switch: inputs.flag,
    box: inputs.box,
    number: () => inputs.limit(hint ?? buildable ?? "off"),
    range: () => inputs.range(widest),
    choice: () => inputs.choice(Object.fromEntries(choices.map((each) => [each, DIRECTIONS[each] ?? inWords(each)]))),
  }[kind]();
  const usual = kind === "switch" ? Boolean(buildable) : choices[0];
  const get = () => {
    const value = draft.get(path(name));
    return value !== undefined ? value : buildable && draft.get(path("defaults")) === "none" ? null : usual;
  };
  const when = (problem) => tasks.includes(problem.task) && !(needs_loops && hasFourLinks(problem));
  return form.field(path(name), unit === "°" ? `${label}, °` : label, input, { get, usual, when });
}

function accuracyFields(form) {
  const named = Object.entries(FIELDS.objectives).map(([name, words]) => [name, `The ${words}`]);
  const objectives = { "": "As usual", ...Object.fromEntries(named) };
  const traded = Object.entries(FIELDS.trade_offs).map(([name, { label }]) => [name, `The ${label}`]);
  const references = { free: "Anywhere", ground: "Along the ground link", "x-axis": "Along the x axis" };
  return columns(
    form.field("problem.minimise", "Minimise", inputs.choice(objectives)),
    form.field(
      "problem.trade_off",
      "Trade it against",
      inputs.choice({ "": "Nothing", ...Object.fromEntries(traded) }),
    ),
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

function regionFields(form) {
  return [
    declaredFields(form, "regions"),
    form.fieldsFor(
      (problem) => union(pinsOf(problem), problem.constraints?.joints),
      (pin, when) => form.field(path(`joints.${pin}`), inWords(pin), inputs.box(), { when }),
    ),
    form.field(path("keep_out"), LABELS.keep_out, inputs.polygons(), {
      get: () => obstaclesOf(draft.problem).map(polygonOf),
      set: (polygons, author) => draft.set(path("keep_out"), polygons?.map(withItsSettings), author),
      hint: "A corner on each line, and an empty line between two obstacles. A box is open where a bound is blank.",
    }),
  ];
}

/** The text has only the corners, so an obstacle keeps the rest by its place in the list. */
function withItsSettings(outline, index) {
  const before = obstaclesOf(draft.problem)[index];
  return before?.outline ? { ...before, outline } : outline;
}

function lengthFields(form) {
  return form.fieldsFor(
    (problem) => union(lengthsOf(problem), problem.constraints?.lengths),
    (name, when) => form.field(path(`lengths.${name}`), inWords(name), inputs.range(), { when }),
  );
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
