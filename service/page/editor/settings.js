// The fields of a request, in sections.

import { el } from "../common/dom.js";
import { FAMILIES, MECHANISMS, capitalised } from "../common/format.js";
import { BOXES } from "../drawing/targets.js";
import { draft } from "./draft.js";
import * as inputs from "./inputs.js";
import { setTask } from "./points.js";

export const UNITS = { mm: "mm", cm: "cm", m: "m", in: "in" };
const TASKS = { path: "Follow a path", line: "Run straight", motion: "Carry a body" };
const LENGTHS = {
  ground: ["four-bar", "slotted-link"],
  crank: Object.keys(MECHANISMS),
  coupler: ["four-bar", "crank-slider"],
  rocker: ["four-bar"],
  arm: Object.keys(FAMILIES),
  offset: ["crank-slider", "slotted-link"],
};
const SET_BY_THE_METHOD = ["islands", "population", "evaluations", "migration"];

const notLine = ({ task }) => task !== "line";
const columns = (...fields) => el("div", { class: "columns" }, fields);

function section(title, open, ...content) {
  return el("details", { open }, el("summary", {}, title), el("div", { class: "fields" }, content));
}

/** `methods` is a promise of their names, so that drawing need not wait for the service. */
export function settings(form, methods) {
  const field = form.field.bind(form);
  return [
    section("Problem", true, problemFields(field)),
    section("Constraints", true, constraintFields(field)),
    section(
      "Pivots and envelope",
      false,
      Object.entries(BOXES).map(([name, label]) => field(`problem.constraints.${name}`, label, inputs.box())),
    ),
    section("Lengths and travel", false, rangeFields(field)),
    section("Timing", false, timingFields(field)),
    section("Search", false, searchFields(field, methods)),
    section(
      "Request as JSON",
      false,
      field("request", "Request", inputs.json(), {
        hint: "All that is sent, also what has no field here. You can edit it.",
        get: () => draft.request(),
        set: (request, author) => draft.load(request, author),
      }),
    ),
  ];
}

function problemFields(field) {
  const setPoints = (points, author) => {
    if (draft.problem.task === "line" && points.length > 2) throw new Error("A line has two points: its start and end");
    draft.set("problem.points", points, author);
  };
  return [
    el(
      "div",
      { class: "columns wide-first" },
      field("name", "Name", inputs.text("optional")),
      field("problem.units", "Units", inputs.choice({ "": "none", ...UNITS })),
    ),
    columns(
      field("problem.task", "Task", inputs.choice(TASKS), {
        set: (task) => draft.change((problem) => setTask(problem, task)),
      }),
      field("problem.mechanism", "Mechanism", inputs.choice({ ...MECHANISMS, any: "Any of four links" })),
    ),
    field("problem.points", "Points", inputs.points(), { also: ["problem.start", "problem.end"], set: setPoints }),
    field("problem.orientations_deg", "Orientations, °", inputs.numbers("one for each point"), {
      hint: "Or drag the tips of the arrows.",
      when: ({ task }) => task === "motion",
    }),
    field("problem.closed", "Closed: return to the first point", inputs.flag(), { when: notLine }),
  ];
}

function constraintFields(field) {
  const path = (name) => `problem.constraints.${name}`;
  // Under `defaults: none`, a constraint that is left out is off.
  const stated = (name, otherwise) => () => {
    const value = draft.get(path(name));
    if (value !== undefined) return value;
    return draft.get(path("defaults")) === "none" ? null : otherwise;
  };
  const limit = (name, label, usual) => field(path(name), label, inputs.limit(usual), { get: stated(name, undefined) });
  return [
    field(path("full_rotation"), "The crank turns fully", inputs.flag(), { get: stated("full_rotation", true) }),
    columns(
      limit("min_transmission_angle_deg", "Least transmission, °", "30"),
      limit("max_length_ratio", "Greatest length ratio", "10"),
      limit("max_length", "Greatest length", "5 × path size"),
      field(
        path("direction"),
        "Crank direction",
        inputs.choice({ either: "Either", ccw: "Anticlockwise", cw: "Clockwise" }),
      ),
    ),
    el("p", { class: "hint" }, "An empty field keeps its default. Type “off” to lift a limit."),
  ];
}

function rangeFields(field) {
  const lengths = Object.entries(LENGTHS).map(([name, families]) =>
    field(`problem.constraints.lengths.${name}`, capitalised(name), inputs.range(), {
      when: ({ mechanism = "four-bar" }) => mechanism === "any" || families.includes(mechanism),
    }),
  );
  return [
    columns(
      lengths,
      field("problem.constraints.crank_sweep_deg", "Crank sweep, °", inputs.range()),
      field("problem.constraints.coupler_turn_deg", "Coupler turn, °", inputs.range()),
      field("problem.constraints.max_detour", "Greatest detour", inputs.limit("0.5")),
    ),
    field("problem.constraints.crank_shortest", "The crank is the shortest link", inputs.flag()),
  ];
}

function timingFields(field) {
  const references = { free: "Anywhere", ground: "Along the ground link", "x-axis": "Along the x axis" };
  return [
    field("problem.timing.crank_angles_deg", "Crank angles, °", inputs.numbers("free"), { when: notLine }),
    field("problem.timing.reference", "Zero of the angles", inputs.choice(references), { when: notLine }),
    el("p", { class: "hint" }, "A path or a motion can prescribe one crank angle for each point."),
  ];
}

function searchFields(field, methods) {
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
  return [
    columns(
      field("search.method", "Method", method, { get: getMethod, set: setMethod }),
      field("search.seed", "Seed", inputs.number("random")),
      field("search.designs", "Designs", inputs.number("5")),
      field("search.evaluations", "Evaluations", inputs.number("automatic")),
      field("search.time_limit_s", "Time limit, s", inputs.number("none")),
      field("tags", "Tags", inputs.words("a, b")),
    ),
  ];
}
