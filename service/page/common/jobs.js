// Starts jobs, and derives new requests from past ones.

import { post } from "./api.js";
import { rememberScenery } from "./scenery.js";

const MORE_EFFORT = 4; // times the effort, or the budget if the job has one
const [USUAL_ISLANDS, MOST_USUAL_ISLANDS] = [4, 64];
const MOST_STARTS = 50;

/** Submits a request, and goes to its job unless the user has left meanwhile. */
export async function startJob(request, scenery, signal) {
  const { id } = await post("jobs", request);
  rememberScenery(id, scenery);
  if (!signal.aborted) location.hash = `#/jobs/${id}`;
}

/**
 * A job's request without what it started from, and without the islands if they only follow from its effort.
 * A refit's whole search goes, because it has no budget of its own.
 */
export function withFreshSearch({ search: { warm_start, start, ...search }, ...request }) {
  const usual = Math.min(Math.round(USUAL_ISLANDS * Math.sqrt(Math.max(search.effort ?? 1, 1))), MOST_USUAL_ISLANDS);
  if (search.method?.name === "auto" && search.islands === usual) delete search.islands;
  return { ...request, search: search.evaluations === 1 ? {} : search };
}

/** The request that tries one of a job's suggestions. */
export function withChanges(request, { constraints, ...fields }) {
  const { problem } = request;
  const changed = { ...problem, ...fields, constraints: { ...problem.constraints, ...constraints } };
  return { ...withFreshSearch(request), problem: changed };
}

/** The request that goes on from an ended job's designs, with a new seed and a longer search. */
export function withMoreEffort({ request, designs }) {
  const { seed, time_limit_s, target, ...search } = withFreshSearch(request).search;
  const measure = search.evaluations ? "evaluations" : "effort";
  const more = { [measure]: MORE_EFFORT * (search[measure] ?? 1) };
  const starts = designs.slice(0, MOST_STARTS).map(({ id }) => id);
  return {
    ...request,
    search: { ...search, ...more, warm_start: starts.length ? { designs: starts } : undefined },
  };
}
