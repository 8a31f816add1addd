// A job that has no designs to show: one that still runs, with its best linkage so far, or one that found none.

import { el, fill } from "../common/dom.js";
import { count, degrees, mechanismName } from "../common/format.js";
import { latestOnly } from "../common/latest.js";
import { card, facts } from "../common/widgets.js";
import { inPageWords } from "../common/wording.js";
import { loadMotion } from "../drawing/motion.js";
import { Plane } from "../drawing/plane.js";
import { drawSetting, extentOfScene } from "../drawing/scene.js";
import { drawValues, valuesOf } from "../drawing/targets.js";
import { errorFigures } from "./figures.js";
import { Player } from "./player.js";

const STEPS = 180;
const LEAST_SHOWN_MS = 800; // so that each linkage can be seen before the next one comes

/** `actions` are buttons. Returns the element, and a function that is given the job whenever it changes. */
export function progress({ problem, scenery, signal }, ...actions) {
  const title = el("span");
  const bar = el("progress", { max: 1, "aria-label": "Progress" });
  const [figures, bestFigures] = [el("div"), el("div")];
  const player = new Player({ signal });
  const stage = el("div", { class: "contents" }, problemStage(problem, scenery));
  let shownJoints = null;

  const showBest = latestOnly(async (design) => {
    if (JSON.stringify(design.joints) === shownJoints) return;
    const motion = await loadMotion(design, problem, signal, { steps: STEPS }).catch(() => null);
    if (!motion) return; // the page itself reports a lost connection
    if (!shownJoints) fill(stage, player.element);
    shownJoints = JSON.stringify(design.joints);
    player.show([{ motion, problem, scenery, title: "The best linkage so far" }]);
    const transmission = ["Least transmission", degrees(design.min_transmission_angle_deg)];
    fill(
      bestFigures,
      facts([["Best so far", mechanismName(design.mechanism)], ...errorFigures(design, problem), transmission]),
    );
    await new Promise((resolve) => setTimeout(resolve, LEAST_SHOWN_MS));
  });

  function update({ state, progress: { fraction, evaluations, design } }) {
    title.textContent =
      state === "queued" ? "Waiting for a worker" : `Searching, about ${Math.round(100 * fraction)} % done`;
    bar.value = fraction;
    fill(figures, facts([["Evaluations", count(evaluations)]]));
    if (design) showBest(design);
  }

  const hint = el(
    "p",
    { class: "hint" },
    "Both keep the best designs so far. More effort goes on from them in a longer job.",
  );
  const side = card(title, bar, figures, bestFigures, el("div", { class: "row" }, actions), hint);
  return { element: el("div", { class: "bench waiting" }, stage, side), update };
}

export function failure({ problem, scenery }, job) {
  const isInfeasible = job.failure?.code === "no_feasible_design";
  const { message = "The job was stopped before it had found a design.", fields } = job.failure ?? {};
  const side = card(
    isInfeasible ? "No design meets the constraints" : job.failure ? "The job failed" : "Stopped",
    el("p", { role: "alert" }, inPageWords(message, fields)),
    isInfeasible && el("p", { class: "hint" }, "Choose “Edit a copy” to loosen them."),
  );
  return el("div", { class: "bench waiting" }, problemStage(problem, scenery), side);
}

function problemStage(problem, scenery) {
  const isGraph = problem.task === "function" && problem.mechanism !== "lever";
  const plane = new Plane("The targets", { stretched: isGraph });
  plane.layer(() => (isGraph ? drawValues(plane, problem) : drawSetting(plane, { problem, scenery })));
  plane.fit(isGraph ? valuesOf(problem) : extentOfScene({ problem, scenery }), 0.85);
  return el("section", { class: "stage" }, el("div", { class: "window" }, plane.element));
}
