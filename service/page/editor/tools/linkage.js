// The tool that draws the user's own linkage.

import { segments, svg } from "../../common/dom.js";
import { inWords, rounded } from "../../common/format.js";
import { numberField } from "../../common/number-field.js";
import {
  bearing,
  distanceToSegment,
  hull,
  isInside,
  middleOf,
  moved,
  nearest,
  outline,
} from "../../drawing/geometry.js";
import { draft } from "../draft.js";
import * as edits from "../linkage-edits.js";
import { drawnLinkage } from "../mechanisms.js";

const ON_A_LINK_PX = 8;
const ROUND_ANGLE_DEG = 15; // a slide that is drawn within 3° of a multiple of this takes it
const MODES = { link: "Link", pivot: "Pivot", slide: "Slide", tracer: "Tracer", output: "Output", move: "Move" };
const HINTS = {
  link: "Drag from joint to joint to add a link, the crank first. Drag from a link's middle to give it another joint.",
  pivot: "Click a joint to pin it to the ground, or to free it again.",
  slide: "Drag from a joint along its guide. End on a link to cut a slot in that link instead.",
  tracer: "Drag from a link to where its tracer is, or click a joint to trace with it.",
  output: "Click a link that is pinned to the ground, or a joint that slides in it.",
  move: "Drag a joint, or a link by its middle. Delete removes what is selected.",
};

const present = () => drawnLinkage(draft.problem) ?? { joints: {}, links: {}, slides: [] };

/** Whatever mechanism the problem asked for, it now has one of its own. */
function ownIn(state) {
  state.problem.mechanism = drawnLinkage(state.problem) ?? present();
  return state.problem.mechanism;
}

export function linkageTool(board) {
  let mode = "link";
  let rubberBand = [];
  const edit = (change) => draft.change((state) => change(ownIn(state)));
  const jointAt = (pixel) =>
    nearest(Object.keys(present().joints), (name) => board.plane.pixel(present().joints[name]), pixel);

  function linkAt(pixel, without = null) {
    const { joints, links } = present();
    const covers = (names) => {
      const corners = hull(names.map((name) => board.plane.pixel(joints[name])));
      const isOnEdge = (corner, index) => distanceToSegment(pixel, corners.at(index - 1), corner) <= ON_A_LINK_PX;
      return corners.some(isOnEdge) || isInside(pixel, corners);
    };
    return Object.keys(links).findLast(
      (link) => link !== "ground" && !links[link].includes(without) && covers(links[link]),
    );
  }

  /** A place is `{point, joint, link}`: where a press or a release was, and what is there. */
  function placeAt(pixel) {
    const joint = jointAt(pixel);
    return {
      pixel,
      point: present().joints[joint] ?? board.plane.snapped(pixel),
      joint,
      link: joint ? undefined : linkAt(pixel),
    };
  }

  const jointFor = (linkage, { joint, point }) => joint ?? edits.addJoint(linkage, point);
  const drags = {
    link(from, to) {
      if (from.link) edit((linkage) => edits.addToLink(linkage, from.link, jointFor(linkage, to)));
      else if (!from.joint || from.joint !== to.joint) {
        edit((linkage) => edits.addLink(linkage, jointFor(linkage, from), jointFor(linkage, to)));
      }
    },
    slide({ joint, point }, to) {
      const drawn = bearing(point, to.point);
      const round = ROUND_ANGLE_DEG * Math.round(drawn / ROUND_ANGLE_DEG);
      const degrees = Math.abs(drawn - round) < 3 ? round : rounded(drawn, 4);
      if (joint) edit((linkage) => edits.setSlide(linkage, joint, linkAt(to.pixel, joint) ?? "ground", degrees));
    },
    tracer({ link }, { point }) {
      if (!link) return;
      edit((linkage) => {
        const joint = edits.addJoint(linkage, point);
        edits.addToLink(linkage, link, joint);
        edits.makeTracer(linkage, joint);
      });
    },
  };
  const clicks = {
    pivot: (place) => edit((linkage) => edits.togglePivot(linkage, jointFor(linkage, place))),
    slide: ({ joint }) =>
      joint && edit((linkage) => (linkage.slides = linkage.slides.filter((slide) => slide.joint !== joint))),
    tracer: (place) =>
      place.joint ? edit((linkage) => edits.makeTracer(linkage, place.joint)) : drags.tracer(place, place),
    output: ({ joint, link }) => (joint ?? link) && edit((linkage) => (linkage.output = joint ?? link)),
  };

  function press(start) {
    const from = placeAt(start);
    function move(pixel) {
      rubberBand = [from.point, placeAt(pixel).point];
      board.refresh();
    }
    function end(dragged, pixel) {
      rubberBand = [];
      (dragged ? drags : clicks)[mode]?.(from, placeAt(pixel));
      board.refresh();
    }
    return { move: mode in drags && move, end };
  }

  function handles() {
    if (mode !== "move") return [];
    const {
      joints,
      links: { ground, ...moving },
    } = present();
    const middle = (names) => middleOf(names.map((name) => joints[name]));
    const ofJoints = Object.entries(joints).map(([joint, at]) => ({
      id: `joint ${joint}`,
      name: inWords(joint),
      joint,
      at,
      move: (state, point) => (ownIn(state).joints[joint] = point),
      remove: (state) => edits.removeJoint(ownIn(state), joint),
    }));
    const ofLinks = Object.entries(moving).map(([link, names]) => ({
      id: `link ${link}`,
      name: inWords(link),
      at: middle(names),
      move(state, point) {
        const shift = moved(point, middle(names), -1);
        for (const name of names)
          ownIn(state).joints[name] = moved(joints[name], shift).map((value) => rounded(value, 6));
      },
      remove: (state) => edits.removeLink(ownIn(state), link),
    }));
    return [...ofJoints, ...ofLinks];
  }

  function options() {
    const modes = segments("What to draw", MODES, (chosen) => {
      mode = chosen;
      board.select([]);
    });
    modes.show(mode);
    const { name, joint } =
      (board.selection.length === 1 && handles().find(({ id }) => id === board.selection[0])) || {};
    const slideIn = (linkage) => linkage.slides.find((slide) => slide.joint === joint);
    const coordinate = (label, axis) =>
      numberField(label, {
        get: () => present().joints[joint] && rounded(present().joints[joint][axis], 6),
        set: (value) => edit(({ joints }) => (joints[joint] = joints[joint].with(axis, value))),
      });
    const slideAngle = {
      get: () => slideIn(present())?.angle_deg,
      set: (value) => edit((linkage) => (slideIn(linkage).angle_deg = value)),
    };
    return [
      modes.element,
      name,
      joint && ["x", "y"].map(coordinate),
      slideIn(present()) && numberField("Slide, °", slideAngle),
    ];
  }

  function paint() {
    const { joints, links, output } = present();
    const label = (text, at) => {
      const [x, y] = board.plane.pixel(at);
      return svg("text", { class: "joint-name", x: x + 10, y: y + 15 }, text);
    };
    const titleOf = (name) => inWords(name) + (name === output ? " (output)" : "");
    const moving = Object.entries(links).filter(([link]) => link !== "ground");
    return [
      Object.entries(joints).map(([name, at]) => label(titleOf(name), at)),
      moving.map(([link, names]) => label(titleOf(link), middleOf(names.map((name) => joints[name])))),
      svg("path", { class: "rubber-band", d: outline(rubberBand.map(board.plane.pixel)) }),
    ];
  }

  return {
    label: "Linkage",
    applies: () => true,
    showsHandles: true,
    get dragsByKeys() {
      return mode in drags;
    },
    hint: () => HINTS[mode],
    handles,
    press,
    options,
    paint,
    cancel: () => (rubberBand = []),
  };
}
