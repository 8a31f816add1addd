// Lets the pointer and the keyboard move the joints of the linkage that a player shows.

import { el, newId, svg } from "../common/dom.js";
import { inWords } from "../common/format.js";
import { bodiesIn, carriedBy } from "../drawing/bodies.js";
import { bearing, moved, nearest } from "../drawing/geometry.js";
import { linkageOf } from "../drawing/motion.js";
import { handleKeys, handlePointer, neighbour } from "../drawing/pointer.js";
import { arrow } from "../drawing/targets.js";

const GRAB_PX = 14;
const STEP_PX = 8;
const FINE_STEP_PX = 1;

/** `bench` has the `player`, the present `adjustment` and the analysis's `options`. */
export function jointDragging(bench) {
  const hint = el(
    "p",
    { id: newId(), class: "drag-hint" },
    el("span", {}, "Drag any joint to change the linkage."),
    el("span", { class: "keys" }, "N and P select a joint, the arrows move it, and Space plays."),
  );
  /** The joint under the pointer, or the one that the keyboard has selected. */
  let marked = null;
  /** Further joints whose names are shown. */
  let pointedAt = [];
  let moves = 0;
  /** Bodies, masses and loads stay where they were when the joint was grabbed. */
  let carried = {};

  /** The pose stays as the user has put it until the service has answered the last move. */
  function moveJoint(joint, point, author) {
    const { player, adjustment } = bench;
    const { pose } = player;
    if (!player.heldPose) carried = carriedIn(adjustment.motion, pose);
    player.play(false);
    player.heldPose = { ...pose, joints: { ...pose.joints, [joint]: point } };
    player.turnTo();
    moves++;
    const linkage = linkageOf(adjustment.motion.analysis);
    const slides = linkage.slides.map((slide, index) => ({ ...slide, angle_deg: pose.slide_angles_deg[index] }));
    return adjustment.drag({ ...linkage, joints: player.heldPose.joints, slides, ...carried }, author);
  }

  async function letGo(answered) {
    const [{ player, adjustment }, move] = [bench, moves];
    await answered;
    if (move !== moves) return;
    const { crank_pivot: pivot, crank_pin: pin } = player.pose.joints;
    if (!adjustment.refusal) await adjustment.refresh();
    if (move !== moves) return;
    player.heldPose = null;
    const { motion } = bench.adjustment;
    player.turnTo(motion.analysis.input ? undefined : motion.phaseAt(bearing(pivot, pin)));
  }

  function mark(joint) {
    if (joint === marked) return;
    marked = joint;
    bench.player.turnTo();
  }

  function point(joints) {
    pointedAt = joints;
    bench.player.turnTo();
  }

  function attach(plane) {
    const { player } = bench;
    const jointAt = (pixel) => {
      const { joints } = player.pose;
      return nearest(Object.keys(joints), (name) => plane.pixel(joints[name]), pixel, GRAB_PX) ?? null;
    };
    let grabbed = null;
    handlePointer(plane, {
      press(start) {
        grabbed = jointAt(start);
        if (!grabbed) return null;
        player.play(false);
        const [author, offset] = [Symbol("drag"), moved(plane.pixel(player.pose.joints[grabbed]), start, -1)];
        let answered = null;
        return {
          move: (pixel) => (answered = moveJoint(grabbed, plane.point(moved(pixel, offset)), author)),
          end(dragged) {
            grabbed = null;
            if (dragged) letGo(answered);
          },
        };
      },
      hover(pixel) {
        mark(grabbed ?? jointAt(pixel));
        plane.element.classList.toggle("on-handle", marked !== null);
      },
    });
    handleKeys(plane, hint.id, {
      onArrow(direction, fine) {
        const from = player.pose.joints[marked];
        if (!from) return plane.pan(moved([0, 0], direction, -4 * STEP_PX));
        letGo(
          moveJoint(marked, plane.point(moved(plane.pixel(from), direction, fine ? FINE_STEP_PX : STEP_PX)), marked),
        );
      },
      onKey(key) {
        if (key === "n" || key === "p") mark(neighbour(Object.keys(player.pose.joints), marked, key === "n" ? 1 : -1));
        else if (key === " ") player.play(!player.isPlaying);
        else if (key === "Escape") mark(null);
        else return false;
        return true;
      },
    });
    return (pose) => [
      drawLoad(plane, pose, bench.options.load),
      [...new Set([marked, ...pointedAt])].map((joint) => drawMark(plane, pose, joint)),
    ];
  }

  return { hint, attach, point };
}

function carriedIn(motion, pose) {
  const placed = (entry) => (entry.at ? { ...entry, at: carriedBy(motion, pose, entry.link)(entry.at) } : entry);
  const { analysis, design } = motion;
  const loads = design.error ? undefined : design.loads?.map(placed); // a check takes those of its problem
  return {
    bodies: analysis.bodies?.length ? bodiesIn(motion, pose) : undefined,
    masses: analysis.masses?.map(placed),
    loads,
  };
}

function drawMark(plane, { joints }, joint) {
  if (!joints[joint]) return null;
  const [x, y] = plane.pixel(joints[joint]);
  return [
    svg("circle", { class: "selection", cx: x, cy: y, r: 10 }),
    svg("text", { class: "joint-name", x: x + 12, y: y - 12 }, inWords(joint)),
  ];
}

function drawLoad(plane, { joints }, load) {
  return load?.force && joints.tracer && arrow(plane.pixel(joints.tracer), bearing([0, 0], load.force), "load");
}
