// The list of jobs.

import { el, labelled, select } from "../common/dom.js";
import { mechanismName, duration, jobName, moment, number, taskSummary } from "../common/format.js";
import { badge, filters, heading, pagedList, table } from "../common/widgets.js";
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
      el("p", { class: "hint" }, taskSummary(job.request.problem)),
    ],
  },
  { title: "State", cell: (job) => badge(job.state) },
  { title: "Mechanism", kind: "optional", cell: (job) => mechanismName(job.request.problem.mechanism) },
  { title: "Best metric", kind: "number optional", cell: (job) => number(job.progress.best) },
  { title: "Took", kind: "number optional", cell: (job) => duration(job.started_at, job.finished_at) },
  { title: "Submitted", kind: "number optional", cell: (job) => moment(job.created_at) },
];

export async function jobsView({ query, signal }) {
  const list = pagedList({
    path: "jobs",
    limit: 25,
    render: (jobs) => table("Jobs", COLUMNS, jobs),
    nothing: ["There are no jobs yet. ", el("a", { href: "#/" }, "Draw a path"), " to start one."],
    signal,
  });
  const form = await filters(list, query, [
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
  return el("div", { class: "page stack" }, heading("Jobs", summary, form), list.element);
}
