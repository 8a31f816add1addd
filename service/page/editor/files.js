// Opens a file into the draft. The service reads tables and drawings, and a request in JSON is taken as it is.

import { post } from "../common/api.js";
import { button, el, errorLine, fill, labelled, select } from "../common/dom.js";
import { capitalised, count, sentence } from "../common/format.js";
import { draft } from "./draft.js";
import { replacePoints } from "./points.js";
import { UNITS } from "./settings.js";

const LABELS = { units: "File's units", chain: "Chain the points" };

/** Returns the button that opens a file, and the report on reading it. A file can be dropped anywhere on the page. */
export function fileOpener(signal) {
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
  const report = el("div", { class: "file-report", hidden: true }, status, errors, notes, more);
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
    status.textContent = `Reading ${file.name}…`;
    errors.textContent = "";
    fill(notes);
    try {
      const text = /\.json$/i.test(file.name) ? await textOf(file) : null;
      const isRequest = text !== null && !text.trimStart().startsWith("[");
      more.hidden = isRequest;
      const content = isRequest ? JSON.parse(text) : await post("targets", upload(file, options), signal);
      if (turn !== latest) return;
      if (isRequest) draft.load(content, report);
      else {
        draft.change((problem) => adopt(problem, content), report, true);
        fill(
          notes,
          content.notes.map((note) => el("li", {}, inPageWords(note))),
        );
      }
      status.textContent = `${file.name}: ${count(draft.problem.points.length, "point")}`;
    } catch (error) {
      if (turn !== latest) return;
      status.textContent = `${file.name} was not read`;
      errors.textContent = inPageWords(error.errors?.map(({ message }) => message).join("\n") || error.message);
      more.open = true;
    }
    report.scrollIntoView({ block: "nearest" });
  }

  draft.watch(({ author, replaced }) => (report.hidden ||= replaced && author !== report), signal);
  acceptDrops(open, signal);
  return {
    control: el(
      "span",
      {},
      button("Open a file…", () => picker.click()),
      picker,
    ),
    report,
  };
}

function optionFields() {
  const input = (name, placeholder) => labelled(capitalised(name), el("input", { type: "text", name, placeholder }));
  return [
    input("columns", "x,y or 2,3"),
    input("track", "name, number or all"),
    input("samples", "automatic"),
    input("sheet", "of a workbook"),
    input("layer", "of a drawing"),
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

function adopt(problem, { points, closed, units, timing, orientations_deg }) {
  problem.task = orientations_deg ? "motion" : "path";
  replacePoints(problem, points, closed);
  Object.assign(problem, { units, timing, orientations_deg });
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
