// Pieces that several views share.

import { get, poll } from "./api.js";
import { action, el, errorLine, fill, labelled, select } from "./dom.js";
import { capitalised } from "./format.js";

const REFRESH_MS = 2000;

export function heading(title, summary, ...actions) {
  return el(
    "div",
    { class: "heading" },
    el("div", {}, el("h1", {}, title), el("p", { class: "summary" }, summary)),
    el("div", { class: "row" }, actions),
  );
}

export function card(title, ...content) {
  return el("section", { class: "card" }, el("h2", {}, title), content);
}

export function badge(state) {
  return el("span", { class: `badge ${state}` }, capitalised(state));
}

/** The service's notes say when a fit is poor, and such a job must not look like a success. */
export function jobBadge({ state, notes }) {
  const poor = state === "succeeded" && notes.some(isPoorFit);
  return poor ? el("span", { class: "badge poor" }, "Poor fit") : badge(state);
}

export function isPoorFit(note) {
  return note.startsWith("The fit is poor");
}

export function bullets(kind, texts) {
  return el(
    "ul",
    { class: kind },
    texts.map((text) => el("li", {}, text)),
  );
}

/** `pairs` are `[name, value]`. Falsy entries are skipped. */
export function facts(pairs) {
  const rows = pairs.filter(Boolean).map(([name, value]) => el("div", {}, el("dt", {}, name), el("dd", {}, value)));
  return el("dl", { class: "facts" }, rows);
}

/** A column is `{title, cell(item, index), kind}`. Its kind is a class: "number", or "optional" on a narrow screen. */
export function table(label, columns, items) {
  const titles = columns.map(({ title, kind }) => el("th", { scope: "col", class: kind }, title));
  const row = (item, index) =>
    el(
      "tr",
      {},
      columns.map(({ cell, kind }) => el("td", { class: kind }, cell(item, index))),
    );
  return el(
    "div",
    { class: "table", role: "region", "aria-label": label, tabindex: 0 },
    el("table", {}, el("thead", {}, el("tr", {}, titles)), el("tbody", {}, items.map(row))),
  );
}

/** Goes to a design in its job. */
export async function openDesign(id) {
  location.hash = `#/jobs/${(await get(`designs/${id}`)).job_id}?design=${id}`;
}

/**
 * A list of the API that grows by a page at a time, and keeps itself up to date. `render` is given all the items so far.
 * The browser's history keeps the number of pages.
 */
export function pagedList({ path, limit, render, nothing, signal }) {
  const body = el("div");
  const errors = errorLine();
  const more = action("Show more", () => load(shown.query, shown.pages + 1), errors, { hidden: true });
  let shown = null;
  let [latest, loading] = [0, 0];

  async function load(query, pages = shown ? 1 : (history.state?.pages ?? 1)) {
    const [turn, items] = [++latest, []];
    let next;
    for (let page = 0; page < pages && next !== null; page++) {
      loading++;
      const found = await get(path, { ...query, limit, cursor: next }, signal).finally(() => loading--);
      items.push(...found.items);
      next = found.next;
    }
    if (turn !== latest || signal.aborted) return;
    const text = JSON.stringify([query, items]);
    if (text !== shown?.text) {
      const empty = el("p", { class: "empty card" }, Object.values(query).some(Boolean) ? "Nothing matches." : nothing);
      keepingTheFocus(body, () => fill(body, items.length ? render(items) : empty));
    }
    if (pages !== shown?.pages) history.replaceState({ ...history.state, pages }, "");
    shown = { query, pages, text };
    errors.textContent = "";
    more.hidden = !next;
  }

  const refresh = () => shown && load(shown.query, shown.pages);
  poll(() => !loading && refresh(), signal, REFRESH_MS).catch((error) => (errors.textContent = error.message));
  return { element: el("div", { class: "stack paged" }, errors, body, more), errors, load, refresh };
}

/** It goes back to the same element, or else to the same link. */
function keepingTheFocus(parent, replace) {
  const focused = parent.contains(document.activeElement) && document.activeElement;
  replace();
  const twin = focused?.href && [...parent.querySelectorAll("a")].find(({ href }) => href === focused.href);
  (focused?.isConnected ? focused : twin)?.focus?.({ preventScroll: true });
}

/** The controls that the lists of jobs and of designs share. */
export function jobFilters() {
  const tasks = ["path", "line", "motion", "function", "stroke"].map((task) => [task, capitalised(task)]);
  return [
    labelled("Task", select({ "": "Any", ...Object.fromEntries(tasks) }, { name: "task" })),
    labelled(
      "Campaigns' runs",
      select({ "": "Shown", false: "Left out", true: "Only those" }, { name: "in_campaign" }),
    ),
  ];
}

/** Loads the list by the named controls in `fields`, now and whenever they change. The address keeps their values. */
export async function filters(list, query, fields) {
  const form = el("form", { class: "filters", role: "search", onchange: apply, onsubmit: apply }, fields);
  for (const control of form.elements) control.value = query.get(control.name) ?? "";
  const values = () => [...new FormData(form)].filter(([, value]) => value);

  function apply(event) {
    event.preventDefault();
    const search = String(new URLSearchParams(values()));
    history.replaceState(history.state, "", location.hash.split("?")[0] + (search && `?${search}`));
    list.load(Object.fromEntries(values())).catch((error) => (list.errors.textContent = error.message));
  }

  await list.load(Object.fromEntries(values()));
  return form;
}
