// The request that is being edited. It outlives the view and a reload, and its changes can be undone.
// A line's ends are kept in `problem.points`, so that every task is drawn in the same way.

import { isPoint } from "../drawing/geometry.js";

const STORED_AS = "linkwright.draft";
const MOST_UNDONE = 100;
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

class Draft extends EventTarget {
  #content = JSON.parse(sessionStorage.getItem(STORED_AS)) ?? { problem: { points: [], units: "mm" } };
  #past = [];
  #lastAuthor = null;

  get problem() {
    return this.#content.problem;
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  /** `listener` is given the change's author, and whether the whole request was replaced. */
  watch(listener, signal) {
    this.addEventListener("change", ({ detail }) => listener(detail), { signal });
  }

  get(path) {
    return path.split(".").reduce((part, name) => part?.[name], this.#content);
  }

  /** `undefined` removes the field, which leaves it to its default. */
  set(path, value, author = null) {
    this.change(() => put(this.#content, path.split("."), value), author);
  }

  /** Changes in a row by one author, such as a drag or a field, are undone together. */
  change(edit, author = null, replaced = false) {
    if (author === null || author !== this.#lastAuthor) {
      this.#past = [...this.#past.slice(-MOST_UNDONE), structuredClone(this.#content)];
    }
    this.#lastAuthor = author;
    edit(this.problem);
    this.#announce({ author, replaced });
  }

  undo() {
    if (!this.canUndo) return;
    this.#content = this.#past.pop();
    this.#lastAuthor = null;
    this.#announce({ author: null, replaced: false });
  }

  /** Takes a request or a bare problem. It checks what the drawing depends on, and the service checks the rest. */
  load(given, author = null) {
    const request = structuredClone(isObject(given) && !("problem" in given) ? { problem: given } : given);
    if (!isObject(request?.problem)) throw new Error("A request is an object with a “problem”.");
    const { start, end, ...rest } = request.problem;
    const problem = rest.task === "line" ? { ...rest, points: [start, end].filter(Boolean) } : request.problem;
    if (!Array.isArray(problem.points) || !problem.points.every(isPoint)) {
      throw new Error("The problem needs its points, or a line's start and end, as pairs of numbers.");
    }
    this.change(() => (this.#content = { ...request, problem }), author, true);
  }

  /** The body of a job. */
  request() {
    const request = structuredClone(this.#content);
    const { points, closed, timing, orientations_deg, orientation_weight, ...common } = request.problem;
    const angles = timing?.crank_angles_deg ? timing : undefined;
    const particular = {
      line: { start: points[0], end: points[1] },
      motion: { points, closed, timing: angles, orientations_deg, orientation_weight },
    }[common.task] ?? { points, closed, timing: angles };
    return { ...request, problem: { ...common, ...particular } };
  }

  #announce(detail) {
    sessionStorage.setItem(STORED_AS, JSON.stringify(this.#content));
    this.dispatchEvent(new CustomEvent("change", { detail }));
  }
}

function put(parent, [name, ...rest], value) {
  if (rest.length) {
    if (!isObject(parent[name])) parent[name] = {};
    put(parent[name], rest, value);
    if (!Object.keys(parent[name]).length) delete parent[name];
  } else if (value === undefined) delete parent[name];
  else parent[name] = value;
}

export const draft = new Draft();
