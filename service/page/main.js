// Shows the view that the address names. A view's signal aborts when the user leaves it.

import { el } from "./common/dom.js";
import { moveOver } from "./results/kept.js";
import { archiveView } from "./views/archive.js";
import { campaignView } from "./views/campaign.js";
import { campaignsView } from "./views/campaigns.js";
import { editorView } from "./views/editor.js";
import { jobView } from "./views/job.js";
import { jobsView } from "./views/jobs.js";
import { keptView } from "./views/kept.js";
import { classicView, openedView } from "./views/linkage.js";
import { matchesView } from "./views/matches.js";
import { studyView } from "./views/study.js";

const ROUTES = [
  [/^\/?$/, editorView, "#/"],
  [/^\/matches$/, matchesView, "#/"],
  [/^\/linkage$/, openedView, "#/"],
  [/^\/classics\/([\w-]+)$/, classicView, "#/"],
  [/^\/study$/, studyView, "#/campaigns"],
  [/^\/kept$/, keptView, "#/kept"],
  [/^\/jobs$/, jobsView, "#/jobs"],
  [/^\/jobs\/([\w-]+)$/, jobView, "#/jobs"],
  [/^\/campaigns$/, campaignsView, "#/campaigns"],
  [/^\/campaigns\/([\w-]+)$/, campaignView, "#/campaigns"],
  [/^\/archive$/, archiveView, "#/archive"],
];

const main = document.querySelector("main");
let visit = null;

async function show() {
  const [first, place] = [visit === null, history.state?.place];
  visit?.abort();
  visit = new AbortController();
  const { signal } = visit;
  const [path, query] = location.hash.slice(1).split("?");
  const [pattern, view, section] = ROUTES.find(([known]) => known.test(path)) ?? [];
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === section ? "page" : null;
  }
  main.replaceChildren(el("p", { class: "empty loading" }, "Loading…"));
  let content;
  try {
    if (!view) throw new Error("There is no page at this address.");
    content = await view({ id: path.match(pattern)[1], query: new URLSearchParams(query), signal });
  } catch (error) {
    content = el(
      "div",
      { class: "empty" },
      el("h1", {}, "This cannot be shown"),
      el("p", { role: "alert" }, error.message),
      el("button", { type: "button", onclick: show }, "Try again"),
    );
  }
  if (signal.aborted) return;
  main.replaceChildren(content);
  document.title = `${main.querySelector("h1").textContent} · linkwright`;
  scrollTo(0, place ?? 0);
  if (!first) main.focus({ preventScroll: true });
  const remember = () => history.replaceState({ ...history.state, place: scrollY }, "");
  addEventListener("scrollend", remember, { signal });
  addEventListener("click", remember, { signal, capture: true });
}

history.scrollRestoration = "manual"; // a view comes too late for the browser's own
addEventListener("hashchange", show);
show();
moveOver();
