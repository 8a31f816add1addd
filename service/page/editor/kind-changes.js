// Turns the draft into a job of another kind, and loses nothing on the way.

import { KINDS } from "./kinds.js";
import { isSame, putAt, valueAt } from "./paths.js";
import { emptyState, stateOf } from "./requests.js";
import { fitUnderlayToUnits } from "./scaling.js";

const OF_A_KIND = ["kind", "problem", "targets", "values", "stroke", "outputSlides", "isUntimed", "unread"];

const shelfFor = (kind) => (KINDS[kind]?.machine ? kind : "plain");

/** The old kind's settings go, unless the user has changed them. The new kind's fill what is not set. */
export function changeKind(state, kind) {
  if (shelfFor(kind) !== shelfFor(state.kind)) swapWithTheShelf(state, kind);
  for (const [path, value] of Object.entries(KINDS[state.kind]?.settings ?? {})) {
    if (isSame(valueAt(state, path), value)) putAt(state, path, path === "values" ? [] : undefined);
  }
  const { task, settings = {} } = KINDS[kind];
  for (const [path, value] of Object.entries(settings)) {
    if (isSame(valueAt(state, path) ?? [], [])) putAt(state, path, value);
  }
  if ((task === "function") !== (state.problem.task === "function")) delete state.unread?.targets;
  state.kind = kind;
  state.problem.task = task;
}

/** A machine shares no settings with another kind. So each is put aside whole, and comes back as it was left. */
function swapWithTheShelf(state, kind) {
  const { machine } = KINDS[kind];
  const { [shelfFor(kind)]: taken = machine ? stateOf(machine) : emptyState(), ...others } = state.shelved ?? {};
  state.shelved = {
    ...others,
    [shelfFor(state.kind)]: Object.fromEntries(OF_A_KIND.map((name) => [name, state[name]])),
  };
  for (const name of OF_A_KIND) state[name] = taken[name];
  fitUnderlayToUnits(state);
}
