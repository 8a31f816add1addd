// Where a problem is drawn and sent off.

import { get, post } from "../common/api.js";
import { action, el, select } from "../common/dom.js";
import { draft } from "../editor/draft.js";
import { EXAMPLES } from "../editor/examples.js";
import { fileOpener } from "../editor/files.js";
import { Form } from "../editor/form.js";
import { settings } from "../editor/settings.js";
import { Sketchpad } from "../editor/sketchpad.js";
import { findMatches } from "./matches.js";

export function editorView({ signal }) {
  const form = new Form(signal);
  const methods = get("methods", {}, signal).then(
    ({ items }) => items.map(({ name }) => name),
    (error) => {
      form.errors.textContent = error.message;
      return [];
    },
  );
  const opener = fileOpener(signal);

  /** `send` is given the request, and returns the address of its answer. */
  const sending = (send) => async () => {
    if (!form.check()) return;
    if (draft.problem.points.length < 2) {
      form.report([{ field: "problem.points", message: "Draw or type at least two points" }]);
      return;
    }
    try {
      const address = await send(draft.request());
      if (!signal.aborted) location.hash = address;
    } catch (error) {
      if (!error.errors?.length) throw error;
      form.report(error.errors);
    }
  };
  const submit = sending(async (request) => `#/jobs/${(await post("jobs", request)).id}`);
  const search = sending((request) => findMatches(request).then(() => "#/matches"));
  const solve = action("Solve", submit, form.errors, { class: "primary", "aria-keyshortcuts": "Control+Enter" });
  const solveOnKey = (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    solve.click();
  };
  addEventListener("keydown", solveOnKey, { signal });

  return el(
    "div",
    { class: "editor" },
    el("h1", { class: "unseen" }, "Draw"),
    new Sketchpad(signal).element,
    el(
      "section",
      { class: "panel", "aria-label": "Settings" },
      el(
        "div",
        { class: "scrolling" },
        el("div", { class: "sources" }, examplePicker(signal), opener.control),
        opener.report,
        settings(form, methods),
      ),
      el("div", { class: "submit" }, form.errors, solve, action("Search the archive", search, form.errors)),
    ),
  );
}

function examplePicker(signal) {
  const names = Object.fromEntries(EXAMPLES.map(({ name }) => [name, name]));
  const picker = select({ "": "Pick an example…", ...names }, { "aria-label": "Example" });
  picker.addEventListener("change", () => {
    const example = EXAMPLES.find(({ name }) => name === picker.value);
    if (example) draft.load(example, picker);
  });
  draft.watch(({ author }) => {
    if (author !== picker) picker.value = "";
  }, signal);
  return picker;
}
