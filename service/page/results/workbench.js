// Designs for one problem: one of them in the user's hands, all of them side by side, or the parts of one.

import { action, el, errorLine, fill, segments } from "../common/dom.js";
import { taskSummary } from "../common/format.js";
import { startJob } from "../common/jobs.js";
import { latestOnly } from "../common/latest.js";
import { stored } from "../common/storage.js";
import { explain } from "../common/wording.js";
import { loadMotion } from "../drawing/motion.js";
import { handleUndoKeys } from "../drawing/pointer.js";
import { Adjustment, keyOf } from "./adjustment.js";
import { comparison } from "./comparison.js";
import { jointDragging } from "./dragging.js";
import { frontChart } from "./front.js";
import { inspector } from "./inspector.js";
import { isSame, keep, keptFrom } from "./kept.js";
import { parts } from "./parts.js";
import { Player } from "./player.js";
import { plots } from "./plots.js";

const MOST_PANES = 6;
const MOST_BUTTONS = 10;

/**
 * A whole page: `above` and the workbench fill the window, and the table of designs and `below` follow.
 * There need be no `problem`. `onChoose` is given the design that the user picks.
 */
export function workbenchPage(above, settings, ...below) {
  const bench = new Workbench(settings);
  return el(
    "div",
    { class: "page wide stack" },
    el("div", { class: "screen" }, above, bench.bar, bench.errors, bench.body),
    bench.table?.element,
    below,
  );
}

class Workbench {
  /** Those of every analysis: a load and a hole tolerance. */
  options;
  errors = errorLine();
  body = el("div", { class: "bench-body" });
  #settings;
  #adjustments;
  #chosen;
  #mode;
  #sizes;
  #remembered;
  #views;
  #frontPlayer;
  #shownDesign;
  #turn = 0;
  #inspector = null;
  #plots;
  #dragging = jointDragging(this);
  #picker;
  #kept = [];
  #keep = action("Keep", () => this.#addToKept(), this.errors, {
    title: "Keep this design, to compare it with those of other jobs",
  });

  constructor({ noun = "Design", isNumbered = true, chosen = null, scenery = {}, ...settings }) {
    const isLinked = chosen !== null;
    const { designs, problem, signal } = settings;
    const titleOf = (index) => (isNumbered ? `${noun} ${index + 1}` : noun);
    this.#settings = { ...settings, scenery, titleOf };
    const isAFront = Boolean(problem?.trade_off) && designs.length > 1;
    this.#remembered = stored(sessionStorage, `bench.${keyOf(designs[0])}`);
    const { options = { load: designs[0].load }, sizes = {} } = this.#remembered.read() ?? {};
    [this.options, this.#sizes, this.#mode] = [options, sizes, isAFront && !isLinked ? "front" : "motion"];
    const context = { problem, signal, options: this.options, onChange: (adjustment) => this.#showChange(adjustment) };
    this.#adjustments = designs.map((design) => new Adjustment(design, context));
    this.player = new Player({ signal, attach: this.#dragging.attach, onPose: (...pose) => this.#plots.mark(...pose) });
    this.#plots = plots({
      problem,
      options: this.options,
      onOptions: () => {
        this.#remember();
        this.adjustment.refresh();
      },
      onScrub: (phase) => this.player.scrubTo(phase),
    });

    const choose = (index) => this.#open(Number(index), this.#mode);
    const numbers = designs.slice(0, MOST_BUTTONS).map((_, index) => String(index + 1));
    this.#picker = segments(noun, { ...numbers }, choose);
    this.table = (designs.length > 1 && comparison({ designs, problem, titleOf, choose, signal })) || null;
    const modes = {
      ...(isAFront && { front: "The front" }),
      motion: "Motion",
      ...(designs.length > 1 && { several: "Side by side" }),
      parts: "Parts and files",
    };
    this.#views = segments("View", modes, (mode) => {
      this.#mode = mode;
      this.#show();
    });
    const picker =
      designs.length > 1 && el("div", { class: "row" }, el("span", { class: "hint" }, noun), this.#picker.element);
    this.bar = el("div", { class: "bench-bar" }, this.#views.element, picker, problem && this.#keep);
    handleUndoKeys({ undo: () => this.adjustment.undo(), redo: () => this.adjustment.redo() }, signal);
    for (const [index, { isEdited }] of this.#adjustments.entries()) this.table?.markEdited(index, isEdited);
    this.#choose(chosen ?? 0);
  }

  get adjustment() {
    return this.#adjustments[this.#chosen];
  }

  #remember() {
    this.#remembered.write({ options: this.options, sizes: this.#sizes });
  }

  #open(index, mode) {
    this.#settings.onChoose?.(this.#settings.designs[index]);
    this.#mode = mode;
    this.#choose(index);
  }

  #mark(index) {
    this.#chosen = index;
    this.#picker.show(index);
    this.table?.show(index);
    this.#markKept();
  }

  /** The chart is of the job's own designs, so the linkage beside it is shown without edits too. */
  #front() {
    const { designs, problem, scenery, titleOf, signal } = this.#settings;
    const motions = new Map();
    const onPoint = latestOnly(async (index) => {
      try {
        if (!motions.has(index)) motions.set(index, await loadMotion(designs[index], problem, signal, { steps: 120 }));
        if (this.#mode !== "front") return;
        player.show([{ motion: motions.get(index), problem, scenery, title: titleOf(index) }]);
        this.#mark(index);
      } catch (error) {
        this.errors.textContent = explain(error);
      }
    });
    this.#frontPlayer ??= new Player({ signal });
    const [player, onOpen] = [this.#frontPlayer, (index) => this.#open(index, "motion")];
    const chart = frontChart({ designs, problem, chosen: this.#chosen, titleOf, onPoint, onOpen });
    return el("div", { class: "bench halves" }, chart, player.element);
  }

  #choose(index) {
    this.#mark(index);
    this.#show();
    // If this fails, the button only offers to keep again, which adds nothing.
    keptFrom(this.adjustment.original, this.#settings.signal).then(
      (designs) => this.#markKept(...designs),
      () => {},
    );
  }

  async #show() {
    const turn = ++this.#turn;
    this.#views.show(this.#mode);
    this.#keep.hidden = this.#mode === "front";
    const first = this.#chosen - (this.#chosen % MOST_PANES);
    const shown = this.#mode === "several" ? this.#adjustments.slice(first, first + MOST_PANES) : [this.adjustment];
    this.#inspector = null;
    this.#dragging.point([]);
    this.body.ariaBusy = "true";
    await Promise.all(shown.map((adjustment) => adjustment.refresh()));
    if (turn !== this.#turn) return;
    this.body.ariaBusy = null;
    this.errors.textContent = shown.find(({ refusal }) => refusal)?.refusal ?? "";
    this.#markKept();
    fill(this.body, shown.every(({ motion }) => motion) && this.#contentFor(shown));
  }

  #contentFor(shown) {
    const { problem, scenery, titleOf, signal } = this.#settings;
    this.#shownDesign = this.adjustment.design;
    if (this.#mode === "front") return this.#front();
    if (this.#mode === "parts") {
      const { design, motion } = this.adjustment;
      return parts({
        design: design.links ? design : motion.analysis,
        units: problem?.units,
        sizes: this.#sizes,
        onSizes: () => this.#remember(),
        signal,
      });
    }
    const title = (adjustment) => titleOf(this.#adjustments.indexOf(adjustment));
    if (this.#mode === "motion") this.#plots.show(this.adjustment.motion);
    this.player.heldPose = null;
    this.player.show(
      shown.map((adjustment) => ({ motion: adjustment.motion, problem, scenery, title: title(adjustment) })),
    );
    if (this.#mode === "several") return el("div", { class: "bench alone" }, this.player.element);
    this.player.element.querySelector(".window").append(this.#dragging.hint);
    this.#inspector = inspector(this.adjustment, title(this.adjustment), problem, {
      onRefit: (request) => this.#refit(request),
      onPoint: this.#dragging.point,
    });
    return el("div", { class: "bench" }, this.player.element, this.#plots.element, this.#inspector.element);
  }

  #showChange(adjustment) {
    this.table?.markEdited(this.#adjustments.indexOf(adjustment), adjustment.isEdited);
    if (adjustment !== this.adjustment || this.body.ariaBusy) return;
    if (!this.#inspector) return adjustment.design !== this.#shownDesign && this.#show();
    this.#plots.show(adjustment.motion);
    this.player.replace(adjustment.motion);
    this.#inspector.refresh();
    this.#markKept();
  }

  #refit(request) {
    const { name, scenery, signal } = this.#settings;
    const stem = name?.replace(/, refitted$/, "");
    return startJob({ ...request, name: stem ? `${stem.slice(0, 480)}, refitted` : "Refitted" }, scenery, signal);
  }

  async #addToKept() {
    await this.adjustment.settled();
    const { name, titleOf, problem } = this.#settings;
    const { design, original, isEdited } = this.adjustment;
    const parts = [name || taskSummary(problem), titleOf(this.#chosen).toLowerCase(), isEdited && "edited"];
    await keep({ name: parts.filter(Boolean).join(", "), design, problem, source: original });
    this.#markKept(design);
  }

  #markKept(...more) {
    this.#kept.push(...more);
    const isKept = this.#kept.some((kept) => isSame(kept, this.adjustment.design));
    this.#keep.textContent = isKept ? "Kept" : "Keep";
    this.#keep.classList.toggle("kept", isKept);
  }
}
