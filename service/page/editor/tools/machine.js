// The tool that draws struts and masses, and moves a lever's tip.

import { el, labelled, svg } from "../../common/dom.js";
import { inWords, rounded } from "../../common/format.js";
import { numberField, positive } from "../../common/number-field.js";
import { massesOf, placeOfBox, strutEndsOf } from "../../drawing/equipment.js";
import { distance, outline } from "../../drawing/geometry.js";
import { draft } from "../draft.js";
import { usualCarrier } from "../mechanisms.js";
import { putAt } from "../paths.js";

const BOX = 0.15; // half the side of the box around a new strut's end, as a share of the strut's length
const boxPath = (joint) => `problem.constraints.joints.${joint}`;

export function machineTool(board) {
  let rubberBand = [];

  function handles() {
    const { problem } = draft;
    const masses = massesOf(problem).map(({ at }, index) => ({
      id: `mass ${index}`,
      name: `Mass ${index + 1}`,
      at,
      mass: index,
      move: (state, point) => (state.problem.masses[index].at = point),
      remove: (state) => state.problem.masses.splice(index, 1),
    }));
    const boxed = (joint, at, name, remove) => ({ id: joint, name, at, move: moveBox(joint, at), remove });
    const ends = strutEndsOf(problem).flatMap(({ name, joints, places }) =>
      joints.map((joint, side) => boxed(joint, places[side], inWords(joint), (state) => removeStrut(state, name))),
    );
    const tip = problem.mechanism === "lever" && placeOfBox(problem, "crank_pin");
    const name = problem.input === "crank_pin" ? "Hand" : "Lever's tip";
    const free = (state) => putAt(state, boxPath("crank_pin"), undefined);
    return [...masses, ...ends, ...(tip ? [boxed("crank_pin", tip, name, free)] : [])];
  }

  function press(start) {
    const from = board.plane.snapped(start);
    function move(pixel) {
      rubberBand = [from, board.plane.snapped(pixel)];
      board.refresh();
    }
    function end(dragged) {
      const ends = rubberBand.splice(0);
      draft.change((state) => (dragged ? addStrut(state, ends) : addMass(state, from)));
      board.select(dragged ? [] : [`mass ${massesOf(draft.problem).length - 1}`]);
    }
    return { move, end };
  }

  function options() {
    const [id] = board.selection;
    const selected = () => handles().find((handle) => handle.id === id);
    if (board.selection.length !== 1)
      return ["A strut's ends stay in their boxes. Its sizes are under “Drive and forces”."];
    const coordinate = (label, axis) =>
      numberField(label, {
        get: () => selected() && rounded(selected().at[axis]),
        set: (value) => draft.change((state) => selected().move(state, selected().at.with(axis, value))),
      });
    const { name, mass } = selected();
    return [name, ["x", "y"].map(coordinate), mass !== undefined && massFields(mass)];
  }

  return {
    label: "Machine",
    applies: () => true,
    showsHandles: true,
    dragsByKeys: true,
    hint: () => "Click to add a mass. Drag from the ground to a link to add a strut. Both are as at the first target.",
    handles,
    press,
    options,
    afterRemoving: ({ problem }) => problem.masses?.length || delete problem.masses,
    paint: () => svg("path", { class: "rubber-band", d: outline(rubberBand.map(board.plane.pixel)) }),
    cancel: () => (rubberBand = []),
  };
}

function massFields(index) {
  const change = (part, value) => draft.change(({ problem }) => (problem.masses[index][part] = value));
  const get = (part) => draft.problem.masses?.[index]?.[part];
  const enter = () => link.value.trim() !== get("link") && change("link", link.value.trim());
  const link = el("input", { type: "text", onchange: enter, onenter: enter });
  const refresh = () => (link.value = get("link") ?? "");
  return [
    numberField("Mass, kg", { get: () => get("kg"), set: (value) => change("kg", positive(value)) }),
    { element: labelled("On", link), refresh },
  ];
}

function addMass({ problem }, at) {
  problem.masses = [...massesOf(problem), { link: usualCarrier(problem), kg: 1, at }];
}

function addStrut(state, ends) {
  const length = ends.length && distance(...ends);
  if (!length) return;
  const taken = Object.keys(state.problem.struts ?? {});
  const name = ["strut", ...taken.map((_, index) => `strut_${index + 2}`)].find((each) => !taken.includes(each));
  const [closed, stroke, half] = [0.7, 0.6, BOX].map((share) => rounded(share * length, 2));
  putAt(state, `problem.struts.${name}`, { between: ["ground", "crank"], closed, stroke });
  for (const [side, end] of ["base", "end"].entries()) {
    const [x, y] = ends[side].map((value) => [rounded(value - half), rounded(value + half)]);
    putAt(state, boxPath(`${name}_${end}`), { x, y });
  }
}

function removeStrut(state, name) {
  for (const path of [`problem.struts.${name}`, boxPath(`${name}_base`), boxPath(`${name}_end`)]) {
    putAt(state, path, undefined);
  }
  if (state.problem.input === name) delete state.problem.input;
}

function moveBox(joint, from) {
  return (state, point) => {
    const { x, y } = state.problem.constraints.joints[joint];
    const [across, up] = [x, y].map((sides, axis) => sides.map((side) => rounded(side + point[axis] - from[axis], 9)));
    putAt(state, boxPath(joint), { x: across, y: up });
  };
}
