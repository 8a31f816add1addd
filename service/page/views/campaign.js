// One campaign: its progress, and the statistics of the runs that have ended.

import { download, get, isOpen, poll, post } from "../common/api.js";
import { action, el, errorLine, fill } from "../common/dom.js";
import { campaignName, capitalised, count, inWords, length, moment, number, withUnit } from "../common/format.js";
import { badge, heading, openDesign, table } from "../common/widgets.js";
import { labelOf } from "../common/wording.js";

const POLL_MS = 1000;
const FIGURES = ["rms_error", "size", "min_transmission_angle_deg", "peak_input_force"];

/** A run that was cancelled has not come to its end. */
export function endedRuns({ counts }) {
  return counts.succeeded + counts.failed;
}

export async function campaignView({ id, signal }) {
  const path = `campaigns/${id}`;
  let campaign = await get(path, {}, signal);
  const summary = el("span", { class: "parts" });
  const bar = el("progress", { max: campaign.total, "aria-label": "Runs ended" });
  const errors = errorLine();
  const body = el("div", { class: "stack" }, el("p", { class: "empty loading" }, "Loading…"));
  const cancel = action("Cancel", () => post(`${path}/cancel`), errors);
  let summarised = null;

  async function show() {
    const counts = Object.entries(campaign.counts)
      .filter(([, runs]) => runs)
      .map(([state, runs]) => `${count(runs)} ${state}`);
    const parts = [`${count(campaign.total, "run")}: ${counts.join(", ")}`, moment(campaign.created_at)];
    fill(
      summary,
      badge(campaign.state),
      parts.map((part) => el("span", {}, part)),
    );
    bar.value = endedRuns(campaign);
    bar.hidden = cancel.hidden = !isOpen(campaign);
    if (summarised === endedRuns(campaign)) return;
    const found = await get(`${path}/summary`, {}, signal);
    const reasons = found.failures.map((each) => el("p", {}, `${count(each.count)} failed like this: ${each.message}`));
    fill(body, reasons, statistics(found, errors));
    summarised = endedRuns(campaign);
  }

  async function step() {
    campaign = await get(path, {}, signal);
    await show();
    return !isOpen(campaign);
  }

  poll(step, signal, POLL_MS).catch((error) => (errors.textContent = error.message));
  const actions = [
    cancel,
    el("a", { class: "button", href: `#/jobs?campaign=${id}` }, "Show the runs"),
    action("Download CSV", () => download(`${path}/runs.csv`, `runs-${id}.csv`), errors),
    action("Download report", () => download(`${path}/report.html`, `report-${id}.html`), errors, { class: "primary" }),
  ];
  return el("div", { class: "page stack" }, heading(campaignName(campaign), summary, actions), bar, errors, body);
}

/** A table for each problem, with a row for each of its cells. */
function statistics({ cells, comparisons }, errors) {
  return [...new Set(cells.map(({ problem }) => problem))].map((name) => {
    const own = cells.filter(({ problem }) => problem === name);
    const paths = [...new Set(own.flatMap(({ parameters }) => Object.keys(parameters)))];
    const differs = (path) => new Set(own.map(({ parameters }) => setting(parameters[path]))).size > 1;
    const ofMethods = !paths.some((path) => path.startsWith("problem.") && differs(path));
    const friedman = ofMethods && comparisons.find(({ problem }) => problem === name)?.friedman;
    const metric = ({ figures }) => withUnit(figures.metric.label, figures.metric.unit);
    const metrics = new Set(own.map(metric));
    const figure = (title, cell) => ({ title, cell, kind: "number" });
    const ofRepeats = [
      figure("Best", (cell) => number(cell.best)),
      figure("Median", (cell) => number(cell.median)),
      { ...figure("Mean", (cell) => number(cell.mean)), kind: "number optional" },
      { ...figure("Std. dev.", (cell) => number(cell.std)), kind: "number optional" },
      figure("Worst", (cell) => number(cell.worst)),
    ];
    const ofTheBest = FIGURES.map((key) => {
      const { label } = own.find(({ figures }) => figures[key]?.value != null)?.figures[key] ?? {};
      const cell = ({ figures: { [key]: it } }) => (it?.value == null ? "–" : length(it.value, it.unit, 3));
      return label && figure(capitalised(label), cell);
    });
    const columns = [
      ...paths.map((path) => ({
        title: el("span", { title: path }, titleOf(path, paths)),
        cell: ({ parameters }) => setting(parameters[path]),
      })),
      ofMethods && metrics.size > 1 && { title: "Metric", cell: metric },
      figure("Feasible", ({ feasible, runs, pending }) =>
        runs ? `${feasible} of ${runs}` : pending ? "waiting" : "not run",
      ),
      ...(ofMethods ? ofRepeats : ofTheBest),
      friedman && figure("Mean rank", (_, index) => number(friedman.mean_ranks[index], 3)),
      figure(
        "Best design",
        ({ best_design_id: design }) => design && action("Show", () => openDesign(design), errors, { class: "quiet" }),
      ),
    ];
    const test =
      friedman?.p != null &&
      `Friedman's test over ${count(friedman.repeats, "repeat")}: ` +
        `statistic ${number(friedman.statistic, 3)}, p = ${number(friedman.p, 2)}`;
    return el(
      "section",
      { class: "stack close" },
      el("h2", {}, name),
      ofMethods && metrics.size === 1 && el("p", { class: "hint" }, `Best to worst are of the ${metric(own[0])}.`),
      table(name, columns.filter(Boolean), own),
      test && el("p", { class: "hint" }, test),
    );
  });
}

/** The label of a dotted path's last part, if no other path ends in the same. */
function titleOf(path, paths) {
  const last = (other) => other.split(".").at(-1);
  if (/^problem\.(struts|masses)\./.test(path))
    return inWords(
      path
        .replace(/^problem\.(struts\.)?/, "")
        .replace(/masses\.(\d+)/, (_, index) => `mass ${Number(index) + 1},`)
        .replace(".", " "),
    );
  return paths.filter((other) => last(other) === last(path)).length > 1 ? path : labelOf(path);
}

function setting(value) {
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "–");
}
