// One job: its progress while it runs, and then its designs.

import { follow, get, isOpen, post } from "../common/api.js";
import { action, button, el, errorLine, fill } from "../common/dom.js";
import { count, duration, jobName, moment, number, sentence, taskSummary } from "../common/format.js";
import { badge, card, facts, heading } from "../common/widgets.js";
import { Plane } from "../drawing/plane.js";
import { drawBoxes, drawTargets, extentOf, targetsOf } from "../drawing/targets.js";
import { editableCopy } from "../editor/copying.js";
import { draft } from "../editor/draft.js";
import { convergence } from "../results/convergence.js";
import { showcase } from "../results/showcase.js";

export async function jobView({ id, query, signal }) {
  const job = await get(`jobs/${id}`, {}, signal);
  const { problem } = job.request;
  const summary = el("span", { class: "parts" });
  const state = el("span", { role: "status" });
  const errors = errorLine();
  const body = el("div");
  const islands = convergence(id, signal);
  const progress = progressCard(action("Cancel", () => post(`jobs/${id}/cancel`), errors));

  function show(latest) {
    if (state.textContent.toLowerCase() !== latest.state) {
      fill(state, badge(latest.state));
      fill(
        summary,
        state,
        summaryOf(latest).map((part) => el("span", {}, part)),
      );
    }
    islands.refresh();
    if (isOpen(latest)) progress.update(latest);
    else fill(body, latest.designs.length ? results(latest) : besideTargets(problem, failureCard(latest)));
  }

  function results({ designs }) {
    const chosen = Math.max(
      designs.findIndex((design) => design.id === query.get("design")),
      0,
    );
    const onChoose = (design) => history.replaceState(null, "", `#/jobs/${id}?design=${design.id}`);
    return showcase({ designs, problem, signal, chosen, onChoose, beside: islands.element });
  }

  async function watch() {
    fill(body, besideTargets(problem, progress.element, islands.element));
    for await (const latest of follow(id, signal)) {
      errors.textContent = latest ? "" : "The connection is lost. Trying again…";
      if (latest) show(latest);
    }
  }

  function editCopy() {
    draft.load(editableCopy(job.request));
    location.hash = "#/";
  }

  show(job);
  if (isOpen(job)) watch().catch((error) => (errors.textContent = error.message));
  return el(
    "div",
    { class: "page stack" },
    heading(jobName(job), summary, targetsOf(problem).length > 0 && button("Edit a copy", editCopy)),
    errors,
    body,
  );
}

function summaryOf(job) {
  const { problem, search, tags } = job.request;
  const methods = new Set([search.method].flat().map((method) => method.name ?? method));
  return [
    taskSummary(problem),
    `${[...methods].join(", ")}, seed ${search.seed}`,
    job.finished_at &&
      job.started_at &&
      `${count(job.progress.evaluations, "evaluation")} in ${duration(job.started_at, job.finished_at)}`,
    moment(job.created_at),
    job.campaign_id && el("a", { href: `#/campaigns/${job.campaign_id}` }, "Its campaign"),
    ...tags.map((tag) => el("a", { href: `#/jobs?${new URLSearchParams({ tag })}` }, tag)),
  ].filter(Boolean);
}

function besideTargets(problem, ...cards) {
  const plane = new Plane("The targets");
  plane.layer(() => [drawBoxes(plane, problem), drawTargets(plane, problem, { joined: true })]);
  plane.fit(extentOf(problem), 0.8);
  return el(
    "div",
    { class: "showcase waiting" },
    el("section", { class: "stage" }, el("div", { class: "window" }, plane.element)),
    el("div", { class: "stack" }, cards),
  );
}

function progressCard(cancel) {
  const title = el("span");
  const bar = el("progress", { max: 1, "aria-label": "Progress" });
  const figures = el("div");
  function update({ state, progress: { fraction, evaluations, best } }) {
    title.textContent =
      state === "queued" ? "Waiting for a worker" : `Searching, about ${Math.round(100 * fraction)} % done`;
    bar.value = fraction;
    fill(
      figures,
      facts([
        ["Evaluations", count(evaluations)],
        ["Best metric", number(best)],
      ]),
    );
  }
  const hint = el("p", { class: "hint" }, "Cancelling keeps the best designs so far.");
  return { element: card(title, bar, figures, el("div", { class: "row" }, cancel, hint)), update };
}

function failureCard({ failure }) {
  if (!failure) return card("Cancelled", el("p", {}, "The job was stopped before it had found a design."));
  const infeasible = failure.code === "no_feasible_design";
  return card(
    infeasible ? "No design meets the constraints" : "The job failed",
    el("p", { role: "alert" }, sentence(failure.message)),
    infeasible && el("p", { class: "hint" }, "Edit a copy to loosen them. There, “off” stands for null."),
  );
}
