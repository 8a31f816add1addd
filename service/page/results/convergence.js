// Each island's best metric against its evaluations, on a logarithmic scale.

import { get } from "../common/api.js";
import { el } from "../common/dom.js";
import { latestOnly } from "../common/latest.js";
import { card } from "../common/widgets.js";
import { Chart } from "../drawing/chart.js";

const MOST_ROWS = 10_000;
const REFRESH_MS = 1000;
const FLOOR = 1e-30; // stands for an exact zero
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** `refresh` can be called as often as the job changes. It fetches at most once a second, and never misses the last. */
export function convergence(jobId, signal) {
  const chart = new Chart("Each island's best metric against its evaluations");
  const note = el("p", { class: "hint" }, "No feasible mechanism so far.");
  const refresh = latestOnly(async () => {
    await get(`jobs/${jobId}/history`, { limit: MOST_ROWS }, signal).then(
      plot,
      (error) => (note.textContent = error.message),
    );
    await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
  });

  function plot({ items }) {
    const islands = new Map();
    for (const { island, evaluations, best } of items.filter((row) => row.best !== null)) {
      if (!islands.has(island)) islands.set(island, []);
      islands.get(island).push([evaluations, Math.log10(Math.max(best, FLOOR))]);
    }
    if (!islands.size) return;
    const lines = [...islands.values()];
    const decades = lines.flat().map(([, decade]) => decade);
    const low = Math.floor(Math.min(...decades));
    note.textContent = "";
    chart.plot({
      lines,
      xMost: Math.max(...lines.map((line) => line.at(-1)[0])),
      xText: compact.format,
      yText: (decade) => (Math.abs(decade) > 3 ? `1e${decade}` : String(Number(`1e${decade}`))),
      yRange: [low, Math.max(Math.ceil(Math.max(...decades)), low + 1)],
      yStep: 1,
    });
  }

  return { element: card("Each island's best metric, against its evaluations", note, chart.element), refresh };
}
