// Past designs, fitted onto the drawn shape.

import { post } from "../common/api.js";
import { action, el, errorLine } from "../common/dom.js";
import { taskSummary } from "../common/format.js";
import { heading } from "../common/widgets.js";
import { draft } from "../editor/draft.js";
import { showcase } from "../results/showcase.js";

const MOST_MATCHES = 6;
let handedOver = null;

/** The editor searches before it leaves, so that it can show errors beside their fields. The view takes the answer. */
export async function findMatches({ problem }) {
  handedOver = (await post("designs/search", { problem, limit: MOST_MATCHES })).items;
}

export async function matchesView({ signal }) {
  const request = draft.request();
  if (!handedOver) await findMatches(request);
  const designs = handedOver;
  handedOver = null;

  async function refine() {
    const warm_start = { designs: [...new Set(designs.map(({ source_id: id }) => id))] };
    const job = await post("jobs", { ...request, search: { ...request.search, warm_start } });
    location.hash = `#/jobs/${job.id}`;
  }

  const { constraints: stated = {} } = request.problem;
  const problem = { ...request.problem, constraints: { full_rotation: stated.defaults !== "none", ...stated } };
  const errors = errorLine();
  return el(
    "div",
    { class: "page stack" },
    heading(
      "Matches in the archive",
      `${taskSummary(problem)}. Past designs, moved, turned and scaled onto it.`,
      el("a", { class: "button", href: "#/" }, "Back to the drawing"),
      designs.length > 0 && action("Solve from these", refine, errors, { class: "primary" }),
    ),
    errors,
    designs.length
      ? showcase({ designs, problem, signal, noun: "Match" })
      : el("p", { class: "empty card" }, "No past design fits this shape and its constraints."),
  );
}
