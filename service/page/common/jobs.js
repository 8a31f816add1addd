// Starts jobs, and derives new requests from past ones.

import { post } from "./api.js";
import { rememberScenery } from "./scenery.js";

const MORE_EFFORT = 4; // times the evaluations that were spent
const LEAST_EFFORT = 500_000;
const MOST_STARTS = 50;

/** Submits a request, and goes to its job unless the user has left meanwhile. */
export async function startJob(request, scenery, signal) {
  const { id } = await post("jobs", request);
  rememberScenery(id, scenery);
  if (!signal.aborted) location.hash = `#/jobs/${id}`;
}

/** A job's request without what it started from. A refit's whole search goes, because it has no budget of its own. */
export function withFreshSearch({ search: { warm_start, start, ...search }, ...request }) {
  return { ...request, search: search.evaluations === 1 ? {} : search };
}

/** The request that tries one of a job's suggestions. */
export function withChanges(request, { constraints, ...fields }) {
  const { problem } = request;
  const changed = { ...problem, ...fields, constraints: { ...problem.constraints, ...constraints } };
  return { ...withFreshSearch(request), problem: changed };
}

/** The request that goes on from an ended job's designs, with a new seed and a larger budget. */
export function withMoreEffort({ request, designs, progress }) {
  const { seed, time_limit_s, target, ...search } = withFreshSearch(request).search;
  const evaluations = Math.max(MORE_EFFORT * progress.evaluations, LEAST_EFFORT);
  const starts = designs.slice(0, MOST_STARTS).map(({ id }) => id);
  return {
    ...request,
    search: { ...search, evaluations, warm_start: starts.length ? { designs: starts } : undefined },
  };
}
