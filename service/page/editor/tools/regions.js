// The tool that draws the boxes in which pivots and pins must lie, and the envelope.

import { labelled, select } from "../../common/dom.js";
import { numberField } from "../../common/number-field.js";
import { bounds, clamp } from "../../drawing/geometry.js";
import { REGIONS, regionName, regionsOf } from "../../drawing/regions.js";
import { draft } from "../draft.js";
import { pinsOf } from "../mechanisms.js";
import { isSame, putAt } from "../paths.js";

const ALL_PINS = "pins";
const EDGE_PX = 24; // how far inside the window the handle of an open side stands
const OPEN = { x: [null, null], y: [null, null] };
const FOR_ONE_JOINT = "Drag a box for this joint, or click to fix it.";
const HINTS = {
  ground_pivots: "Drag a box that holds every pivot of the ground.",
  envelope: "Drag a box that the whole linkage must stay in.",
  [ALL_PINS]: "Drag a box that holds the moving pins at the first target.",
};

export function regionTool(board) {
  let chosen = REGIONS[0];
  const pinPaths = () => pinsOf(draft.problem).map((pin) => `joints.${pin}`);
  const paths = () => (chosen === ALL_PINS ? pinPaths() : [chosen]);
  const box = () => regionsOf(draft.problem).find(({ path }) => path === paths()[0]);

  function write(state, sides) {
    const value = sides && !isSame(sides, OPEN) ? sides : undefined;
    for (const path of paths()) putAt(state, `problem.constraints.${path}`, value);
  }

  function choices() {
    const single = [...REGIONS, ...pinPaths(), ...regionsOf(draft.problem).map(({ path }) => path)];
    const named = Object.fromEntries(single.map((path) => [path, regionName(path)]));
    return pinPaths().length > 1 ? { ground_pivots: "", [ALL_PINS]: "Moving pins", ...named } : named;
  }

  /** A box that is only a point has one handle. A corner leaves its open sides open. */
  function handles() {
    if (!box()) return [];
    const { x, y } = box();
    const remove = (state) => write(state, null);
    if (x[0] !== null && y[0] !== null && x[0] === x[1] && y[0] === y[1]) {
      return [
        {
          id: "point",
          name: choices()[chosen],
          at: [x[0], y[0]],
          move: (state, point) => write(state, around([point])),
          remove,
        },
      ];
    }
    const edges = board.plane.visible(EDGE_PX);
    const shifted = (sides, side, value) =>
      sides[side] === null
        ? sides
        : sides.with(
            side,
            clamp(value, ...(side ? [sides[0] ?? -Infinity, Infinity] : [-Infinity, sides[1] ?? Infinity])),
          );
    return [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ]
      .filter(([across, up]) => x[across] !== null || y[up] !== null)
      .map(([across, up]) => ({
        id: `${across}${up}`,
        name: `${choices()[chosen]}, ${up ? "upper" : "lower"} ${across ? "right" : "left"} corner`,
        at: [x[across] ?? edges[across][0], y[up] ?? edges[up][1]],
        move: (state, point) => write(state, { x: shifted(x, across, point[0]), y: shifted(y, up, point[1]) }),
        remove,
      }));
  }

  function press(start) {
    const [author, anchor] = [Symbol("drag"), board.plane.snapped(start)];
    return {
      move(pixel) {
        const corner = board.plane.snapped(pixel);
        const [low, high] = board.plane.visible();
        const opened = (axis) => [corner[axis] < low[axis], corner[axis] > high[axis]];
        const { x, y } = around([anchor, corner]);
        const [across, up] = [x, y].map((sides, axis) =>
          sides.map((value, side) => (opened(axis)[side] ? null : value)),
        );
        draft.change((state) => write(state, { x: across, y: up }), author);
      },
      end: (dragged) => dragged || chosen in HINTS || draft.change((state) => write(state, around([anchor]))),
    };
  }

  function options() {
    if (!(chosen in choices())) chosen = REGIONS[0];
    const picker = select(choices(), {
      onchange() {
        chosen = picker.value;
        board.select([]);
      },
    });
    picker.value = chosen;
    const bound = (axis) => (word, side) =>
      numberField(`${axis} ${word}`, {
        placeholder: "open",
        get: () => box()?.[axis][side],
        set(value) {
          const { x, y } = box() ?? OPEN;
          draft.change((state) => write(state, { x, y, [axis]: { x, y }[axis].with(side, value ?? null) }));
        },
      });
    return [labelled("Region for", picker), ["x", "y"].map((axis) => ["from", "to"].map(bound(axis)))];
  }

  return {
    label: "Region",
    applies: () => true,
    showsHandles: true,
    dragsByKeys: true,
    hint: () => `${HINTS[chosen] ?? FOR_ONE_JOINT} Drag out of the window to leave a side open.`,
    subject: () => String(Object.keys(choices())),
    handles,
    press,
    options,
    removal: () => box() && ((state) => write(state, null)),
  };
}

function around(points) {
  const [low, high] = bounds(points);
  return { x: [low[0], high[0]], y: [low[1], high[1]] };
}
