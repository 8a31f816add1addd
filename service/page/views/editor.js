// Where a job is stated and sent off.

import { get } from "../common/api.js";
import { action, el } from "../common/dom.js";
import { startJob } from "../common/jobs.js";
import { Board } from "../editor/board.js";
import { draft } from "../editor/draft.js";
import { fileOpener } from "../editor/files.js";
import { Form } from "../editor/form.js";
import { jobFields } from "../editor/job-fields.js";
import { whatIsMissing } from "../editor/requests.js";
import { settings } from "../editor/settings.js";
import { startScreen } from "../editor/start.js";
import { findMatches } from "./matches.js";
import { studyOf } from "./study.js";

export function editorView({ signal }) {
  const form = new Form(signal);
  const listed = (path) =>
    get(path, {}, signal).then(
      ({ items }) => items,
      (error) => {
        form.errors.textContent = error.message;
        return [];
      },
    );
  const classics = listed("classics");
  const methods = listed("methods").then((items) => items.map(({ name }) => name));
  const board = new Board(signal);
  const opener = fileOpener(() => board.tool.takesFiles, signal);

  /** `send` is given the request. */
  const sending = (send) => async () => {
    if (!(await opener.hasRead())) return;
    board.tool.finish?.();
    form.report([]);
    const missing = whatIsMissing(draft.state);
    if (missing) return form.report([{ field: "targets", message: missing }]);
    try {
      await send(draft.request);
    } catch (error) {
      if (!error.errors?.length) throw error;
      form.report(error.errors);
    }
  };
  const submit = sending((request) => startJob(request, draft.scenery, signal));
  const match = sending(async (request) => {
    await findMatches(request);
    if (!signal.aborted) location.hash = "#/matches";
  });
  const solve = action("Solve", submit, form.errors, { class: "primary", "aria-keyshortcuts": "Control+Enter" });
  const search = action("Search the archive", match, form.errors);
  const study = action("Study", sending(studyOf), form.errors, { title: "Solve it for several values of a field" });
  const solveOnKey = (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || !draft.state.kind) return;
    event.preventDefault();
    solve.click();
  };
  addEventListener("keydown", solveOnKey, { signal });

  const start = startScreen(classics, opener.control(), signal);
  const editor = el(
    "div",
    { class: "editor" },
    board.element,
    el(
      "section",
      { class: "panel", "aria-label": "Settings" },
      el(
        "div",
        { class: "scrolling" },
        el("div", { class: "sources" }, el("h2", {}, "The job"), opener.control()),
        opener.report,
        jobFields(form, { classics, drawLinkage: () => board.choose("Linkage"), readTable: opener.readText, signal }),
        settings(form, methods, signal),
      ),
      el("div", { class: "submit" }, form.errors, solve, search, study),
    ),
  );

  function showStartOrEditor() {
    const hadFocus = [start, editor].some((part) => part.contains(document.activeElement));
    const switched = start.hidden !== Boolean(draft.state.kind);
    start.hidden = Boolean(draft.state.kind);
    editor.hidden = !start.hidden;
    if (switched && hadFocus)
      (start.hidden ? editor.querySelector(".segments [aria-pressed=true]") : start.querySelector(".kind")).focus();
  }
  draft.watch(showStartOrEditor, signal);
  showStartOrEditor();
  return el("div", {}, el("h1", { class: "unseen" }, "Draw"), start, editor);
}
