// What an empty page shows: the kinds of job, the examples and the classics.

import { button, el, fill, newId, svg } from "../common/dom.js";
import { draft } from "./draft.js";
import { EXAMPLES } from "./examples.js";
import { KINDS, kindOf } from "./kinds.js";

/** Each kind's picture: what is asked for, and then the joints of a crank and of the further bars. */
const PICTURES = {
  path: ["M62 20c8-16 34-14 40-4s-10 18-22 14-22-2-18-10", "24 62 30 44", "30 44 72 46 62 20 30 44", "72 46 84 64"],
  leg: ["M14 68h92M40 66h44c8-12-8-15-22-15s-30 3-22 15", "42 10 54 16", "54 16 76 32 62 66", "76 32 84 8"],
  hinge: ["M62 50h46M64 38l42-17M58 26l22-22", "16 66 44 42", "44 42 64 38", "40 66 64 38"],
  line: ["M50 10h58", "20 64 32 52", "32 52 54 31 76 10", "54 31 72 64"],
  function: ["M12 38a26 26 0 0 1 30-4M74 18a44 44 0 0 1 38 8", "28 62 22 40", "22 40 92 20", "88 62 92 20"],
  stroke: [
    "M54 18a52 52 0 0 1 56 0M54 18l7 0M54 18l2-7M110 18l-7 0M110 18l-2-7",
    "22 58 30 44",
    "30 44 76 36",
    "82 64 76 36 72 16",
  ],
  dwell: ["M56 62h20c10 0 8-40 18-40s8 40 18 40", "14 60 20 48", "20 48 44 36 34 16", "44 36 42 62"],
  lid: ["M104 56A84 84 0 0 0 88 14", "20 56 88 14", "50 66 58 33"],
  cylinder: ["M108 54A92 92 0 0 0 100 18", "16 54 100 18", "78 66 62 34"],
  suspension: ["M16 60q-5-18 2-36", "88 16 62 12", "62 12 26 60 16 60", "26 60 90 56"],
};

/** `classics` is a promise of the catalogue, and `fileButton` opens a file. */
export function startScreen(classics, fileButton, signal) {
  const undo = button("Undo", draft.undo, { title: "Bring back what was cleared" });
  const refresh = () => (undo.hidden = !draft.canUndo);
  draft.watch(refresh, signal);
  refresh();
  const offered = Object.keys(KINDS).map((kind) => EXAMPLES.find(({ problem }) => kindOf(problem) === kind));
  const catalogue = el("p", { class: "links" });
  classics.then((items) =>
    fill(
      catalogue,
      items.map(({ name, title }) => el("a", { href: `#/classics/${name}` }, title)),
    ),
  );
  return el(
    "div",
    { class: "start page stack" },
    el(
      "div",
      { class: "heading" },
      el(
        "div",
        {},
        el("h2", {}, "What must the linkage do?"),
        el(
          "p",
          { class: "summary" },
          "Choose a kind of job, and draw it. Or drop a table, a drawing, a request or a design here.",
        ),
      ),
      undo,
      fileButton,
    ),
    el(
      "ul",
      { class: "kinds" },
      Object.keys(KINDS).map((kind, index) => kindCard(kind, offered[index])),
    ),
    el(
      "div",
      { class: "further" },
      el("h3", {}, "More examples"),
      el(
        "p",
        { class: "links" },
        EXAMPLES.filter((example) => !offered.includes(example)).map((example) => exampleButton(example)),
      ),
      el("h3", {}, "Classics"),
      catalogue,
    ),
  );
}

function kindCard(kind, example) {
  const { title, purpose } = KINDS[kind];
  const hint = el("p", { id: newId(), class: "hint" }, purpose);
  const face = [picture(...PICTURES[kind]), el("strong", {}, title)];
  return el(
    "li",
    {},
    el(
      "div",
      {},
      button(face, () => draft.setKind(kind), { class: "kind", "aria-describedby": hint.id }),
      hint,
    ),
    example && exampleButton(example, "Example: "),
  );
}

function exampleButton(request, prefix = "") {
  return button(prefix + request.name, () => draft.load(request), { class: "quiet" });
}

function picture(wanted, ...bars) {
  const tints = ["tint-crank", "tint-0", "tint-1"];
  const joints = bars.flatMap((bar) => bar.match(/\d+ \d+/g)).map((pair) => pair.split(" "));
  return svg(
    "svg",
    { class: "symbol", viewBox: "0 0 120 72", "aria-hidden": "true" },
    svg("path", { class: "arrow", d: wanted }),
    bars.map((bar, index) => svg("path", { class: `link ${tints[index]}`, d: `M${bar}`, "stroke-width": 3.5 })),
    joints.map(([cx, cy]) => svg("circle", { class: "pin", cx, cy, r: 2.6 })),
  );
}
