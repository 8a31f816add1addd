// Every stored design, as a gallery.

import { get } from "../common/api.js";
import { el, fill, labelled, select } from "../common/dom.js";
import { MECHANISMS, degrees, jobName, mechanismName, percent, unlessExact } from "../common/format.js";
import { filters, heading, jobFilters, pagedList } from "../common/widgets.js";
import { loadMotion } from "../drawing/motion.js";
import { THUMBNAIL_STEPS, designThumbnail } from "../drawing/thumbnail.js";

const ORDERS = {
  "": "Newest first",
  relative_rms: "Least error first",
  size: "Smallest first",
  material: "Least material first",
  sensitivity: "Least sensitive first",
  peak_input_force: "Least force first",
};

export async function archiveView({ query, signal }) {
  const jobs = new Map();
  const tiles = new Map();
  const remembered = (known, key, make) => known.get(key) ?? known.set(key, make()).get(key);
  const jobOf = ({ job_id: id }) => remembered(jobs, id, () => get(`jobs/${id}`, {}, signal));
  const tileOf = (design) => remembered(tiles, design.id, () => tile(design, jobOf(design), signal));
  const list = pagedList({
    path: "designs",
    limit: 12,
    render: (designs) => el("ul", { class: "gallery" }, designs.map(tileOf)),
    nothing: ["The archive is empty. ", el("a", { href: "#/" }, "Solve a job"), ", and its designs are kept here."],
    signal,
  });
  const errorLimits = { "": "Any", 0.01: "Up to 1 %", 0.001: "Up to 0.1 %", 0.0001: "Up to 0.01 %" };
  const angleLimits = { "": "Any", 30: "30° or more", 40: "40° or more", 50: "50° or more" };
  const form = await filters(list, query, [
    labelled("Job's name", el("input", { type: "search", name: "name" })),
    labelled("Tag", el("input", { type: "search", name: "tag" })),
    ...jobFilters(),
    labelled(
      "Mechanism",
      select({ "": "Any", ...MECHANISMS, lever: "Lever", custom: "Own linkage" }, { name: "mechanism" }),
    ),
    labelled("Crank", select({ "": "Any", true: "Turns fully", false: "Rocks" }, { name: "full_rotation" })),
    labelled("RMS error", select(errorLimits, { name: "max_relative_rms" })),
    labelled("Transmission", select(angleLimits, { name: "min_transmission_angle_deg" })),
    labelled("Longest length up to", el("input", { type: "search", inputmode: "decimal", name: "max_size" })),
    labelled("Order", select(ORDERS, { name: "sort" })),
  ]);
  const summary = [
    "Every design found so far. To search for a job, ",
    el("a", { href: "#/" }, "draw it"),
    " and choose “Search the archive”.",
  ];
  return el("div", { class: "page stack" }, heading("Archive", summary), form, list.element);
}

function tile(design, pendingJob, signal) {
  const picture = el("div", { class: "picture" });
  const name = el("strong", {}, "…");
  async function draw() {
    const job = await pendingJob;
    const { problem } = job.request;
    name.textContent = jobName(job);
    const motion = await loadMotion(design, problem, signal, { steps: THUMBNAIL_STEPS });
    fill(picture, designThumbnail({ motion, problem }));
  }
  draw().catch((error) => fill(picture, el("p", { class: "error" }, error.message)));
  const figures = [
    mechanismName(design.mechanism),
    unlessExact(design, `RMS ${percent(design.error.relative_rms)}`),
    degrees(design.min_transmission_angle_deg),
  ];
  const link = { class: "tile", href: `#/jobs/${design.job_id}?design=${design.id}` };
  return el(
    "li",
    {},
    el(
      "a",
      link,
      picture,
      name,
      el("span", { class: "hint" }, figures.map((figure) => figure.replaceAll(" ", "\u00a0")).join(" · ")),
    ),
  );
}
