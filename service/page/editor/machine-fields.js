// The fields of what drives the linkage, and of what acts on it.

import { el } from "../common/dom.js";
import { inWords } from "../common/format.js";
import { drivesOutput } from "../drawing/targets.js";
import { draft } from "./draft.js";
import * as inputs from "./inputs.js";
import { columns } from "./job-fields.js";
import { isObject } from "./paths.js";

const strutsOf = ({ struts }) => (isObject(struts) ? Object.keys(struts) : []);

export function machineFields(form) {
  const traces = (problem) => !drivesOutput(problem);
  return [
    form.field("problem.input", "Driven by", driveInput()),
    form.fieldsFor(strutsOf, (name, when) => strutFields(form, name, when)),
    form.field("problem.load.force", "Load on the tracer, N", inputs.vector(), { when: traces }),
    columns(
      form.field("problem.load.output", "Load on the output", inputs.number("none"), { when: drivesOutput }),
      form.field("problem.link_density", "Links' kg per length", inputs.number("none")),
      form.field("problem.speed_rpm", "Speed, rpm", inputs.number("at rest")),
    ),
    el("p", { class: "hint" }, "The tool “Machine” draws struts and masses."),
  ];
}

/** Its choices follow the struts and the mechanism. */
function driveInput() {
  const control = el("select");
  function show(value = "") {
    const { problem } = draft;
    const hand = problem.mechanism === "lever" ? "crank_pin" : !drivesOutput(problem) && "tracer";
    const choices = new Map([
      ['""', "A motor on the crank"],
      ...(hand ? [[`"${hand}"`, "A hand"]] : []),
      ...strutsOf(problem).map((name) => [JSON.stringify(name), inWords(name)]),
    ]);
    if (!choices.has(JSON.stringify(value))) choices.set(JSON.stringify(value), inWords([value].flat().join(" on ")));
    control.replaceChildren(...[...choices].map(([key, label]) => el("option", { value: key }, label)));
    control.value = JSON.stringify(value);
  }
  return { control, show, read: () => JSON.parse(control.value) || undefined };
}

function strutFields(form, name, when) {
  const [path, title] = [`problem.struts.${name}`, inWords(name)];
  const field = (part, label, input, more) =>
    form.field(`${path}.${part}`, `${title}: ${label}`, input, { when, ...more });
  const end = (label, side) =>
    field(`between.${side}`, label, inputs.text("a link or a joint"), {
      also: [`${path}.between`],
      set: (value = "", author) => draft.set(`${path}.between`, draft.get(`${path}.between`).with(side, value), author),
    });
  return el(
    "div",
    { class: "contents" },
    columns(field("closed", "closed", inputs.number()), field("stroke", "stroke", inputs.number())),
    columns(["base on", "end on"].map(end)),
    columns(
      field("force", "force, N", inputs.numberOrRange(), { hint: "One value, or a range to choose from" }),
      field("progression", "progression", inputs.number("1"), { hint: "Closed over open" }),
    ),
  );
}
