// Past designs, fitted onto the drawn job.

import { post } from "../common/api.js";
import { action, el, errorLine } from "../common/dom.js";
import { taskSummary } from "../common/format.js";
import { startJob } from "../common/jobs.js";
import { heading } from "../common/widgets.js";
import { draft } from "../editor/draft.js";
import { workbenchPage } from "../results/workbench.js";

const MOST_MATCHES = 6;
let handedOver = null;

/** The editor searches before it leaves, so that it can show errors beside their fields. The view takes the answer. */
export async function findMatches({ problem }) {
  handedOver = (await post("designs/search", { problem, limit: MOST_MATCHES })).items;
}

export async function matchesView({ signal }) {
  const { request, scenery } = draft;
  if (!handedOver) await findMatches(request);
  const designs = handedOver;
  handedOver = null;

  function refine() {
    const warm_start = { designs: [...new Set(designs.map(({ source_id: id }) => id))] };
    return startJob({ ...request, search: { ...request.search, warm_start } }, scenery, signal);
  }

  const { constraints: stated = {} } = request.problem;
  const problem = { ...request.problem, constraints: { full_rotation: stated.defaults !== "none", ...stated } };
  const errors = errorLine();
  const top = heading(
    "Matches in the archive",
    `${taskSummary(problem)}. Past designs, moved, turned, scaled or refitted onto it.`,
    el("a", { class: "button", href: "#/" }, "Back to the drawing"),
    designs.length > 0 && action("Solve from these", refine, errors, { class: "primary" }),
  );
  if (designs.length)
    return workbenchPage([top, errors], { designs, problem, scenery, name: request.name, noun: "Match", signal });
  return el(
    "div",
    { class: "page stack" },
    top,
    el("p", { class: "empty card" }, "No past design fits this job and its constraints."),
  );
}
