// A design or another linkage that came from a file.

import { get } from "../common/api.js";
import { stored } from "../common/storage.js";

/** `{design, problem, scenery, name}`, of which only the design is always there. */
export const opened = stored(sessionStorage, "opened");

/** Goes to the view that shows it. A design names its job, and so is judged by that problem if the service has it. */
export async function openLinkage(design, signal) {
  const job =
    typeof design.job_id === "string" &&
    (await get(`jobs/${encodeURIComponent(design.job_id)}`, {}, signal).catch(unknown));
  const same = job?.designs?.find(({ joints }) => JSON.stringify(joints) === JSON.stringify(design.joints));
  if (same) location.hash = `#/jobs/${job.id}?design=${same.id}`;
  else showLinkage({ design, problem: job?.request?.problem, name: job?.request?.name });
}

export function showLinkage(content) {
  opened.write(content);
  location.hash = "#/linkage";
}

function unknown(error) {
  if (error.status !== 404) throw error;
}
