// The fields that state the job itself: its kind, its mechanism and its targets.

import { el } from "../common/dom.js";
import { FAMILIES, MECHANISMS, UNITS, count, rounded } from "../common/format.js";
import { explain } from "../common/wording.js";
import { drivesOutput } from "../drawing/targets.js";
import { draft } from "./draft.js";
import * as inputs from "./inputs.js";
import { KINDS } from "./kinds.js";
import { USUAL_MECHANISM, placedOnTargets } from "./mechanisms.js";
import { isObject } from "./paths.js";
import { columnsOf, isASwing } from "./requests.js";
import { setUnits } from "./scaling.js";
import { isForTheService } from "./tables.js";

const COMPARED = ["four-bar", "six-bar"];
const TARGET_LISTS = ["points", "start", "end", "orientations_deg", "output_angles_deg", "output_travels", "weights"];

export const isTask =
  (...tasks) =>
  ({ task }) =>
    tasks.includes(task);
export const columns = (...fields) => el("div", { class: "columns" }, fields);

/**
 * `classics` is a promise of the catalogue, and `drawLinkage` takes up the tool for a linkage of the user's own.
 * `readTable` has the service read a text.
 */
export function jobFields(form, { classics, drawLinkage, readTable, signal }) {
  const field = form.field.bind(form);
  const kinds = Object.fromEntries(Object.entries(KINDS).map(([kind, { title }]) => [kind, title]));
  const isStroke = (slides) => (problem) => problem.task === "stroke" && Boolean(draft.state.outputSlides) === slides;
  const stroke = (path, label, slides) =>
    field(path, label, inputs.number(), {
      when: isStroke(slides),
      get: () => draft.get("stroke"),
      set: (value, author) => draft.set("stroke", value, author),
    });
  return el(
    "div",
    { class: "fields" },
    el(
      "div",
      { class: "columns wide-first" },
      field("name", "Name", inputs.text("optional")),
      field("problem.units", "Units", inputs.choice({ "": "none", ...UNITS }), {
        set: (units) => draft.change((state) => setUnits(state, units), null, Boolean(draft.state.underlay)),
      }),
    ),
    columns(
      field("kind", "Kind of job", inputs.choice(kinds), {
        also: ["problem.task"],
        set: (kind) => draft.setKind(kind),
      }),
      mechanismField(form, classics, drawLinkage, signal),
    ),
    field("compared", "Mechanisms to compare", inputs.several(MECHANISMS), {
      when: ({ mechanism }) => Array.isArray(mechanism),
      get: () => draft.problem.mechanism,
      set: (names, author) => draft.set("problem.mechanism", names, author),
    }),
    field("outputSlides", "The output", inputs.choice({ "": "Turns, as a lever", slides: "Slides, as a ram" }), {
      when: (problem) => drivesOutput(problem) && problem.mechanism !== "lever",
      get: () => (draft.state.outputSlides ? "slides" : ""),
      set: setOutput,
    }),
    columns(
      stroke("problem.swing_deg", "Swing, °", false),
      stroke("problem.travel", "Travel", true),
      field("problem.time_ratio", "Time ratio", inputs.number(), {
        when: isTask("stroke"),
        hint: "Slow stroke over quick",
      }),
    ),
    field("turn", "The lever turns by, °", inputs.number(), {
      also: ["problem.output_angles_deg"],
      when: () => isASwing(draft.state),
      get: () => (isASwing(draft.state) ? rounded(draft.targets[1].at[1] - draft.targets[0].at[1]) : undefined),
      set(degrees, author) {
        if (!degrees) throw new Error("give an angle, anticlockwise from where the lever is drawn");
        draft.change(({ values: [first, last] }) => (last.at[1] = first.at[1] + degrees), author);
      },
    }),
    targetsField(form, readTable),
    lineNote(signal),
    field("problem.closed", "Closed: return to the first target", inputs.flag(), {
      when: (problem) => isTask("path", "motion", "function")(problem) && !isASwing(draft.state),
    }),
    field("problem.curve", "A curve: keep to it between the targets", inputs.flag(), {
      when: isTask("path", "motion"),
    }),
  );
}

/** A pasted table is read as the same table in a file would be. So is a typed one whose heading says more than names. */
function targetsField(form, readTable) {
  const input = inputs.targets(() => columnsOf(draft.state));
  const { control } = input;
  const element = form.field("targets", "Targets", input, {
    also: [...TARGET_LISTS, "timing.crank_angles_deg", "timing.input_values"].map((name) => `problem.${name}`),
    when: ({ task }) => task !== "stroke" && !isASwing(draft.state),
    get: () => draft.targets,
    set: (targets, author) => draft.set(draft.problem.task === "function" ? "values" : "targets", targets, author),
  });
  let handedOver = null;
  function handOver() {
    if (control.value === handedOver || !isForTheService(control.value, columnsOf(draft.state))) return;
    handedOver = control.value;
    readTable(control.value);
  }
  control.addEventListener("paste", ({ clipboardData }) => {
    if (clipboardData.getData("text").trim().includes("\n")) setTimeout(handOver);
    handedOver = null;
  });
  control.addEventListener(
    "change",
    () => /^Line 1: there is no column/.test(draft.get("unread.targets.message")) && handOver(),
  );
  return element;
}

function mechanismField(form, classics, drawLinkage, signal) {
  const input = inputs.choice({
    ...MECHANISMS,
    lever: "Lever",
    any: "Any of four links",
    several: "Compare several",
    own: "My own linkage",
  });
  classics.then((items) => {
    const options = items
      .filter((classic) => !classic.input)
      .map(({ name, title }) => el("option", { value: name }, title));
    input.control.append(el("optgroup", { label: "Start from a classic" }, options));
  });

  async function set(chosen) {
    const classic = (await classics).find(({ name }) => name === chosen);
    const particular = { several: COMPARED, own: { joints: {}, links: {}, slides: [] } };
    const mechanism = classic ? await placedOnTargets(classic, draft.problem, signal) : (particular[chosen] ?? chosen);
    draft.change((state) => (state.problem.mechanism = structuredClone(mechanism)), null, Boolean(classic));
    if (chosen === "own") drawLinkage();
  }

  function get() {
    const { mechanism = USUAL_MECHANISM } = draft.problem;
    return Array.isArray(mechanism) ? "several" : isObject(mechanism) ? "own" : mechanism;
  }

  const report = (error) => (form.errors.textContent = explain(error));
  return form.field("problem.mechanism", "Mechanism", input, { get, set: (chosen) => set(chosen).catch(report) });
}

/** Each four-link family has one sort of output, so the service is left to choose among those that have the new one. */
function setOutput(choice) {
  draft.change((state) => {
    state.outputSlides = Boolean(choice);
    const { mechanism = USUAL_MECHANISM } = state.problem;
    if ([mechanism].flat().some((name) => Object.hasOwn(FAMILIES, name))) state.problem.mechanism = "any";
  });
}

function lineNote(signal) {
  const note = el("p", { class: "hint", role: "status" });
  const refresh = () => {
    const spare = draft.problem.task === "line" ? draft.targets.length - 2 : 0;
    note.textContent =
      spare > 0 ? `The line runs from the first target to the last. The ${count(spare, "other")} are kept.` : "";
  };
  draft.watch(refresh, signal);
  refresh();
  return note;
}
