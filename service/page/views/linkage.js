// A linkage that is no job's design as it stands: a classic, one from a file, or a kept one.

import { get, post } from "../common/api.js";
import { action, errorLine } from "../common/dom.js";
import { taskSummary } from "../common/format.js";
import { statedRequest } from "../common/jobs.js";
import { heading } from "../common/widgets.js";
import { explain } from "../common/wording.js";
import { dutyOf, linkageOf } from "../drawing/motion.js";
import { draft } from "../editor/draft.js";
import { asOwnLinkage } from "../editor/mechanisms.js";
import { opened } from "../results/opened.js";
import { workbenchPage } from "../results/workbench.js";

export async function classicView({ id, signal }) {
  const classic = (await get("classics", {}, signal)).items.find(({ name }) => name === id);
  if (!classic) throw new Error("There is no classic of this name.");
  return pageOf({ design: { ...dutyOf(classic), ...linkageOf(classic) }, name: classic.title }, classic.source, signal);
}

/** The service reads the linkage, and judges it anew if its problem is known. Nothing that the file claims is shown. */
export async function openedView({ signal }) {
  const { design: given, problem, ...rest } = opened.read() ?? {};
  if (!given) throw new Error("No linkage has been opened in this tab.");
  const answer = await post(
    ...(problem ? ["checks", { problem, design: given }] : ["analyses", { ...given, steps: 2 }]),
    signal,
  ).catch((error) => {
    throw new Error(explain(error));
  });
  const { refit, ...checked } = answer;
  const { crank_angles_deg: ofItsTargets, ...duty } = dutyOf(given);
  const design = problem
    ? { ...checked, job_id: given.job_id }
    : { ...duty, ...linkageOf(answer), masses: answer.masses };
  const summary = problem ? taskSummary(problem) : "Its job is not known here, so it has no targets and no error.";
  return pageOf({ design, problem, ...rest }, summary, signal);
}

/** As a problem states it. A strut's own ends are for the search to place, on the links that they are on. */
function machineOf({ links, bodies, masses, input, struts = {}, load, link_density, speed_rpm }) {
  const wanted = Object.entries(struts).map(([name, { joints, ...strut }]) => {
    const isItsOwn = (joint) => [`${name}_base`, `${name}_end`].includes(joint);
    const placeOf = (joint) =>
      isItsOwn(joint) ? Object.keys(links).find((link) => links[link].includes(joint)) : joint;
    return [name, { ...strut, between: joints.map(placeOf) }];
  });
  const machine = { bodies, masses, input, load, link_density, speed_rpm };
  return wanted.length ? { ...machine, struts: Object.fromEntries(wanted) } : machine;
}

function pageOf({ design, problem, scenery, name }, summary, signal) {
  const errors = errorLine();
  async function startFromIt() {
    const stated = problem
      ? (await statedRequest({ request: { problem } })).problem
      : { task: "path", points: [], units: design.units ?? "mm", ...machineOf(design) };
    draft.load({ problem: { ...stated, mechanism: asOwnLinkage(design) } }, scenery);
    if (!problem && !design.joints.tracer) draft.setKind("stroke");
    location.hash = "#/";
  }
  const start = design.links.crank && !design.gears && action("Start a job from it", startFromIt, errors);
  const top = heading(name || "A linkage from a file", summary, errors, start);
  return workbenchPage(top, { designs: [design], problem, scenery, name, noun: "Linkage", isNumbered: false, signal });
}
