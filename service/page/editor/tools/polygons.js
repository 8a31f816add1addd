// The tools that draw polygons: obstacles, and the bodies that links carry.

import { svg } from "../../common/dom.js";
import { numberField } from "../../common/number-field.js";
import { bodiesOf } from "../../drawing/bodies.js";
import { isInside, nearest, outline } from "../../drawing/geometry.js";
import { obstaclesOf, polygonOf } from "../../drawing/regions.js";
import { draft } from "../draft.js";
import { usualCarrier } from "../mechanisms.js";
import { putAt } from "../paths.js";

const HOW = "Click each corner and then the first again, or drag a rectangle.";

export function obstacleTool(board) {
  return polygonTool(board, {
    label: "Obstacle",
    purpose: "No joint, bar or body may enter an obstacle, anywhere in the motion.",
    path: "problem.constraints.keep_out",
    entriesOf: obstaclesOf,
    entryFor: (polygon) => polygon,
  });
}

export function bodyTool(board) {
  return polygonTool(board, {
    label: "Body",
    purpose: "Draw the body as it lies at the first target. It moves with its link, and keeps out of the obstacles.",
    path: "problem.bodies",
    entriesOf: bodiesOf,
    entryFor: (polygon) => ({ link: usualCarrier(draft.problem), outline: polygon }),
  });
}

/** The entries at `path` are polygons, or have one as their `outline`. Only that is edited. */
function polygonTool(board, { label, purpose, path, entriesOf, entryFor }) {
  const read = (state) => entriesOf(state.problem).map(polygonOf);
  const write = (state, entries) => putAt(state, path, entries.length ? entries : undefined);
  const corners = () => (draft.state.unfinished?.tool === label ? draft.state.unfinished.corners : []);
  let rectangle = [];
  const idOf = (polygon, corner) => `${polygon}:${corner}`;
  const handleOf = (polygon) => (at, corner) => ({
    id: idOf(polygon, corner),
    name: `${label} ${polygon + 1}, corner ${corner + 1}`,
    at,
    move: (state, point) => (read(state)[polygon][corner] = point),
    remove: (state) => read(state)[polygon].splice(corner, 1),
  });
  const handles = () =>
    corners().length ? [] : read(draft.state).flatMap((polygon, index) => polygon.map(handleOf(index)));

  function finish(polygon = corners()) {
    if (!polygon.length) return;
    draft.change((state) => {
      if (polygon.length > 2) write(state, [...entriesOf(state.problem), entryFor(polygon)]);
      delete state.unfinished;
    });
  }

  function click(pixel) {
    const drawn = corners();
    const closes = drawn.length > 0 && nearest([drawn[0], drawn.at(-1)], board.plane.pixel, pixel, 8);
    if (!closes) draft.set("unfinished", { tool: label, corners: [...drawn, board.plane.snapped(pixel)] });
    else if (drawn.length > 2) finish();
    board.select([]);
  }

  function press(start) {
    if (corners().length) return { end: (dragged) => dragged || click(start) };
    const [x, y] = board.plane.snapped(start);
    const inside = read(draft.state).findLastIndex((polygon) => isInside([x, y], polygon));
    if (inside >= 0)
      return board.pointing.dragAll(
        [...read(draft.state)[inside].keys()].map((corner) => idOf(inside, corner)),
        start,
      );
    return {
      move(pixel) {
        const [right, top] = board.plane.snapped(pixel);
        rectangle =
          right !== x && top !== y
            ? [
                [x, y],
                [right, y],
                [right, top],
                [x, top],
              ]
            : [];
        board.refresh();
      },
      end: (dragged) => (dragged ? finish(rectangle.splice(0)) : click(start)),
    };
  }

  function options() {
    const [chosen] = board.selection;
    const selected = () => handles().find(({ id }) => id === chosen);
    if (board.selection.length !== 1) return [purpose];
    const coordinate = (name, axis) =>
      numberField(name, {
        get: () => selected()?.at[axis],
        set: (value) => draft.change((state) => selected().move(state, selected().at.with(axis, value))),
      });
    return [selected().name, ["x", "y"].map(coordinate)];
  }

  function paint() {
    const pixels = [...corners(), ...rectangle].map(board.plane.pixel);
    return [
      svg("path", { class: "unfinished", d: outline(pixels, true) }),
      pixels.map(([cx, cy], index) => svg("circle", { class: "handle", cx, cy, r: index ? 3 : 6 })),
    ];
  }

  return {
    label,
    applies: () => true,
    showsHandles: true,
    hint: () => `${HOW} Click inside one to select it.`,
    handles,
    press,
    options,
    paint,
    afterRemoving: (state) =>
      write(
        state,
        entriesOf(state.problem).filter((entry) => polygonOf(entry).length > 2),
      ),
    finish: () => corners().length > 2 && finish(),
    cancel() {
      rectangle = [];
      if (corners().length) draft.set("unfinished", undefined);
    },
  };
}
