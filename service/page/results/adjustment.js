// A design in the user's hands: its edits, how the service judges each one, and the lengths that a refit must hold.

import { post } from "../common/api.js";
import { latestOnly } from "../common/latest.js";
import { explain } from "../common/wording.js";
import { analyse, linkageOf, loadMotion, motionOf } from "../drawing/motion.js";

const DRAG_STEPS = 144;
/** By stored design, so that coming back from a refit finds the edits again. */
const histories = new Map();

export class Adjustment {
  /** Of the present design. It is null until `refresh` has ended once. */
  motion = null;
  /** Why the last edit was not made. */
  refusal = "";
  #context;
  #history;
  #lastAuthor = null;

  /** `context` has the `problem` if there is one, the `signal`, the analysis's `options`, and `onChange`. */
  constructor(design, context) {
    this.#context = context;
    this.#history = histories.get(design.id) ?? { designs: [design], held: new Set() };
    if (design.id) histories.set(design.id, this.#history);
  }

  get design() {
    return this.#history.designs.at(-1);
  }

  get original() {
    return this.#history.designs[0];
  }

  get isEdited() {
    return this.#history.designs.length > 1;
  }

  /** The names of the lengths that a refit keeps. */
  get held() {
    return this.#history.held;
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
      const design = await this.#check(linkageOf(this.design), { set: { [name]: value } });
      await this.#load(design);
      this.#record(design, null);
      this.held.add(name);
    });
  }

  undo = () => this.#goBack(this.#history.designs.length - 1);

  reset = () => {
    this.held.clear();
    return this.#goBack(1);
  };

  /** The request that fits the linkage again from here. */
  async refitRequest() {
    await this.#queue;
    const { problem, signal } = this.#context;
    return (await post("checks", { problem, design: linkageOf(this.design), hold: [...this.held] }, signal)).refit;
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
      const checked = problem ? this.#check(linkage) : linkage;
      // Only the peaks need the stroke that the check finds. Without them, the two calls run at once.
      const subject = options.load || options.hole_tolerance ? await checked : linkage;
      const [design, analysis] = await Promise.all([
        checked,
        analyse(subject, { ...options, steps: DRAG_STEPS }, signal),
      ]);
      this.motion = motionOf(design, problem, analysis, DRAG_STEPS);
      this.#record(design, author);
    }),
  );

  /** An edited design still names its job, by which a file of it finds its problem again. */
  async #check(linkage, edits = {}) {
    const { problem, signal } = this.#context;
    const { refit, ...design } = await post("checks", { problem, design: linkage, ...edits }, signal);
    return { ...design, job_id: this.original.job_id };
  }

  async #load(design) {
    const { problem, options, signal } = this.#context;
    this.motion = await loadMotion(design, problem, signal, options);
  }

  #record(design, author) {
    if (author && author === this.#lastAuthor && this.isEdited) this.#history.designs.pop();
    this.#history.designs.push(design);
    this.#lastAuthor = author;
  }

  #goBack(count) {
    return this.#run(() => {
      this.#history.designs.length = Math.max(Math.min(count, this.#history.designs.length - 1), 1);
      this.#lastAuthor = null;
      return this.#load(this.design);
    });
  }
}
