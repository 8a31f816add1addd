// The tools that draw polygons: obstacles, and the body that a motion carries.

import { svg } from "../../common/dom.js";
import { numberField } from "../../common/number-field.js";
import { isInside, nearest, outline } from "../../drawing/geometry.js";
import { obstaclesOf } from "../../drawing/regions.js";
import { draft } from "../draft.js";
import { putAt } from "../paths.js";

const HOW = "Click each corner and then the first again, or drag a rectangle.";

export function obstacleTool(board) {
  return polygonTool(board, {
    label: "Obstacle",
    applies: () => true,
    purpose: "No joint and no bar may enter an obstacle, anywhere in the motion.",
    read: (state) => obstaclesOf(state.problem),
    write: (state, polygons) => putAt(state, "problem.constraints.keep_out", polygons.length ? polygons : undefined),
  });
}

export function bodyTool(board) {
  return polygonTool(board, {
    label: "Body",
    applies: () => draft.problem.task === "motion",
    purpose: "Draw the body in its first pose. It is shown with every design, but the search does not see it.",
    read: (state) => state.body,
    write: (state, polygons) => (state.body = polygons),
  });
}

function polygonTool(board, { label, applies, purpose, read, write }) {
  let corners = [];
  const idOf = (polygon, corner) => `${polygon}:${corner}`;
  const handleOf = (polygon) => (at, corner) => ({
    id: idOf(polygon, corner),
    name: `${label} ${polygon + 1}, corner ${corner + 1}`,
    at,
    move: (state, point) => (read(state)[polygon][corner] = point),
    remove: (state) => read(state)[polygon].splice(corner, 1),
  });
  const handles = () =>
    corners.length ? [] : read(draft.state).flatMap((polygon, index) => polygon.map(handleOf(index)));

  function finish() {
    const polygon = corners.splice(0);
    if (polygon.length > 2) draft.change((state) => write(state, [...read(state), polygon]));
  }

  function click(pixel) {
    const closes = corners.length > 0 && nearest([corners[0], corners.at(-1)], board.plane.pixel, pixel, 8);
    if (!closes) corners.push(board.plane.snapped(pixel));
    else if (corners.length > 2) finish();
    board.select([]);
  }

  function press(start) {
    if (corners.length) return { end: (dragged) => dragged || click(start) };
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
        corners =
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
      end: (dragged) => (dragged ? finish() : click(start)),
    };
  }

  function options() {
    const selected = () => handles().find(({ id }) => id === board.selection[0]);
    if (board.selection.length !== 1) return [purpose];
    const coordinate = (name, axis) =>
      numberField(name, {
        get: () => selected()?.at[axis],
        set: (value) => draft.change((state) => selected().move(state, selected().at.with(axis, value))),
      });
    return [selected().name, ["x", "y"].map(coordinate)];
  }

  function paint() {
    const pixels = corners.map(board.plane.pixel);
    return [
      svg("path", { class: "unfinished", d: outline(pixels, true) }),
      pixels.map(([cx, cy], index) => svg("circle", { class: "handle", cx, cy, r: index ? 3 : 6 })),
    ];
  }

  return {
    label,
    applies,
    showsHandles: true,
    hint: () => `${HOW} Click inside one to select it.`,
    handles,
    press,
    options,
    paint,
    afterRemoving: (state) =>
      write(
        state,
        read(state).filter((polygon) => polygon.length > 2),
      ),
    finish,
    cancel: () => (corners = []),
  };
}
