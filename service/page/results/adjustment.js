// A design in the user's hands: its edits, how the service judges each one, and the lengths that are held.

import { post } from "../common/api.js";
import { History } from "../common/history.js";
import { latestOnly } from "../common/latest.js";
import { explain } from "../common/wording.js";
import { analyse, dutyOf, linkageOf, loadMotion, motionOf } from "../drawing/motion.js";

const DRAG_STEPS = 144;

/** By which the browser knows a design again, whether or not the service has stored it. */
export function keyOf({ id, joints, error }) {
  return id ?? JSON.stringify([joints, error?.rms]);
}

export class Adjustment {
  /** Of the present design. It is null until `refresh` has ended once. */
  motion = null;
  /** Why the last edit was not made. */
  refusal = "";
  original;
  #context;
  /** Of `{design, held}`. A design of null is the original, and `held` has lengths by their names. */
  #history;
  #fixed;

  /** `context` has the `problem` if there is one, the `signal`, the analysis's `options`, and `onChange`. */
  constructor(design, { problem, ...context }) {
    const [fixed, withoutThem] = problem ? fixedLengths(problem, design) : [{}];
    [this.original, this.#fixed, this.#context] = [design, fixed, { ...context, problem: withoutThem }];
    this.#history = new History(`edits.${keyOf(design)}`, { design: null, held: fixed });
  }

  get design() {
    return this.#history.state.design ?? this.original;
  }

  get isEdited() {
    return this.design !== this.original;
  }

  get canUndo() {
    return this.#history.canUndo;
  }

  /** The lengths that every edit and a refit keep. At first they are those that the problem fixes. */
  get held() {
    return this.#history.state.held;
  }

  /** Loads the present design's motion in full. */
  refresh() {
    return this.#run(() => this.#load(this.design));
  }

  /** `linkage` is the design in any pose, with a joint moved. The edits of one `author` are undone together. */
  drag(linkage, author) {
    return this.#dragLatest(linkage, author);
  }

  setLength(name, value) {
    return this.#run(async () => {
      const held = { ...this.held, [name]: value };
      const design = await this.#check(linkageOf(this.design), held);
      await this.#load(design);
      this.#record({ design, held });
    });
  }

  hold(name, isHeld) {
    return this.#run(() => {
      const { [name]: before, ...others } = this.held;
      this.#record({ held: isHeld ? { ...others, [name]: this.motion.analysis.lengths[name] } : others });
    });
  }

  undo = () => this.#travel(this.#history.undo, this.#history.redo);

  redo = () => this.#travel(this.#history.redo, this.#history.undo);

  reset = () => this.#travel(() => this.#record({ design: null, held: this.#fixed }), this.#history.undo);

  /** Waits for the edits. If the last was refused, this fails once, so that nothing goes ahead without it unnoticed. */
  async settled() {
    await this.#queue;
    const { refusal } = this;
    this.refusal = "";
    if (refusal) throw new Error(refusal);
  }

  /** The request that fits the linkage again from here. */
  async refitRequest() {
    await this.settled();
    const { problem, signal } = this.#context;
    const body = { problem, design: linkageOf(this.design), hold: Object.keys(this.held) };
    return (await post("checks", body, signal)).refit;
  }

  #queue = Promise.resolve();

  /** One change at a time, in the order in which the user made them. */
  #run(work) {
    this.#queue = this.#queue.then(async () => {
      try {
        await work();
        this.refusal = "";
      } catch (error) {
        this.refusal = explain(error);
      }
      this.#context.onChange(this);
    });
    return this.#queue;
  }

  #dragLatest = latestOnly((linkage, author) =>
    this.#run(async () => {
      const { problem, options, signal } = this.#context;
      const checked = problem ? this.#check(linkage, this.held) : { ...dutyOf(this.design), ...linkage };
      // Peaks need the stroke that the check finds, and held lengths change the joints. Otherwise both calls run at once.
      const mustWait = this.motion.analysis.forces || options.hole_tolerance || Object.keys(this.held).length;
      const subject = mustWait || !problem ? await checked : linkageOf(linkage);
      const [design, analysis] = await Promise.all([
        checked,
        analyse(subject, { ...options, steps: DRAG_STEPS }, signal),
      ]);
      this.motion = motionOf(design, problem, analysis, DRAG_STEPS);
      this.#record({ design }, author);
    }),
  );

  /** An edited design still names its job, by which a file of it finds its problem again. */
  async #check(linkage, set) {
    const { problem, signal } = this.#context;
    const { refit, ...design } = await post("checks", { problem, design: linkageOf(linkage), set }, signal);
    return { ...design, job_id: this.original.job_id };
  }

  async #load(design) {
    const { problem, options, signal } = this.#context;
    this.motion = await loadMotion(design, problem, signal, options);
  }

  #record(changes, author = null) {
    this.#history.change((state) => Object.assign(state, changes), author);
  }

  /** If the motion cannot be loaded, the step is taken back, so that the drawing is always of the present design. */
  #travel(go, goBack) {
    return this.#run(async () => {
      const before = this.#history.state.design;
      go();
      if (this.#history.state.design === before) return;
      await this.#load(this.design).catch((error) => {
        goBack();
        throw error;
      });
    });
  }
}

/** Those that the problem's bounds fix, by the design's names for them, and the problem without those bounds. */
function fixedLengths(problem, { lengths = {} }) {
  const [fixed, others] = [{}, {}];
  for (const [given, bounds] of Object.entries(problem.constraints?.lengths ?? {})) {
    const name = [given, given.split("-").reverse().join("-")].find((spelling) => spelling in lengths);
    if (name && bounds?.[0] != null && bounds[0] === bounds[1]) fixed[name] = bounds[0];
    else others[given] = bounds;
  }
  return [fixed, { ...problem, constraints: { ...problem.constraints, lengths: others } }];
}
