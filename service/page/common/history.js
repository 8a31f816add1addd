// A document that the user changes. It is the one place of its state: it can be undone, and it outlives a reload.

import { stored } from "./storage.js";

const MOST_UNDONE = 100;
const MOST_STORED = 25;

export class History extends EventTarget {
  /** Only `change` may alter it. */
  state;
  #past;
  #future;
  #present;
  #steps;
  #lastAuthor = null;

  constructor(name, initial) {
    super();
    this.#present = stored(sessionStorage, name);
    this.#steps = stored(sessionStorage, `${name}.steps`, { isSpare: true });
    this.state = this.#present.read() ?? initial;
    [this.#past, this.#future] = this.#steps.read() ?? [[], []];
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** `listener` is given the change's `author`, and whether the state was `replaced` whole. */
  watch(listener, signal) {
    this.addEventListener("change", ({ detail }) => listener(detail), { signal });
  }

  /** Changes in a row by one author, such as a drag or a field, are undone together. */
  change(edit, author = null, replaced = false) {
    const isAStep = author === null || author !== this.#lastAuthor;
    const before = isAStep && structuredClone(this.state);
    edit(this.state);
    if (isAStep) [this.#past, this.#future] = [[...this.#past.slice(-MOST_UNDONE), before], []];
    this.#announce(isAStep, { author, replaced });
  }

  undo = () => this.#travel(this.#past, this.#future);

  redo = () => this.#travel(this.#future, this.#past);

  #travel(from, to) {
    if (!from.length) return;
    const { kind } = this.state;
    to.push(this.state);
    this.state = from.pop();
    this.#announce(true, { author: null, replaced: kind !== this.state.kind });
  }

  #announce(isAStep, detail) {
    this.#lastAuthor = detail.author;
    if (isAStep) this.#steps.write([this.#past, this.#future].map((steps) => steps.slice(-MOST_STORED)));
    this.#present.write(this.state);
    this.dispatchEvent(new CustomEvent("change", { detail }));
  }
}
