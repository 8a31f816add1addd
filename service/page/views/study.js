// Starts a campaign that varies one or two fields of a job.

import { post } from "../common/api.js";
import { action, el, errorLine, labelled, select } from "../common/dom.js";
import { FIELDS } from "../common/fields.js";
import { MECHANISMS, count, inWords, jobName, sentence, taskSummary } from "../common/format.js";
import { parseNumber } from "../common/numbers.js";
import { stored } from "../common/storage.js";
import { markUnreadable } from "../common/typing.js";
import { card, heading } from "../common/widgets.js";
import { LABELS } from "../common/wording.js";

const OTHER_NUMBERS = ["time_ratio", "swing_deg", "travel", "speed_rpm", "link_density"];
const NUMBERS_HINT = "Such as 20 30 40. “off” lifts a limit.";
/** `{request, texts}`, where the texts are those of the form's controls. */
const studied = stored(sessionStorage, "study");

export function studyOf(request) {
  studied.write({ request, texts: studied.read()?.texts });
  location.hash = "#/study";
}

export function studyView({ signal }) {
  const { request, texts = [] } = studied.read() ?? {};
  if (!request) throw new Error("Choose “Study” on a drawing or a job first.");
  const fields = fieldsOf(request.problem);
  const rows = [
    setting("Vary", "Values", fields),
    setting("And vary", "Its values", { "": "Nothing else", ...fields }),
  ];
  const controls = rows.flatMap((row) => row.controls);
  for (const [index, text] of texts.entries()) {
    if (texts[index - (index % 2)] in fields) controls[index].value = text;
  }
  const [size, errors] = [el("p", { class: "hint", role: "status" }), errorLine()];
  const grid = () => rows.map((row) => row.read()).filter(Boolean);

  function refresh() {
    studied.write({ request, texts: controls.map(({ value }) => value) });
    const values = grid().map(
      ([path, each]) => `${fields[path].toLowerCase()} at ${each.map((it) => it ?? "off").join(" / ")}`,
    );
    const runs = grid().reduce((all, [, each]) => all * each.length, 1);
    size.textContent = grid().length ? `${count(runs, "run")}, with ${values.join(", and ")}.` : "";
  }
  async function start() {
    const settings = grid();
    if (!settings.length) throw new Error("Give the values to try.");
    if (settings[0][0] === settings[1]?.[0]) throw new Error("Choose two different fields.");
    const { name, tags, problem, search } = request;
    const study = {
      name: name || `A study of: ${taskSummary(problem)}`,
      tags,
      search,
      problems: { [taskSummary(problem)]: problem },
    };
    const { id } = await post("campaigns", { ...study, grid: Object.fromEntries(settings) });
    if (!signal.aborted) location.hash = `#/campaigns/${id}`;
  }

  const button = action("Start the study", start, errors, { class: "primary" });
  const content = card(
    "Fields to vary",
    rows.map((row) => row.element),
    size,
    errors,
    el("div", {}, button),
  );
  content.addEventListener("input", refresh);
  refresh();
  const top = heading("A study", `${jobName({ request })}, solved once for each combination of values`);
  return el("div", { class: "page narrow stack" }, top, content);
}

/** By their paths in a request. */
function fieldsOf(problem) {
  const limits = Object.entries(FIELDS.constraints).filter(
    ([, { kind, tasks }]) => kind === "number" && tasks.includes(problem.task),
  );
  const ofStruts = Object.keys(problem.struts ?? {}).flatMap((name) =>
    ["closed", "stroke", "force"].map((part) => [`struts.${name}.${part}`, `${inWords(name)}: ${part}`]),
  );
  const named = [
    ...limits.map(([name, { label }]) => [`constraints.${name}`, label]),
    ["tolerances", "Tolerance for all"],
    ...OTHER_NUMBERS.filter((name) => problem[name]).map((name) => [name, LABELS[name] ?? inWords(name)]),
    ...ofStruts,
    ...(problem.masses ?? []).map((_, index) => [`masses.${index}.kg`, `Mass ${index + 1}`]),
    ["mechanism", "Mechanism"],
  ];
  return Object.fromEntries(named.map(([path, label]) => [`problem.${path}`, label]));
}

function setting(fieldLabel, valuesLabel, fields) {
  const [path, values] = [select(fields), el("input", { type: "text", autocomplete: "off" })];
  const [hint, error] = [el("p", { class: "hint" }), errorLine()];
  const field = labelled(valuesLabel, values);
  field.append(error, hint);

  function read() {
    const isNamed = path.value === "problem.mechanism";
    hint.textContent = isNamed ? `Any of ${Object.keys(MECHANISMS).join(", ")}` : NUMBERS_HINT;
    field.hidden = !path.value;
    let found = [];
    try {
      const parse = (word) => (isNamed ? word : word === "off" ? null : parseNumber(word));
      found = path.value ? wordsOf(values.value.toLowerCase()).map(parse) : [];
      error.textContent = "";
    } catch ({ message }) {
      error.textContent = sentence(message);
    }
    markUnreadable(values, Boolean(error.textContent));
    return found.length > 0 && [path.value, found];
  }
  return {
    element: el("div", { class: "columns" }, labelled(fieldLabel, path), field),
    controls: [path, values],
    read,
  };
}

/** A comma between two digits is a decimal one, unless nothing else parts three values or more. */
function wordsOf(text) {
  const words = text.split(/[;\s]+|,(?!\d)/).filter(Boolean);
  return words.length === 1 && /,.*,/.test(words[0]) ? words[0].split(",") : words;
}
