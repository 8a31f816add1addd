// The tool that turns one stroke of the pointer into targets.

import { svg } from "../../common/dom.js";
import { clamp, distance, outline, resampled } from "../../drawing/geometry.js";
import { draft } from "../draft.js";
import { isASwing } from "../requests.js";

const SPACING_PX = 36;
const FEWEST_AND_MOST = [6, 40];
const CLOSING_PX = 24;

export function sketchTool(board) {
  let stroke = [];

  function adopt(pixels) {
    const length = pixels.slice(1).reduce((sum, pixel, index) => sum + distance(pixels[index], pixel), 0);
    if (length < SPACING_PX) return;
    const isFunction = draft.problem.task === "function";
    const closed = !isFunction && length > 4 * CLOSING_PX && distance(pixels[0], pixels.at(-1)) < CLOSING_PX;
    const count = clamp(Math.round(length / SPACING_PX), ...FEWEST_AND_MOST);
    const spaced = closed ? resampled([...pixels, pixels[0]], count + 1).slice(0, -1) : resampled(pixels, count);
    const targets = spaced.map((pixel) => ({ at: board.plane.snapped(pixel, false) }));
    draft.change((state) => {
      if (isFunction) state.values = targets.sort((one, other) => one.at[0] - other.at[0]);
      else Object.assign(state, { targets, problem: { ...state.problem, closed } });
    });
  }

  return {
    label: "Sketch",
    applies: () => ["path", "function"].includes(draft.problem.task) && !isASwing(draft.state),
    onGraph: true,
    dragsByKeys: true,
    hint: () => "Draw the curve in one stroke. To close a path, end where you began.",
    options: () => ["A stroke replaces the targets with 6 to 40 evenly spaced ones."],
    press(start) {
      stroke = [start];
      return {
        move(pixel) {
          stroke.push(pixel);
          board.refresh();
        },
        end() {
          adopt(stroke.splice(0));
          board.refresh();
        },
      };
    },
    cancel: () => (stroke = []),
    paint: () => svg("path", { class: "stroke", d: outline(stroke) }),
  };
}
