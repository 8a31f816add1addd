// The tool that places an underlay, and gives it its scale.

import { button, el, errorLine, labelled, segments, svg } from "../../common/dom.js";
import { rounded, withUnit } from "../../common/format.js";
import { numberField, positive } from "../../common/number-field.js";
import { pictureOf } from "../../common/scenery.js";
import { explain } from "../../common/wording.js";
import { between, distance, moved, outline } from "../../drawing/geometry.js";
import { draft } from "../draft.js";
import { scaleUnderlay } from "../scaling.js";
import { layUnder } from "../underlays.js";

export function underlayTool(board, signal) {
  let mode = "move";
  /** The ends of a line whose true length the user knows. */
  let ruler = [];
  const underlay = () => (pictureOf(draft.state.underlay) ? draft.state.underlay : null);

  function press(start) {
    if (!underlay()) return {};
    const [author, from, { at }] = [Symbol("drag"), board.plane.point(start), underlay()];
    function move(pixel) {
      const to = board.plane.point(pixel);
      ruler = mode === "measure" ? [from, to] : [];
      if (mode === "measure") board.refresh();
      else
        draft.set("underlay.at", board.plane.snapped(board.plane.pixel(moved(at, moved(to, from, -1))), false), author);
    }
    return { move };
  }

  function scaleAbout(centre, factor) {
    ruler = ruler.map((end) => between(centre, end, factor));
    draft.change((state) => scaleUnderlay(state, centre, factor));
    board.fit();
  }

  function options() {
    const errors = errorLine();
    const open = () => layUnder(picker.files[0], signal).catch((error) => (errors.textContent = explain(error)));
    const picker = el("input", { type: "file", accept: ".dxf,.svg,image/*", hidden: true, onchange: open });
    const opener = [button("Choose a picture…", () => picker.click()), picker];
    if (!underlay()) return [opener, "A DXF, an SVG or a photograph, to draw over.", errors];
    const modes = segments("What a drag does", { move: "Move", measure: "Measure" }, (chosen) => {
      mode = chosen;
      board.refresh();
    });
    modes.show(mode);
    const coordinate = (label, axis) =>
      numberField(label, {
        get: () => underlay() && rounded(underlay().at[axis], 6),
        set: (value) => draft.set("underlay.at", underlay().at.with(axis, value)),
      });
    const { units } = draft.problem;
    const width = numberField(withUnit("Width", units), {
      get: () => underlay() && rounded(underlay().width, 6),
      set: (value) => scaleAbout(underlay().at, positive(value) / underlay().width),
    });
    const measured = numberField(withUnit("True length", units), {
      get: () => (ruler.length ? rounded(distance(...ruler), 5) : undefined),
      set(value) {
        if (!ruler.length) throw new Error("First choose Measure, and drag along this length");
        scaleAbout(ruler[0], positive(value) / distance(...ruler));
      },
    });
    const tick = el("input", { type: "checkbox", onchange: () => draft.set("underlay.isTraced", tick.checked) });
    const follows = {
      element: labelled("Scale the drawing too", tick),
      refresh: () => (tick.checked = underlay()?.isTraced),
    };
    return [opener, modes.element, ["Left", "Bottom"].map(coordinate), width, measured, follows, errors];
  }

  function hint() {
    if (!underlay()) return "Choose a picture, or drop one on the page.";
    if (mode === "measure") return "Drag along something whose length you know, and type its true length.";
    return `Drag to move ${pictureOf(underlay()).name}.`;
  }

  return {
    label: "Underlay",
    applies: () => true,
    dragsByKeys: true,
    takesFiles: true,
    hint,
    subject: () => underlay()?.picture,
    press,
    options,
    paint: () => svg("path", { class: "rubber-band", d: outline(ruler.map(board.plane.pixel)) }),
    removal: () => underlay() && ((state) => delete state.underlay),
    cancel: () => (ruler = []),
  };
}
