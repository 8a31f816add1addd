// The kept designs, of which any two are compared.

import { button, el, fill } from "../common/dom.js";
import { degrees, length, mechanismName, miss, number, taskSummary } from "../common/format.js";
import { heading, table } from "../common/widgets.js";
import { explain } from "../common/wording.js";
import { loadMotion } from "../drawing/motion.js";
import { designThumbnail } from "../drawing/thumbnail.js";
import { keptDesigns, release } from "../results/kept.js";
import { showLinkage } from "../results/opened.js";
import { Player } from "../results/player.js";

const FIGURES = {
  Job: ({ problem }) => taskSummary(problem),
  Mechanism: ({ design }) => mechanismName(design.mechanism),
  "Largest error": ({ design, problem }) => miss(design, problem),
  "RMS error": ({ design, problem }) => miss(design, problem, "rms"),
  "Least transmission": ({ design }) => degrees(design.min_transmission_angle_deg),
  Sensitivity: ({ design }) => number(design.sensitivity, 3),
  "Longest length": ({ design, problem }) => length(Math.max(...Object.values(design.lengths)), problem.units),
  "The crank": ({ design }) => (design.full_rotation ? "turns fully" : "rocks"),
  "Broken constraints": ({ design }) => String(design.faults?.length || "none"),
};

export async function keptView({ signal }) {
  const title = heading("Kept designs", "They stay in this browser. Tick any two to compare them.");
  const load = async (entry) => ({ ...entry, motion: await loadMotion(entry.design, entry.problem, signal) });
  let scenes = await Promise.all(keptDesigns().map(load)).catch((error) => {
    throw new Error(explain(error));
  });
  let compared = scenes.slice(0, 2).reverse();
  const player = new Player({ signal });
  const [figures, body] = [el("div"), el("div", { class: "stack" })];
  const ticks = new Map();

  function compare() {
    for (const [scene, tick] of ticks) tick.checked = compared.includes(scene);
    player.element.hidden = figures.hidden = !compared.length;
    if (!compared.length) return;
    player.show(compared);
    const columns = compared.map((scene) => ({
      title: scene.title,
      kind: "wrapping",
      cell: (name) => FIGURES[name](scene),
    }));
    fill(
      figures,
      table("The compared designs", [{ title: "Figure", cell: (name) => name }, ...columns], Object.keys(FIGURES)),
    );
  }

  function tile(scene) {
    const { design, problem, scenery } = scene;
    function toggle() {
      compared = compared.includes(scene)
        ? compared.filter((other) => other !== scene)
        : [...compared, scene].slice(-2);
      compare();
    }
    function remove() {
      release(design);
      [scenes, compared] = [scenes, compared].map((list) => list.filter((other) => other !== scene));
      show();
    }
    ticks.set(scene, el("input", { type: "checkbox", onchange: toggle }));
    return el(
      "li",
      { class: "tile" },
      el("div", { class: "picture" }, designThumbnail(scene)),
      el("label", { class: "choice" }, ticks.get(scene), el("strong", {}, scene.title)),
      el("p", { class: "hint" }, `${mechanismName(design.mechanism)} · ${miss(design, problem)}`),
      el("p", { class: "hint" }, el("code", {}, design.id ?? design.job_id)),
      el(
        "div",
        { class: "row" },
        button("Open", () => showLinkage({ design, problem, scenery, name: scene.title }), { class: "quiet" }),
        button("Remove", remove, { class: "quiet" }),
      ),
    );
  }

  function show() {
    const nothing = el("p", { class: "empty card" }, "Nothing is kept yet. Press “Keep” beside a design of any job.");
    const gallery = el("ul", { class: "gallery small" }, scenes.map(tile));
    fill(body, scenes.length ? [el("div", { class: "compared" }, player.element, figures), gallery] : nothing);
    compare();
  }

  show();
  return el("div", { class: "page wide stack" }, title, body);
}
