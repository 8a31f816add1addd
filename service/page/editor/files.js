// Opens a file. The service reads tables and drawings, a request in JSON is taken as it is, and a design is shown.

import { post } from "../common/api.js";
import { action, button, el, errorLine, fill, labelled, select } from "../common/dom.js";
import { UNITS, capitalised, count, sentence } from "../common/format.js";
import { openLinkage } from "../results/opened.js";
import { statedRequest } from "../common/jobs.js";
import { draft } from "./draft.js";
import { KINDS } from "./kinds.js";
import { hasFourLinks } from "./mechanisms.js";
import { putAt } from "./paths.js";
import { requestOf, stateOf } from "./requests.js";
import { setUnits } from "./scaling.js";
import { hasHeading, readTable } from "./tables.js";
import { isDrawing, isPhotograph, layUnder } from "./underlays.js";

const LABELS = { units: "File's units", chain: "Chain the points" };

/**
 * Returns a maker of buttons that open a file, the report on reading it, and a reader of text. Files can be dropped too.
 * While `wantsAnUnderlay` says so, a drawing is laid under the draft and not read for its targets.
 */
export function fileOpener(wantsAnUnderlay, signal) {
  const picker = el("input", { type: "file", hidden: true, onchange: () => open(picker.files[0]) });
  const status = el("p", { class: "file-name", role: "status" });
  const notes = el("ul", { class: "notes" });
  const errors = errorLine();
  const options = el(
    "form",
    { class: "columns", onchange: read, onsubmit: (event) => event.preventDefault() },
    optionFields(),
  );
  const more = el("details", {}, el("summary", {}, "Reading options"), options);
  const underlay = action("Lay it under the drawing", () => layUnder(file, signal), errors, { class: "quiet" });
  const report = el("div", { class: "file-report", hidden: true }, status, errors, notes, underlay, more, picker);
  let file = null;
  let latest = 0;

  function open(chosen) {
    if (!chosen) return;
    file = chosen;
    options.reset();
    more.open = false;
    read().finally(() => (picker.value = ""));
  }

  async function read() {
    const turn = ++latest;
    report.hidden = false;
    underlay.hidden = !isDrawing(file);
    more.hidden = true;
    status.textContent = `Reading ${file.name}…`;
    errors.textContent = "";
    fill(notes);
    try {
      if (isPhotograph(file) || (isDrawing(file) && wantsAnUnderlay())) return await layUnder(file, signal);
      const text = /\.json$/i.test(file.name) ? await textOf(file) : "[";
      if (text.trimStart().startsWith("[")) await readTargets(turn);
      else await openDocument(JSON.parse(text), report, signal);
      if (turn === latest) status.textContent = `${file.name}: ${count(draft.targets.length, "target")}`;
    } catch (error) {
      if (turn !== latest) return;
      if (!draft.state.kind) draft.setKind("path");
      report.hidden = false;
      status.textContent = `${file.name} was not read`;
      errors.textContent = inPageWords(error.errors?.map(({ message }) => message).join("\n") || error.message);
      more.open = true;
    }
    report.scrollIntoView({ block: "nearest" });
  }

  async function readTargets(turn) {
    more.hidden = false;
    const reading = await post("targets", upload(file, options), signal).catch((error) => asAFunction(file, error));
    if (turn !== latest) return;
    draft.change((state) => adopt(state, reading, options.elements.closed.value), report, true);
    fill(
      notes,
      reading.notes.map((note) => el("li", {}, inPageWords(note))),
    );
  }

  draft.watch(({ author, replaced }) => (report.hidden ||= replaced && author !== report), signal);
  acceptDrops(open, signal);
  const readText = (text) => open(new File([text], "The pasted table"));
  return { control: () => button("Open a file…", () => picker.click()), report, readText };
}

/** A design or another linkage, a whole job, a request or a bare problem. */
async function openDocument(content, author, signal) {
  if (content?.joints) await openLinkage(content, signal);
  else draft.load(content?.request ? await statedRequest(content) : content, {}, author);
}

function optionFields() {
  const input = (name, placeholder) => labelled(capitalised(name), el("input", { type: "text", name, placeholder }));
  return [
    input("columns", "x,y or 2,3"),
    input("track", "name, number or all"),
    input("samples", "automatic"),
    input("sheet", "of a workbook"),
    input("layer", "of a drawing"),
    input("obstacles", "a drawing's layer"),
    input("bodies", "a drawing's layer"),
    labelled("Ends", select({ "": "As found", true: "Closed", false: "Open" }, { name: "closed" })),
    labelled(LABELS.units, select({ "": "As found", ...UNITS }, { name: "units" })),
    labelled(LABELS.chain, el("input", { type: "checkbox", name: "chain", value: "true" })),
  ];
}

function upload(file, options) {
  const body = new FormData();
  for (const [name, value] of new FormData(options)) if (value.trim()) body.append(name, value.trim());
  body.append("file", file);
  return body;
}

/** The file's targets replace the drawn ones. The kind, the unit and the ends change only if the file speaks of them. */
function adopt(state, { notes, keep_out: obstacles, bodies, ...problem }, chosenEnds) {
  const task = problem.task ?? (problem.orientations_deg ? "motion" : "path");
  const read = stateOf({ ...problem, task });
  if (KINDS[state.kind]?.task !== task) state.kind = read.kind;
  if (problem.units) setUnits(state, problem.units);
  const { values, outputSlides, isUntimed, targets } = read;
  Object.assign(state, task === "function" ? { values, outputSlides, isUntimed } : { targets });
  state.problem.task = task;
  if (problem.closed || chosenEnds) state.problem.closed = problem.closed;
  if (problem.mechanism && hasFourLinks(state.problem)) state.problem.mechanism = problem.mechanism;
  delete state.unread?.targets;
  if (bodies) state.problem.bodies = bodies;
  if (obstacles) putAt(state, "problem.constraints.keep_out", obstacles);
}

/** The service cannot tell what a bare “angle, output” means, but the draft of a function can. */
async function asAFunction(file, refusal) {
  const { problem, state } = draft;
  try {
    const text = await textOf(file);
    if (problem.task !== "function" || !refusal.errors || !hasHeading(text)) throw refusal;
    const { problem: read } = requestOf({ ...state, isUntimed: false, values: readTable(text, "function") });
    const { timing, output_angles_deg, output_travels, weights, tolerances } = read;
    return { task: "function", timing, output_angles_deg, output_travels, weights, tolerances, notes: [] };
  } catch {
    throw refusal;
  }
}

async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return new TextDecoder({ 255: "utf-16le", 254: "utf-16be" }[bytes[0]] ?? "utf-8").decode(bytes);
}

/** The service names the fields of its form, as in `columns=2,3`. What it quotes from the file stays as it is. */
function inPageWords(message) {
  const quotationOrField = /(?<!\w)(['"])(?:\\.|(?!\1).)*\1|`([a-z]+)(?:=([^`]+))?`/g;
  const inWords = (whole, _, name, value) => {
    if (!name) return whole;
    if (name === "closed") return `“Ends: ${value === "true" ? "Closed" : "Open"}”`;
    const label = LABELS[name] ?? capitalised(name);
    return value && name !== "chain" ? `“${label}: ${value}”` : `“${label}”`;
  };
  return sentence(message.replace(quotationOrField, inWords));
}

function acceptDrops(open, signal) {
  const mark = (over) => document.body.classList.toggle("dropping", over);
  const on = (type, listener) => {
    const forFiles = (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      mark(type === "dragover");
      listener?.(event);
    };
    addEventListener(type, forFiles, { signal });
  };
  on("dragover");
  on("dragleave");
  on("drop", ({ dataTransfer }) => open(dataTransfer.files[0]));
}
