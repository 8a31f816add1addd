// The chosen design's figures, its faults and its lengths, which can be typed, held and fitted again.

import { action, button, el, errorLine, fill } from "../common/dom.js";
import { inWords, mechanismName, rounded, sentence, withUnit } from "../common/format.js";
import { numberField } from "../common/number-field.js";
import { bullets, facts, openDesign } from "../common/widgets.js";
import { inPageWords } from "../common/wording.js";
import { crankInWords, errorFigures, groundFigures, motionFigures } from "./figures.js";

const SAME_AS_THE_CRANK = /^crank_(pivot-crank_pin|pin-crank_pivot)$/;
const JAMMED = [["Largest error", "it jams"]];

/**
 * `onRefit` is given the request that fits the design again, and `onPoint` the joints of the length that the user is at.
 * Returns the element, and a function that refreshes it.
 */
export function inspector(adjustment, title, problem, { onRefit, onPoint }) {
  const summary = el("div", { class: "verdict" });
  const ground = el("div");
  const errors = errorLine();
  const names = Object.keys(adjustment.motion.analysis.lengths).filter((name) => !SAME_AS_THE_CRANK.test(name));
  const rows = names.map((name) => lengthRow(adjustment, name, Boolean(problem), onPoint));
  const undo = button("Undo", adjustment.undo);
  const reset = button("Reset", adjustment.reset);
  const refit =
    problem &&
    action("Refit", async () => onRefit(await adjustment.refitRequest()), errors, {
      title: "Fit the linkage again from here, and keep the held lengths",
    });

  function refresh() {
    const { design, motion, isEdited } = adjustment;
    const faults = (design.violations ?? []).map(({ message, fields }) => inPageWords(message, fields));
    const said = [...faults.map((fault) => fault.replace(/\d.*/, "")), "The crank cannot turn fully"];
    const warnings = motion.analysis.warnings
      .filter((text) => !said.some((opening) => text.startsWith(opening)))
      .map((text) => inPageWords(text));
    fill(
      summary,
      el(
        "h2",
        {},
        design.mechanism === "custom" ? title : `${title}: ${mechanismName(design.mechanism).toLowerCase()}`,
        isEdited && el("span", { class: "badge running" }, "Edited"),
      ),
      design.reason && el("p", {}, sentence(design.reason), design.recommended && " We would build this one."),
      el("p", { class: "hint" }, crankInWords(motion.analysis, problem?.units)),
      el(
        "div",
        { class: design.poor_fit || motion.jams ? "errors poor" : "errors" },
        facts(motion.jams ? JAMMED : errorFigures(design, problem)),
      ),
      facts(motionFigures(motion, problem?.units)),
    );
    fill(findings, bullets("faults", faults), bullets("notes", warnings), sourceOf(design, errors));
    fill(ground, facts(groundFigures(motion.analysis)));
    for (const row of rows) row.refresh();
    errors.textContent = adjustment.refusal;
    undo.disabled = !adjustment.canUndo;
    reset.disabled = !isEdited;
    refit?.classList.toggle("primary", isEdited);
  }

  const findings = el("div", { class: "findings", role: "status" });
  const element = el(
    "section",
    { class: "panel inspector", "aria-label": "The chosen design" },
    el(
      "div",
      { class: "scrolling", tabindex: 0 },
      summary,
      findings,
      el(
        "div",
        { class: "lengths" },
        el("h3", {}, withUnit("Lengths", problem?.units), problem && el("span", {}, "Hold")),
        rows.map((row) => row.element),
      ),
      ground,
    ),
    el("div", { class: "submit" }, errors, refit, undo, reset),
  );
  refresh();
  return { element, refresh };
}

/** The service changes a length only against a problem. */
function lengthRow(adjustment, name, isEditable, onPoint) {
  const field = numberField(inWords(name), {
    get: () => rounded(adjustment.motion.analysis.lengths[name], 6),
    set: (value) => adjustment.setLength(name, value),
  });
  field.control.readOnly = !isEditable;
  const onchange = () => adjustment.hold(name, hold.checked);
  const hold = el("input", {
    type: "checkbox",
    "aria-label": `Hold ${inWords(name).toLowerCase()}`,
    hidden: !isEditable,
    onchange,
  });
  field.element.append(hold);
  const ends = { arm: ["crank_pin", "tracer"], ...adjustment.motion.analysis.links }[name] ?? name.split("-");
  for (const type of ["pointerenter", "focusin"]) field.element.addEventListener(type, () => onPoint(ends.slice(0, 2)));
  for (const type of ["pointerleave", "focusout"]) field.element.addEventListener(type, () => onPoint([]));
  function refresh() {
    field.refresh();
    hold.checked = name in adjustment.held;
  }
  return { element: field.element, refresh };
}

/** For a match from the archive. */
function sourceOf({ source_id: id, scale, mirrored, refitted }, errors) {
  if (!id) return null;
  const text = `A past design at ${rounded(scale, 3)} times its size${mirrored ? ", mirrored" : ""}${refitted ? ", refitted" : ""}. `;
  return el(
    "p",
    { class: "hint" },
    text,
    action("Show the original", () => openDesign(id), errors, { class: "quiet" }),
  );
}
