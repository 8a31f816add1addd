// Starts jobs, and derives new requests from past ones.

import { putAt, valueAt } from "../editor/paths.js";
import { post } from "./api.js";
import { rememberScenery } from "./scenery.js";

const MORE_EFFORT = 4; // times the effort, or the budget if the job has one
const MOST_STARTS = 50;

/** Submits a request, and goes to its job unless the user has left meanwhile. */
export async function startJob(request, scenery, signal) {
  const { id } = await post("jobs", request);
  rememberScenery(id, scenery);
  if (!signal.aborted) location.hash = `#/jobs/${id}`;
}

/**
 * A job's request with its seed and what its user chose, so that no default holds back a changed problem.
 * What it started from is left out. A refit was posted with all its defaults, and has no search of its own.
 */
export async function statedRequest({ request, chosen }) {
  const stated = {};
  const { evaluations, seed, designs } = request.search;
  const isARefit =
    evaluations === 1 || (request.problem.task === "stroke" && evaluations && seed === 0 && designs === 1);
  for (const path of [...((!isARefit && chosen) || (await post("jobs/chosen", request))), "search.seed"]) {
    putAt(stated, path, structuredClone(valueAt(request, path) ?? null));
  }
  const { warm_start, start, ...search } = stated.search;
  return { ...stated, search: isARefit ? {} : search };
}

/** The request that tries one of a job's suggestions, from the linkage that its note quotes. */
export async function withChanges(job, { changes: { constraints, ...fields }, start }) {
  const { problem, search, ...request } = await statedRequest(job);
  const changed = { ...problem, ...fields, constraints: { ...problem.constraints, ...constraints } };
  return { ...request, problem: changed, search: { ...search, start } };
}

/** The request that goes on from an ended job's designs, with a new seed and a longer search. */
export async function withMoreEffort(job) {
  const request = await statedRequest(job);
  const { seed, time_limit_s, target, ...search } = request.search;
  const { evaluations, effort = 1 } = job.request.search;
  const more = evaluations > 1 ? { evaluations: MORE_EFFORT * evaluations } : { effort: MORE_EFFORT * effort };
  const starts = job.designs.slice(0, MOST_STARTS).map(({ id }) => id);
  return { ...request, search: { ...search, ...more, warm_start: starts.length ? { designs: starts } : undefined } };
}
