// The job that is being stated. `requests.js` describes its state.

import { History } from "../common/history.js";
import { KINDS } from "./kinds.js";
import { isSame, putAt, valueAt } from "./paths.js";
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

  /**
   * The old kind's settings go, unless the user has changed them. The new kind's fill what is not set.
   * A machine shares no settings with another kind, so a change to or from one begins the problem anew.
   */
  setKind(kind) {
    const { machine, task, settings = {} } = KINDS[kind];
    const edit = (state) => {
      for (const [path, value] of Object.entries(KINDS[state.kind]?.settings ?? {})) {
        if (isSame(valueAt(state, path), value)) putAt(state, path, path === "values" ? [] : undefined);
      }
      if (machine || KINDS[state.kind]?.machine) {
        const { problem, targets, values, isUntimed } = machine ? stateOf(machine) : emptyState();
        Object.assign(state, { problem, values, isUntimed, outputSlides: false }, targets.length && { targets });
        for (const target of machine ? [] : state.targets) delete target.length;
      }
      for (const [path, value] of Object.entries(settings)) {
        if (isSame(valueAt(state, path) ?? [], [])) putAt(state, path, value);
      }
      state.kind = kind;
      state.problem.task = task;
    };
    this.change(edit, null, true);
  }
}

export const draft = new Draft();
