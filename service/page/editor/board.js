// The drawing board: its sheets, its tools and what is selected.
//
// A tool has a `label`, says whether it `applies`, gives a `hint` and its `options`, and answers a `press` with a
// gesture. Its `handles` can be selected, dragged and deleted: `{id, name, at, move(state, point), remove(state)}`.
// A handle with an `owner` in place of an id selects that handle. A tool may also `paint`, take a `key`, `finish` or
// `cancel` what is half drawn, name the `subject` of its options, and offer a `removal` for when nothing is selected.
// One that is `onGraph` works in a function's graph, and one that `dragsByKeys` takes two presses of Enter for a drag.

import { button, el, newId, segments, svg } from "../common/dom.js";
import { rounded } from "../common/format.js";
import { pictureOf } from "../common/scenery.js";
import { settle } from "../common/typing.js";
import { moved } from "../drawing/geometry.js";
import { handleKeys, handlePointer, handleUndoKeys } from "../drawing/pointer.js";
import { draft } from "./draft.js";
import { KEYS_HINT, Keys } from "./keys.js";
import { KINDS } from "./kinds.js";
import { OptionsBar } from "./options-bar.js";
import { Pointing } from "./pointing.js";
import { Preview } from "./preview.js";
import { isASwing } from "./requests.js";
import { graphSheet, isFramedByItsPreview, planeSheet } from "./sheets.js";
import { linkageTool } from "./tools/linkage.js";
import { machineTool } from "./tools/machine.js";
import { bodyTool, obstacleTool } from "./tools/polygons.js";
import { regionTool } from "./tools/regions.js";
import { sketchTool } from "./tools/sketch.js";
import { targetsTool } from "./tools/targets.js";
import { underlayTool } from "./tools/underlay.js";

const TOOLS = [targetsTool, sketchTool, regionTool, obstacleTool, bodyTool, machineTool, linkageTool, underlayTool];

const hasNoScale = () => Boolean(pictureOf(draft.state.underlay)) && !draft.state.underlay.isToScale;

export class Board {
  /** The ids of the selected handles, in the tool's order. */
  selection = [];
  tool;
  #tools;
  #toolbox;
  #sheet;
  #graph;
  pointing = new Pointing(this);
  #keyboard = new Keys(this);
  #options = new OptionsBar();
  #hint = el("span", { id: newId() });
  #keys = el("span", { id: newId(), class: "keys" }, KEYS_HINT);
  #warning = el("p", { class: "warning", role: "status" });
  #readout = el("output", { class: "readout", "aria-live": "off" });
  #undo = button("Undo", draft.undo);
  #redo = button("Redo", draft.redo);
  #remove = button("Delete", () => settle() && this.removeSelected());

  constructor(signal) {
    this.#tools = Object.fromEntries(TOOLS.map((make) => make(this, signal)).map((tool) => [tool.label, tool]));
    const labels = Object.keys(this.#tools);
    this.#toolbox = segments("Tool", Object.fromEntries(labels.map((label) => [label, label])), (label) =>
      this.choose(label),
    );
    const preview = new Preview((isFirst) => this.#showPreview(isFirst), signal);
    [this.#sheet, this.#graph] = [planeSheet, graphSheet].map((make) => make(preview, (plane) => this.#paint(plane)));
    for (const sheet of [this.#sheet, this.#graph]) this.#listen(sheet);
    const actions = [
      this.#undo,
      this.#redo,
      this.#remove,
      button("Clear", () => draft.clear(), { title: "Start a new job" }),
    ];
    this.element = el(
      "section",
      { class: "stage board", "aria-label": "Drawing board" },
      el("div", { class: "toolbar" }, this.#toolbox.element, el("div", { class: "row" }, actions)),
      this.#options.element,
      this.#warning,
      el("div", { class: "sheets" }, this.#graph.element, this.#sheet.element),
      el("div", { class: "statusbar" }, this.#hint, this.#keys, this.#readout),
    );
    handleUndoKeys(draft, signal);
    this.#chooseFirstTool();
    this.#followDraft(signal);
    this.fit();
  }

  /** The plane on which the tool works. */
  get plane() {
    return this.#toolSheet.plane;
  }

  get handles() {
    return this.tool.handles?.() ?? [];
  }

  get selected() {
    return this.handles.filter(({ id }) => id !== undefined && this.selection.includes(id));
  }

  choose(label) {
    if (label !== this.tool?.label) this.tool?.finish?.();
    this.tool?.cancel?.();
    this.tool = this.#tools[label];
    this.#keyboard.dropDrag();
    this.#toolbox.show(label);
    this.select([]);
  }

  select(ids) {
    this.selection = ids;
    this.refresh();
  }

  fit() {
    this.#sheet.fit();
    this.#graph.fit();
  }

  /** Puts each selected handle at its origin plus a shift. */
  shiftSelected(shift, author, origins = this.selected.map(({ at }) => at)) {
    const { selected } = this;
    const placeOf = (index) => moved(origins[index], shift).map((value) => rounded(value));
    draft.change((state) => {
      for (const [index, handle] of selected.entries()) handle.move(state, placeOf(index));
    }, author);
  }

  removeSelected() {
    const [selected, ids] = [this.selected, this.handles.map(({ id }) => id)];
    const before = ids[Math.max(ids.indexOf(selected[0]?.id) - 1, 0)];
    const removeEach = (state) => {
      for (const handle of selected.toReversed()) handle.remove(state);
      this.tool.afterRemoving?.(state);
    };
    const removal = selected.length ? removeEach : this.tool.removal?.();
    if (removal) draft.change(removal);
    this.select(selected.length === 1 ? [before] : []);
  }

  refresh() {
    const { tool } = this;
    this.selection = this.selected.map(({ id }) => id);
    for (const control of this.#toolbox.buttons) control.hidden = !this.#tools[control.value].applies();
    this.#graph.element.hidden = draft.problem.task !== "function" || isASwing(draft.state);
    this.#hint.textContent = tool.hint();
    this.#warning.textContent = hasNoScale() ? "The underlay has no scale yet. Measure it, or type its width." : "";
    const subject = [
      tool.label,
      tool.subject?.(),
      this.selection,
      draft.problem.task,
      draft.problem.units,
      draft.state.outputSlides,
    ];
    this.#options.show(JSON.stringify(subject), tool.options);
    this.#undo.disabled = !draft.canUndo;
    this.#redo.disabled = !draft.canRedo;
    this.#remove.disabled = !this.selection.length && !tool.removal?.();
    for (const sheet of [this.#sheet, this.#graph]) {
      const isEmpty = sheet === this.#toolSheet && tool === this.#tools.Targets && !draft.targets.length;
      sheet.prompt.textContent = isEmpty ? (KINDS[draft.state.kind]?.prompt ?? "") : "";
      sheet.redraw();
    }
  }

  get #toolSheet() {
    return this.tool.onGraph && draft.problem.task === "function" ? this.#graph : this.#sheet;
  }

  #chooseFirstTool() {
    const usual = isASwing(draft.state)
      ? this.#tools.Machine
      : Object.values(this.#tools).find((tool) => tool.applies());
    this.choose(draft.state.unfinished?.tool ?? usual.label);
  }

  #showPreview(isFirst) {
    if (isFirst && isFramedByItsPreview(draft.problem) && !this.#sheet.plane.element.matches(":active"))
      this.#sheet.fit();
    this.#sheet.redraw();
    this.#graph.redraw();
  }

  /** Typed coordinates can land anywhere, at any size, so the view goes after them. A drag leaves the view alone. */
  #followDraft(signal) {
    const extent = () => String([this.#sheet.extent(), this.#graph.extent()]);
    let [before, { kind, underlay }] = [extent(), draft.state];
    draft.watch(({ author, replaced }) => {
      const typed = author instanceof Element && extent() !== before;
      const isOtherKind = kind !== draft.state.kind;
      const needsAScale = replaced && underlay?.picture !== draft.state.underlay?.picture && hasNoScale();
      [before, { kind, underlay }] = [extent(), draft.state];
      const { tool: begun = this.tool.label } = draft.state.unfinished ?? {};
      if (needsAScale) this.choose("Underlay");
      else if (isOtherKind || !this.tool.applies() || begun !== this.tool.label) this.#chooseFirstTool();
      this.select(replaced ? [] : this.selection);
      const lost = author === null && this.selected.some(({ at }) => !this.plane.shows(at));
      if (replaced || typed || lost) this.fit();
    }, signal);
  }

  #listen(sheet) {
    const { plane } = sheet;
    const takeUp = () => {
      if (sheet === this.#graph && sheet !== this.#toolSheet) this.#chooseFirstTool();
      return sheet === this.#toolSheet;
    };
    const byKeyboard =
      (act) =>
      (...values) => {
        const acted = takeUp() && act(...values);
        if (acted) this.#report(this.#keyboard.position, "polite");
        return acted;
      };
    handlePointer(plane, {
      press: (pixel, event) => {
        this.#keyboard.dropDrag();
        return takeUp() && this.pointing.press(pixel, event);
      },
      hover: (pixel) => {
        plane.element.classList.toggle(
          "on-handle",
          sheet === this.#toolSheet && Boolean(this.pointing.handleAt(pixel)),
        );
        this.#report(plane.snapped(pixel), "off");
      },
    });
    handleKeys(plane, `${this.#hint.id} ${this.#keys.id}`, {
      onArrow: byKeyboard((direction, fine) => this.#keyboard.step(direction, fine)),
      onKey: byKeyboard((key, event) => this.#keyboard.press(key, event)),
    });
    plane.element.addEventListener("pointerleave", () => (this.#readout.textContent = ""));
  }

  #report([x, y], live) {
    const name = live === "polite" && this.selection.length === 1 ? `${this.selected[0].name}: ` : "";
    this.#readout.ariaLive = live;
    this.#readout.textContent = `${name}${rounded(x, 6)}, ${rounded(y, 6)}`;
  }

  #paint(plane) {
    if (plane !== this.plane) return null;
    const circle =
      (kind, r) =>
      ({ at }) =>
        svg("circle", { class: kind, cx: plane.pixel(at)[0], cy: plane.pixel(at)[1], r });
    return [
      this.tool.paint?.(),
      this.tool.showsHandles && this.handles.map(circle("handle", 3.5)),
      this.selected.map(circle("selection", 10)),
      this.pointing.paint(),
      this.#keyboard.paint(),
    ];
  }
}
