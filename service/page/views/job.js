// One job: its progress while it runs, and then its designs.

import { get, isOpen, poll, post } from "../common/api.js";
import { action, el, errorLine, fill } from "../common/dom.js";
import { count, duration, jobName, length, moment, taskSummary } from "../common/format.js";
import { startJob, statedRequest, withChanges, withMoreEffort } from "../common/jobs.js";
import { sceneryOf } from "../common/scenery.js";
import { card, facts, heading, jobBadge } from "../common/widgets.js";
import { draft } from "../editor/draft.js";
import { isSame } from "../editor/paths.js";
import { convergence } from "../results/convergence.js";
import { metricOf } from "../results/figures.js";
import { notes } from "../results/notes.js";
import { failure, progress } from "../results/progress.js";
import { workbenchPage } from "../results/workbench.js";
import { studyOf } from "./study.js";

const WAIT_S = 0.1;
const POLL_MS = 250;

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
    const study = action("Study", async () => studyOf(await statedRequest(job)), errors);
    const actions = [!isOpen(job) && moreEffort(), study, action("Edit a copy", editCopy, errors)];
    return [heading(jobName(job), summary, actions), errors, origin(job, signal), notes(job, tryChanges, errors)];
  }

  const about = () => el("div", { class: "charts" }, card("The search", facts(searchFacts(job))), islands.element);
  const plainPage = (content) =>
    el("div", { class: "page wide stack" }, el("div", { class: "screen" }, top(), content), about());

  function showEnded() {
    const { designs, request } = job;
    if (!designs.length) return fill(view, plainPage(failure({ problem, scenery }, job)));
    const linked = designs.findIndex((design) => design.id === query.get("design"));
    const chosen = linked < 0 ? null : linked;
    const onChoose = (design) => history.replaceState(history.state, "", `#/jobs/${id}?design=${design.id}`);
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
    async function step() {
      const latest = await get(`jobs/${id}`, { wait: WAIT_S }, signal);
      if (latest.state !== job.state) fill(state, jobBadge(latest));
      job = latest;
      running.update(job);
      islands.refresh();
      return !isOpen(job);
    }
    await poll(step, signal, POLL_MS);
    whileOpen.abort();
    if (!signal.aborted) showEnded();
  }

  islands.refresh();
  if (isOpen(job)) watch().catch((error) => (errors.textContent = error.message));
  else showEnded();
  return view;
}

/** For a job that went on from another one's designs: which that was, and what has been gained. */
function origin({ request: { problem, search }, designs: [best] }, signal) {
  const [first] = search.warm_start?.designs ?? [];
  const line = el("p", { class: "hint" });
  async function describe() {
    const earlier = await get(`jobs/${first.split("-")[0]}`, {}, signal);
    const link = el("a", { href: `#/jobs/${earlier.id}` }, "an earlier job");
    const [before, isSameProblem] = [earlier.designs[0], isSame(earlier.request.problem, problem)];
    fill(line, "It went on from ", link, ". ", best && isSameProblem && gainInWords(before, best, problem));
  }
  if (first) describe().catch(() => (line.textContent = "It went on from a job that cannot be read now."));
  return line;
}

function gainInWords(before, after, problem) {
  if (after.metric > 0.999 * before.metric) return "It found nothing better than that job's best design.";
  const { label, unit, of } = metricOf(problem, after);
  return `The ${label} fell from ${length(of(before), unit, 3)} to ${length(of(after), unit, 3)}.`;
}

/** It has no figure of a design, because the one that is shown may have been edited. */
function summaryOf({ id, request: { name, problem, tags }, created_at: created, campaign_id: campaign }) {
  return [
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
