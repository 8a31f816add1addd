// The job that is being stated. `requests.js` describes its state.

import { History } from "../common/history.js";
import { changeKind } from "./kind-changes.js";
import { putAt, valueAt } from "./paths.js";
import { emptyState, requestOf, stateOf, targetsIn } from "./requests.js";

class Draft extends History {
  /** The body of a job. */
  request = requestOf(this.state);

  constructor() {
    super("drawing", emptyState());
    this.watch(() => (this.request = requestOf(this.state)));
  }

  get problem() {
    return this.request.problem;
  }

  get targets() {
    return targetsIn(this.state);
  }

  get scenery() {
    return { underlay: this.state.underlay };
  }

  get(path) {
    return valueAt(this.state, path);
  }

  /** `undefined` removes the field, which leaves it to its default. */
  set(path, value, author = null) {
    this.change((state) => putAt(state, path, value), author);
  }

  /** Nothing of the old job is left. */
  clear() {
    this.change(() => (this.state = emptyState()), null, true);
  }

  /** Takes a request or a bare problem, and the scenery to go with it. */
  load(request, scenery = {}, author = null) {
    const state = { ...stateOf(request), underlay: scenery.underlay };
    this.change(() => (this.state = structuredClone(state)), author, true);
  }

  setKind(kind) {
    this.change((state) => changeKind(state, kind), null, true);
  }
}

export const draft = new Draft();
