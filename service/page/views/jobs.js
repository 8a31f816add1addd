// The list of jobs.

import { el, labelled, select } from "../common/dom.js";
import { duration, jobName, mechanismName, miss, moment, taskSummary } from "../common/format.js";
import { filters, heading, jobBadge, jobFilters, pagedList, table } from "../common/widgets.js";
import { targetsThumbnail } from "../drawing/thumbnail.js";

const STATES = {
  "": "Any",
  queued: "Queued",
  running: "Running",
  succeeded: "Succeeded",
  failed: "Failed",
  cancelled: "Cancelled",
};
const COLUMNS = [
  { title: "Targets", kind: "picture", cell: (job) => targetsThumbnail(job.request.problem) },
  {
    title: "Job",
    kind: "name",
    cell: (job) => [
      el("a", { href: `#/jobs/${job.id}` }, jobName(job)),
      el("p", { class: "hint" }, subtitle(job.request)),
    ],
  },
  { title: "State", cell: (job) => jobBadge(job) },
  {
    title: "Largest error",
    kind: "number",
    cell: ({ designs: [best], request }) => (best ? miss(best, request.problem) : "–"),
  },
  { title: "Took", kind: "number optional", cell: (job) => duration(job.started_at, job.finished_at) },
  { title: "Submitted", kind: "number roomy", cell: (job) => moment(job.created_at) },
  { title: "Id", kind: "optional", cell: (job) => el("code", {}, job.id) },
];

export async function jobsView({ query, signal }) {
  const list = pagedList({
    path: "jobs",
    limit: 25,
    render: (jobs) => table("Jobs", COLUMNS, jobs),
    nothing: ["There are no jobs yet. ", el("a", { href: "#/" }, "Draw one"), " to begin."],
    signal,
  });
  const form = await filters(list, query, [
    labelled("Name", el("input", { type: "search", name: "name" })),
    ...jobFilters(),
    labelled("State", select(STATES, { name: "state" })),
    labelled("Tag", el("input", { type: "search", name: "tag" })),
    el("input", { type: "hidden", name: "campaign" }),
  ]);
  const campaign = query.get("campaign");
  const summary = campaign
    ? [
        "The runs of ",
        el("a", { href: `#/campaigns/${encodeURIComponent(campaign)}` }, "one campaign"),
        ", newest first",
      ]
    : "Newest first";
  return el("div", { class: "page stack" }, heading("Jobs", summary), form, list.element);
}

function subtitle({ name, problem }) {
  return [name && taskSummary(problem), mechanismName(problem.mechanism)].filter(Boolean).join(" · ");
}
