// Opens a file. The service reads tables and drawings, a request in JSON is taken as it is, and a design is shown.

import { post } from "../common/api.js";
import { action, button, el, errorLine, fill, labelled, select } from "../common/dom.js";
import { UNITS, capitalised, count, sentence } from "../common/format.js";
import { openLinkage } from "../results/opened.js";
import { statedRequest } from "../common/jobs.js";
import { draft } from "./draft.js";
import { changeKind } from "./kind-changes.js";
import { KINDS } from "./kinds.js";
import { hasFourLinks } from "./mechanisms.js";
import { putAt } from "./paths.js";
import { columnsOf, stateOf } from "./requests.js";
import { setUnits } from "./scaling.js";
import { isForTheService, readTable } from "./tables.js";
import { isDrawing, isPhotograph, layUnder } from "./underlays.js";

const LONGEST_TABLE = 100_000; // bytes
const LABELS = { units: "File's units", chain: "Chain the points" };

/**
 * Reads the files that are chosen with its `control` or dropped on the page, and shows how in its `report`.
 * While `wantsAnUnderlay` says so, a drawing is laid under the draft and not read for its targets.
 */
export function fileOpener(wantsAnUnderlay, signal) {
  const picker = el("input", { type: "file", hidden: true, onchange: () => open(picker.files[0]) });
  const status = el("p", { class: "file-name", role: "status" });
  const notes = el("ul", { class: "notes" });
  const errors = errorLine();
  const options = el(
    "form",
    { class: "columns", onchange: startReading, onsubmit: (event) => event.preventDefault() },
    optionFields(),
  );
  const more = el("details", {}, el("summary", {}, "Reading options"), options);
  const underlay = action("Lay it under the drawing", () => layUnder(file, signal), errors, { class: "quiet" });
  const report = el("div", { class: "file-report", hidden: true }, status, errors, notes, underlay, more, picker);
  let file = null;
  let latest = 0;
  let pending = null;

  function startReading() {
    pending = read().finally(() => (pending = null));
    return pending;
  }

  /** Waits for a file that is being read. Returns false if that was refused. */
  async function hasRead() {
    if (!pending) return true;
    await pending;
    return !errors.textContent;
  }

  function open(chosen) {
    if (!chosen) return;
    file = chosen;
    options.reset();
    more.open = false;
    startReading().finally(() => (picker.value = ""));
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
    const hasOptions = [...new FormData(options).values()].some((value) => value.trim());
    const own = !hasOptions && (await inTheJobsColumns(file));
    const reading = own || (await post("targets", upload(await withAFullHeading(file), options), signal));
    if (turn !== latest) return;
    if (own) return draft.change((state) => adoptTargets(state, own), report, true);
    draft.change((state) => adopt(state, reading, options.elements.closed.value), report, true);
    fill(
      notes,
      reading.notes.map((note) => el("li", {}, inPageWords(note))),
    );
  }

  draft.watch(({ author, replaced }) => {
    if (!replaced || author === report) return;
    report.hidden = true;
    latest++; // a file that is still being read was for the job before
  }, signal);
  acceptDrops(open, signal);
  const readText = (text) => open(new File([text], "The pasted table"));
  return { control: () => button("Open a file…", () => picker.click()), report, readText, hasRead };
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

function adoptTargets(state, targets) {
  state[state.problem.task === "function" ? "values" : "targets"] = targets;
  delete state.unread?.targets;
}

/** The file's targets replace the drawn ones. The kind, the unit and the ends change only if the file speaks of them. */
function adopt(state, { notes, keep_out: obstacles, bodies, ...problem }, chosenEnds) {
  const task = problem.task ?? (problem.orientations_deg ? "motion" : "path");
  const read = stateOf({ ...problem, task });
  const suits = KINDS[state.kind]?.task === task || (state.kind === "line" && task === "path");
  if (!suits) changeKind(state, read.kind);
  if (problem.units) setUnits(state, problem.units);
  const { values, outputSlides, isUntimed, targets } = read;
  Object.assign(state, task === "function" ? { values, outputSlides, isUntimed } : { targets });
  if (problem.closed || chosenEnds) state.problem.closed = problem.closed;
  state.problem.curve = problem.curve;
  if (problem.mechanism && hasFourLinks(state.problem)) state.problem.mechanism = problem.mechanism;
  delete state.unread?.targets;
  if (bodies) state.problem.bodies = bodies;
  if (obstacles) putAt(state, "problem.constraints.keep_out", obstacles);
}

/** A plain table in the job's own columns, which only the page knows. Null for any other file. */
async function inTheJobsColumns(file) {
  const columns = columnsOf(draft.state);
  try {
    const text = await tableIn(file);
    return draft.state.kind && columns !== "stroke" && !isForTheService(text, columns)
      ? readTable(text, columns)
      : null;
  } catch {
    return null;
  }
}

/** In the draft of a function, a bare “angle” is the crank's, and a bare “output” is of the job's sort. */
async function withAFullHeading(file) {
  const text = draft.problem.task === "function" ? await tableIn(file).catch(() => "") : "";
  const bare = /^(\s*)(?:angle|theta)\b([^\n]*\boutput)\b/i;
  const output = draft.state.outputSlides ? "travel" : "angle";
  const named = text.replace(bare, "$1crank angle$2").replace(/^(\s*[^\n]*\boutput)(?= *[,;\t\r\n])/i, `$1 ${output}`);
  return named === text ? file : new File([named], file.name);
}

async function tableIn(file) {
  if (file.size > LONGEST_TABLE || /\.(?!csv$|tsv$|txt$)\w+$/i.test(file.name))
    throw new Error("It is no short table.");
  return textOf(file);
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
