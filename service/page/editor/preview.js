// Answers the draft while it changes. A problem of four links gets a quick design, and the user's own linkage is moved.

import { post } from "../common/api.js";
import { el, labelled } from "../common/dom.js";
import { degrees, forceUnit, inWords, length, mechanismName, miss } from "../common/format.js";
import { latestOnly } from "../common/latest.js";
import { stored } from "../common/storage.js";
import { explain } from "../common/wording.js";
import { drawFrame, drawPose } from "../drawing/linkage.js";
import { loadMotion, standstill } from "../drawing/motion.js";
import { drawOutputMarks } from "../drawing/outputs.js";
import { drivesOutput } from "../drawing/targets.js";
import { draft } from "./draft.js";
import { drawnLinkage, hasFourLinks } from "./mechanisms.js";
import { isSame } from "./paths.js";
import { isASwing, whatIsMissing } from "./requests.js";

const MOST_TARGETS = 60;
const STEPS = 120;
const BUSY_MS = 300;
const switchedOff = stored(localStorage, "no-previews");

export class Preview {
  /** The last answer. If it is a design, `problem` is what it was found for. */
  motion = null;
  problem = null;
  #signal;
  #onChange;
  #asked = null;
  #message = el("span", { role: "status" });
  #switch = el("input", { type: "checkbox", checked: !switchedOff.read(), onchange: () => this.#toggle() });
  #switchField = labelled("Preview", this.#switch);
  element = el("div", { class: "preview" }, this.#switchField, this.#message);

  constructor(onChange, signal) {
    this.#onChange = onChange;
    this.#signal = signal;
    draft.watch(({ replaced }) => {
      if (replaced) {
        this.#asked = null;
        this.#show(null, "");
      }
      this.#refresh();
    }, signal);
    addEventListener("reconnected", () => this.#askAgain(), { signal });
    this.#refresh();
  }

  draw(plane) {
    const own = drawnLinkage(draft.problem);
    if (own) {
      const still = standstill(own);
      const isOfThisChain = !this.problem && isSame(this.motion?.design.links, own.links);
      const { samples } = isOfThisChain ? this.motion : still;
      return [drawFrame(plane, { analysis: own, samples }), drawPose(plane, still, still.at(0))];
    }
    if (!this.problem) return null;
    const marks = drivesOutput(this.problem) && drawOutputMarks(plane, this.motion, this.problem);
    return [marks, drawFrame(plane, this.motion, 0.8), drawPose(plane, this.motion, this.motion.at(0), 0.8)];
  }

  #toggle() {
    switchedOff.write(!this.#switch.checked);
    this.#askAgain();
  }

  #askAgain() {
    this.#asked = null;
    this.#refresh();
  }

  #refresh = latestOnly(async () => {
    const { problem, state } = draft;
    const own = drawnLinkage(problem);
    const question = JSON.stringify(own ?? problem);
    if (question === this.#asked) return;
    this.#asked = question;
    this.#switchField.hidden = Boolean(own);
    this.element.hidden = !own && !(state.kind && hasFourLinks(problem));
    try {
      const answer = await (own ? this.#move(own) : this.#solve(problem));
      if (this.#asked === question) this.#show(...answer);
    } catch (error) {
      if (error.status === 429) {
        await new Promise((resolve) => setTimeout(resolve, BUSY_MS));
        this.#askAgain();
      } else this.#show(null, own ? whyItCannotMove(own, error) : explain(error), true);
    }
  });

  async #move(linkage) {
    if (!linkage.links.crank) return [null, "Draw the crank first: drag from its pivot to its pin."];
    if (Object.keys(linkage.links).length < 3) return [null, "Now draw the links that the crank drives."];
    const motion = await loadMotion(linkage, null, this.#signal, { steps: STEPS });
    const {
      full_rotation: turns,
      crank_range_deg: [from, to],
      min_transmission_angle_deg: least,
    } = motion.analysis;
    const how = turns
      ? `turns fully, with a least transmission of ${degrees(least)}`
      : `rocks through ${degrees(to - from)}`;
    const [needed, has] = drivesOutput(draft.problem)
      ? ["an output", linkage.output]
      : ["a tracer", linkage.joints.tracer];
    return [motion, `It moves: the crank ${how}.${has ? "" : ` It still needs ${needed}.`}`];
  }

  async #solve(problem) {
    if (this.element.hidden || !this.#switch.checked) return [null, ""];
    const missing = whatIsMissing(draft.state);
    if (missing) return [null, draft.targets.length > 1 ? missing : ""];
    if (draft.targets.length > MOST_TARGETS && problem.task !== "line")
      return [null, `None above ${MOST_TARGETS} targets`];
    const { design } = await post("previews", { problem }, this.#signal);
    if (!design) return [null, "A quick search found nothing. Solve searches longer, and says what is in the way."];
    const motion = await loadMotion(design, problem, this.#signal, { steps: STEPS });
    const error = miss(design, problem);
    const parts = [mechanismName(design.mechanism)];
    if (!isASwing(draft.state)) parts.push(error === "exact" ? error : `largest miss ${error}`);
    if (design.peak_input_force) parts.push(`input ${length(design.peak_input_force, forceUnit(design), 3)}`);
    return [motion, `${parts.join(", ")}, transmission ${degrees(design.min_transmission_angle_deg)}`, false, problem];
  }

  #show(motion, message, isFault = false, problem = null) {
    const isFirst = Boolean(motion && !this.motion);
    Object.assign(this, { motion, problem });
    this.#message.textContent = message;
    this.element.classList.toggle("fault", isFault);
    this.#onChange(isFirst);
  }
}

/** While a linkage is drawn, the usual cause is an end that is not joined to anything yet. */
function whyItCannotMove({ joints, links, slides }, error) {
  const ties = [...Object.values(links).flat(), ...slides.map(({ joint }) => joint)];
  const loose = Object.keys(joints).find((name) => name !== "tracer" && ties.indexOf(name) === ties.lastIndexOf(name));
  const advice = loose && ` ${inWords(loose)} joins nothing: give it a pivot, a slide or a second link.`;
  const reason = explain(error);
  return `The crank cannot drive it. ${advice ? reason.replace(/ Add a link\b.*$/, () => advice) : reason}`;
}
