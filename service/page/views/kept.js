// The kept designs, with their names and notes. A few at a time are compared.

import { get, post, remove } from "../common/api.js";
import { action, button, el, errorLine, fill, labelled } from "../common/dom.js";
import { degrees, forceUnit, length, mechanismName, miss, number, taskSummary, unlessExact } from "../common/format.js";
import { latestOnly } from "../common/latest.js";
import { sceneryOf } from "../common/scenery.js";
import { bullets, filters, heading, pagedList, table } from "../common/widgets.js";
import { explain } from "../common/wording.js";
import { loadMotion } from "../drawing/motion.js";
import { designThumbnail } from "../drawing/thumbnail.js";
import { label, moveOver, sendLabel, sendLabels } from "../results/kept.js";
import { showLinkage } from "../results/opened.js";
import { Player } from "../results/player.js";

const MOST_COMPARED = 4;
const FIGURES = {
  Job: ({ problem }) => taskSummary(problem),
  Mechanism: ({ design }) => mechanismName(design.mechanism),
  "Largest error": ({ design, problem }) => miss(design, problem),
  "RMS error": ({ design, problem }) => miss(design, problem, "rms"),
  "Orientation error": ({ design, design: { error } }) =>
    error.max_orientation_deg == null ? number(null) : unlessExact(design, length(error.max_orientation_deg, "°", 3)),
  "Peak input force": ({ design }) => length(design.peak_input_force, design.peak_input_force && forceUnit(design), 3),
  "Least transmission": ({ design }) => degrees(design.min_transmission_angle_deg),
  Sensitivity: ({ design }) => number(design.sensitivity, 3),
  "Longest length": ({ design, problem }) => length(Math.max(...Object.values(design.lengths)), problem.units),
  "The crank": ({ design }) => (design.full_rotation ? "turns fully" : "rocks"),
  "Broken constraints": ({ faults }) => String(faults.length || "none"),
};

export async function keptView({ query, signal }) {
  const [staying] = await Promise.all([moveOver(), sendLabels()]);
  const player = new Player({ signal });
  const figures = el("div");
  const comparison = el("div", { class: "compared", hidden: true }, player.element, figures);
  const tiles = new Map();
  const removed = el("ul", { class: "advice", "aria-label": "Removed" });
  let compared = [];

  function compare(scenes) {
    compared = scenes.slice(-MOST_COMPARED);
    for (const { scene, tick } of tiles.values()) tick.checked = compared.includes(scene);
    const shown = compared.filter(({ motion }) => motion);
    comparison.hidden = !shown.length;
    if (!shown.length) return;
    player.show(shown);
    const columns = shown.map((scene) => ({
      title: scene.title,
      kind: "wrapping",
      cell: (row) => FIGURES[row](scene),
    }));
    const names = { title: "Figure", cell: (row) => row };
    const rows = Object.keys(FIGURES).filter((row) => shown.some((scene) => FIGURES[row](scene) !== number(null)));
    fill(figures, table("The compared designs", [names, ...columns], rows));
  }

  async function offerUndo({ id, name, note, source_id, design, problem }) {
    async function undo() {
      await post("kept", { name, note, source_id, design, problem });
      line.remove();
      await list.refresh();
    }
    const line = el("li", {}, el("span", {}, `“${name}” was removed.`), action("Undo", undo, list.errors));
    removed.append(line);
    tiles.delete(id);
    await list.refresh();
  }

  function tileOf(entry) {
    if (!tiles.has(entry.id)) {
      const without = (scene) => compared.filter((other) => other !== scene);
      const made = tile(entry, signal, {
        onChange: () => compare(compared),
        onRemove: offerUndo,
        onTick: (scene, isTicked) => compare(isTicked ? [...compared, scene] : without(scene)),
      });
      if (tiles.set(entry.id, made).size <= 2) compare([made.scene, ...compared]);
    }
    return tiles.get(entry.id).element;
  }

  const list = pagedList({
    path: "kept",
    limit: 12,
    render: (entries) => el("ul", { class: "gallery small" }, entries.map(tileOf)),
    nothing: "Nothing is kept yet. Press “Keep” beside a design of any job.",
    signal,
  });
  const form = await filters(list, query, [labelled("Name or note", el("input", { type: "search", name: "name" }))]);
  const title = heading("Kept designs", `Tick up to ${MOST_COMPARED} to compare them.`, form);
  const warning = staying.length > 0 && bullets("error", staying);
  return el("div", { class: "page wide stack" }, title, warning, comparison, removed, list.element);
}

function tile(entry, signal, { onChange, onTick, onRemove }) {
  const { id, design, problem } = entry;
  const scene = { ...entry, title: entry.name, scenery: sceneryOf(entry.source_id?.split("-")[0]) };
  const [picture, errors, title] = [el("div", { class: "picture" }), errorLine(), el("strong", {}, entry.name)];
  const complain = (error) => (errors.textContent = explain(error));
  const tick = el("input", { type: "checkbox", onchange: () => onTick(scene, tick.checked) });
  loadMotion(design, problem, signal).then((motion) => {
    fill(picture, designThumbnail(Object.assign(scene, { motion })));
    onChange();
  }, complain);

  const send = latestOnly(async () => {
    errors.textContent = "";
    await sendLabel(id).catch(complain);
  });
  function oninput({ target }) {
    label(id, target.name, target.value);
    if (target.name === "name") scene.title = title.textContent = target.value;
    send();
  }
  async function discard() {
    await send();
    const last = await get(`kept/${id}`);
    await remove(`kept/${id}`);
    onTick(scene, false);
    await onRemove(last);
  }
  const element = el(
    "li",
    { class: "tile stack" },
    picture,
    el("label", { class: "choice" }, tick, title),
    el("p", { class: "hint" }, `${mechanismName(design.mechanism)} · ${miss(design, problem)}`),
    labelled("Name", el("input", { name: "name", value: entry.name, maxlength: 500, oninput, onchange: onChange })),
    labelled("Note", el("textarea", { name: "note", rows: 2, maxlength: 10_000, oninput }, entry.note)),
    errors,
    el(
      "div",
      { class: "row" },
      button("Open", () => showLinkage({ design, problem, scenery: scene.scenery, name: scene.title }), {
        class: "quiet",
      }),
      action("Remove", discard, errors, { class: "quiet" }),
    ),
  );
  return { scene, tick, element };
}
