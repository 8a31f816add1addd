// Kept designs belong to the service. Those that an earlier release left in this browser are moved there.

import { get, patch, post } from "../common/api.js";
import { stored } from "../common/storage.js";
import { explain } from "../common/wording.js";

const LONGEST_NAME = 500;
const inThisBrowser = stored(localStorage, "kept");
const unsent = stored(localStorage, "labels");

/** `source` is the stored design that it is, or was edited from. */
export function keep({ name, design, problem, source = design }) {
  const { refit, ...linkage } = design;
  const short = [...name].slice(0, LONGEST_NAME).join("");
  return post("kept", { name: short, design: linkage, problem, source_id: source.id ?? source.source_id });
}

export async function keptFrom({ id }, signal) {
  return id ? (await get("kept", { source_id: id }, signal)).items.map(({ design }) => design) : [];
}

/** The service judges a kept design anew, which can change the last digits of its joints. */
export function isSame(one, other) {
  const near = 1e-9 * Math.max(...Object.values(one.lengths));
  return Object.entries(one.joints).every(([name, [x, y]]) => {
    const [u, v] = other.joints[name] ?? [];
    return Math.hypot(x - u, y - v) <= near;
  });
}

/** A `name` or a `note`. The browser keeps it until the service has it. */
export function label(id, part, text) {
  const all = unsent.read() ?? {};
  unsent.write({ ...all, [id]: { ...all[id], [part]: text } });
}

export async function sendLabel(id) {
  const sent = unsent.read()?.[id];
  if (!sent) return;
  await patch(`kept/${id}`, sent).catch((error) => {
    if (error.status !== 404) throw error;
  });
  const { [id]: latest, ...others } = unsent.read();
  if (JSON.stringify(latest) === JSON.stringify(sent)) unsent.write(others);
}

export function sendLabels() {
  return Promise.allSettled(Object.keys(unsent.read() ?? {}).map(sendLabel));
}

/** Each leaves the browser only once the service has it. Returns a sentence for each one that has to stay. */
export async function moveOver() {
  const staying = [];
  for (const entry of (inThisBrowser.read() ?? []).reverse()) {
    try {
      await keep({ name: entry.title, design: entry.design, problem: entry.problem });
      inThisBrowser.write(inThisBrowser.read().filter((other) => JSON.stringify(other) !== JSON.stringify(entry)));
    } catch (error) {
      staying.push(`“${entry.title}” is still only in this browser. ${explain(error)}`);
    }
  }
  return staying;
}
