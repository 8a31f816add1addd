// The tool that places targets, and sets what each one asks for.

import { button } from "../../common/dom.js";
import { count, missUnit, rounded, withUnit } from "../../common/format.js";
import { numberField, positive } from "../../common/number-field.js";
import { bearing, clamp, distanceToSegment, moved, screenDirection, wrapped } from "../../drawing/geometry.js";
import { ARROW_PX } from "../../drawing/targets.js";
import { draft } from "../draft.js";
import { isASwing, targetsIn } from "../requests.js";

const ON_THE_LINE_PX = 5;
const TURN_DEG = 5;

const isTask = (...tasks) => tasks.includes(draft.problem.task);

export function targetsTool(board) {
  const placeOf = (target, index) => ({
    id: index,
    name: `Target ${index + 1}`,
    at: target.at,
    move: (state, point) =>
      (targetsIn(state)[index].at = isTask("function") ? inOrder(state.values, index, point) : point),
    remove: (state) => targetsIn(state).splice(index, 1),
  });
  const tipOf = ({ at, orientation = 0 }, index) => ({
    owner: index,
    at: board.plane.point(moved(board.plane.pixel(at), screenDirection(orientation), ARROW_PX)),
    move(state, point) {
      const target = state.targets[index];
      const before = target.orientation ?? 0;
      target.orientation = Math.round(before + wrapped(bearing(target.at, point) - before));
    },
  });

  return {
    label: "Targets",
    applies: () => !isTask("stroke") && !isASwing(draft.state),
    onGraph: true,
    hint: () =>
      isTask("motion")
        ? "Click to add a pose. Drag it to move it, and drag its arrow's tip or press R to turn it."
        : "Click to add a target, and drag to move it. Shift and a drag select several.",
    handles: () => [...draft.targets.map(placeOf), ...(isTask("motion") ? draft.targets.map(tipOf) : [])],
    press: (pixel) => ({
      end(dragged) {
        if (dragged) return;
        let index;
        draft.change((state) => (index = insert(state, board.plane, pixel)));
        board.select([index]);
      },
    }),
    key(key, { shiftKey }) {
      if (key !== "r" || !isTask("motion") || !draft.targets.length) return false;
      const turned = board.selection.length ? board.selection : [draft.targets.length - 1];
      const by = shiftKey ? -TURN_DEG : TURN_DEG;
      changeEach(turned, (target) => (target.orientation = (target.orientation ?? 0) + by), `turn ${turned}`);
      return true;
    },
    options: () => (board.selection.length ? fieldsFor(board.selection) : nothingSelected(board)),
  };
}

function changeEach(indices, edit, author = null) {
  draft.change((state) => {
    for (const [place, index] of indices.entries()) edit(targetsIn(state)[index], place);
  }, author);
}

/** Returns where the target went. A line has two ends, so a further click moves its end. */
function insert(state, plane, pixel) {
  const [targets, at] = [targetsIn(state), plane.snapped(pixel)];
  if (isTask("line") && targets.length > 1) {
    targets.at(-1).at = at;
    return targets.length - 1;
  }
  const pixels = targets.map((target) => plane.pixel(target.at));
  const sense = Math.sign(targets.at(-1)?.at[0] - targets[0]?.at[0]) || 1;
  const found = isTask("function")
    ? targets.findIndex((target) => sense * target.at[0] > sense * at[0])
    : pixels.findIndex((to, place) => place && distanceToSegment(pixel, pixels[place - 1], to) <= ON_THE_LINE_PX);
  const index = found < 0 ? targets.length : found;
  targets.splice(index, 0, { at, orientation: targets[index - 1]?.orientation });
  return index;
}

/** A function's crank never reverses, so a value stays between its neighbours. */
function inOrder(values, index, [x, y]) {
  const sense = Math.sign(values.at(-1).at[0] - values[0].at[0]) || 1;
  const [before, after] = [-1, 1].map((side) => values[index + side]?.at[0] ?? side * sense * Infinity);
  return [clamp(x, Math.min(before, after), Math.max(before, after)), y];
}

function nothingSelected(board) {
  const selectAll = () => board.select([...draft.targets.keys()]);
  return [
    "Select a target to set its tolerance, its weight or its angles.",
    button("Select all", selectAll, { class: "quiet" }),
  ];
}

function fieldsFor(indices) {
  const shared = (name) => {
    const values = new Set(indices.map((index) => draft.targets[index]?.[name]));
    return values.size === 1 ? [...values][0] : undefined;
  };
  const property = (label, name, placeholder, check = (value) => value) =>
    numberField(label, {
      placeholder,
      get: () => shared(name),
      set(typed) {
        const value = check(typed);
        changeEach(indices, (target) => (target[name] = value));
      },
    });
  const coordinate = (label, axis) =>
    numberField(label, {
      get: () => draft.targets[indices[0]]?.at[axis],
      set: (value) => changeEach(indices, (target) => (target.at = target.at.with(axis, value))),
    });
  const unit = missUnit(draft.problem);
  const alone = indices.length === 1;
  return [
    alone ? `Target ${indices[0] + 1}` : count(indices.length, "target"),
    alone &&
      (isTask("function") ? [draft.state.isUntimed ? "Order" : "Crank, °", withUnit("Output", unit)] : ["x", "y"]).map(
        coordinate,
      ),
    isTask("motion") && property("Orientation, °", "orientation", "0"),
    !isTask("line") && [
      property(withUnit("Tolerance", unit), "tolerance", "none", (value) => value && positive(value)),
      property("Weight", "weight", "1"),
    ],
    isTask("path", "motion") && (alone ? property("Crank, °", "crank", "free") : evenCrankAngles(indices)),
    alone &&
      !isTask("line") &&
      draft.problem.struts?.[draft.problem.input] &&
      property("Strut's length", "length", "free"),
  ];
}

/** Two fields, for the first and the last of several targets. Those between them get equal steps. */
function evenCrankAngles(indices) {
  const ends = () => [indices[0], indices.at(-1)].map((index) => draft.targets[index]?.crank);
  const field = (label, side) =>
    numberField(label, {
      placeholder: "free",
      get: () => ends()[side],
      set(value) {
        const [first, last] = value === undefined ? [] : ends().with(side, value);
        changeEach(indices, (target, place) => {
          const share = place / (indices.length - 1);
          const isSpread = first !== undefined && last !== undefined;
          target.crank = isSpread ? rounded(first + share * (last - first), 8) : { 0: first, 1: last }[share];
        });
      },
    });
  return [field("Crank from, °", 0), field("Crank to, °", 1)];
}
