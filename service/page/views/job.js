// One job: its progress while it runs, and then its designs.

import { follow, get, isOpen, post } from "../common/api.js";
import { action, el, errorLine, fill } from "../common/dom.js";
import { count, duration, jobName, miss, moment, taskSummary } from "../common/format.js";
import { startJob, statedRequest, withChanges, withMoreEffort } from "../common/jobs.js";
import { sceneryOf } from "../common/scenery.js";
import { card, facts, heading, jobBadge } from "../common/widgets.js";
import { draft } from "../editor/draft.js";
import { convergence } from "../results/convergence.js";
import { notes } from "../results/notes.js";
import { failure, progress } from "../results/progress.js";
import { workbenchPage } from "../results/workbench.js";

export async function jobView({ id, query, signal }) {
  let job = await get(`jobs/${id}`, {}, signal);
  const { problem } = job.request;
  const scenery = sceneryOf(id);
  const view = el("div");
  const state = el("span", { role: "status" });
  const errors = errorLine();
  const islands = convergence(id, signal);
  const stop = () => post(`jobs/${id}/cancel`);
  const tryChanges = async (suggestion) => startJob(await withChanges(job, suggestion), scenery, signal);
  const goOn = async () => startJob(await withMoreEffort(isOpen(job) ? await stop() : job), scenery, signal);
  const moreEffort = () =>
    action("More effort", goOn, errors, { title: "Go on from these designs, with four times the search" });

  async function editCopy() {
    draft.load(await statedRequest(job), scenery);
    location.hash = "#/";
  }

  function top() {
    fill(state, jobBadge(job));
    const summary = el(
      "span",
      { class: "parts" },
      state,
      summaryOf(job).map((part) => el("span", {}, part)),
    );
    const title = heading(jobName(job), summary, !isOpen(job) && moreEffort(), action("Edit a copy", editCopy, errors));
    return [title, errors, notes(job, tryChanges, errors)];
  }

  const about = () => el("div", { class: "charts" }, card("The search", facts(searchFacts(job))), islands.element);
  const plainPage = (content) =>
    el("div", { class: "page wide stack" }, el("div", { class: "screen" }, top(), content), about());

  function showEnded() {
    const { designs, request } = job;
    if (!designs.length) return fill(view, plainPage(failure({ problem, scenery }, job)));
    const chosen = Math.max(
      designs.findIndex((design) => design.id === query.get("design")),
      0,
    );
    const onChoose = (design) => history.replaceState(null, "", `#/jobs/${id}?design=${design.id}`);
    fill(
      view,
      workbenchPage(top(), { designs, problem, scenery, name: request.name, chosen, onChoose, signal }, about()),
    );
  }

  async function watch() {
    const whileOpen = new AbortController();
    const context = { problem, scenery, signal: AbortSignal.any([signal, whileOpen.signal]) };
    const running = progress(context, action("Stop here", stop, errors, { class: "primary" }), moreEffort());
    running.update(job);
    fill(view, plainPage(running.element));
    for await (const latest of follow(id, signal)) {
      errors.textContent = latest ? "" : "The connection is lost. Trying again…";
      if (!latest) continue;
      if (latest.state !== job.state) fill(state, jobBadge(latest));
      job = latest;
      running.update(job);
      islands.refresh();
    }
    whileOpen.abort();
    if (!signal.aborted) showEnded();
  }

  islands.refresh();
  if (isOpen(job)) watch().catch((error) => (errors.textContent = error.message));
  else showEnded();
  return view;
}

function summaryOf({
  id,
  request: { name, problem, tags },
  designs: [best],
  created_at: created,
  campaign_id: campaign,
}) {
  const error = best && miss(best, problem);
  return [
    error && (error === "exact" ? "Exact fit" : `Largest error ${error}`),
    name && taskSummary(problem),
    moment(created),
    el("code", { title: "The job's id" }, id),
    campaign && el("a", { href: `#/campaigns/${campaign}` }, "Its campaign"),
    ...tags.map((tag) => el("a", { href: `#/jobs?${new URLSearchParams({ tag })}` }, tag)),
  ].filter(Boolean);
}

function searchFacts(job) {
  const { search } = job.request;
  const methods = new Set([search.method].flat().map((method) => method.name ?? method));
  return [
    ["Method", [...methods].join(", ")],
    ["Seed", String(search.seed)],
    search.effort && ["Effort", String(search.effort)],
    ["Islands", String(search.islands)],
    job.finished_at && ["Evaluations spent", count(job.progress.evaluations)],
    job.finished_at && ["Time taken", duration(job.started_at, job.finished_at)],
  ];
}
