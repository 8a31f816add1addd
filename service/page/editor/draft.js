// The job that is being stated. It outlives the view and a reload, and its changes can be undone.

import { stored } from "../common/storage.js";
import { KINDS } from "./kinds.js";
import { isSame, putAt, valueAt } from "./paths.js";
import { emptyState, requestOf, stateOf, targetsIn } from "./requests.js";

const MOST_UNDONE = 100;
const storage = stored(sessionStorage, "drawing");

class Draft extends EventTarget {
  /** `requests.js` describes it. Only `change` may alter it. */
  state = storage.read() ?? emptyState();
  /** The body of a job. */
  request = requestOf(this.state);
  #past = [];
  #future = [];
  #lastAuthor = null;

  get problem() {
    return this.request.problem;
  }

  get targets() {
    return targetsIn(this.state);
  }

  get scenery() {
    return { underlay: this.state.underlay };
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** `listener` is given the change's author, and whether the drawing was replaced. */
  watch(listener, signal) {
    this.addEventListener("change", ({ detail }) => listener(detail), { signal });
  }

  get(path) {
    return valueAt(this.state, path);
  }

  /** `undefined` removes the field, which leaves it to its default. */
  set(path, value, author = null) {
    this.change((state) => putAt(state, path, value), author);
  }

  /** Changes in a row by one author, such as a drag or a field, are undone together. */
  change(edit, author = null, replaced = false) {
    const before = structuredClone(this.state);
    edit(this.state);
    if (author === null || author !== this.#lastAuthor) this.#past = [...this.#past.slice(-MOST_UNDONE), before];
    this.#future = [];
    this.#announce(author, replaced);
  }

  undo = () => this.#travel(this.#past, this.#future);

  redo = () => this.#travel(this.#future, this.#past);

  /** Nothing of the old job is left. */
  clear() {
    this.change(() => (this.state = emptyState()), null, true);
  }

  /** Takes a request or a bare problem, and the scenery to go with it. */
  load(request, scenery = {}, author = null) {
    const state = { ...stateOf(request), underlay: scenery.underlay };
    this.change(() => (this.state = structuredClone(state)), author, true);
  }

  /** The old kind's settings go, unless the user has changed them. The new kind's fill what is not set. */
  setKind(kind) {
    const edit = (state) => {
      for (const [path, value] of Object.entries(KINDS[state.kind]?.settings ?? {})) {
        if (isSame(valueAt(state, path), value)) putAt(state, path, undefined);
      }
      for (const [path, value] of Object.entries(KINDS[kind].settings)) {
        if (valueAt(state, path) === undefined) putAt(state, path, value);
      }
      state.kind = kind;
      state.problem.task = KINDS[kind].task;
    };
    this.change(edit, null, true);
  }

  #travel(from, to) {
    if (!from.length) return;
    const { kind } = this.state;
    to.push(this.state);
    this.state = from.pop();
    this.#announce(null, kind !== this.state.kind);
  }

  #announce(author, replaced) {
    this.#lastAuthor = author;
    this.request = requestOf(this.state);
    storage.write(this.state);
    this.dispatchEvent(new CustomEvent("change", { detail: { author, replaced } }));
  }
}

export const draft = new Draft();
