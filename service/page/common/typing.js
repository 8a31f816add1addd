// Nothing starts while a field shows something other than what would be used.

/** Marks a field whose text means nothing. It gets the event `complain` whenever that holds something up. */
export function markUnreadable(control, isUnreadable) {
  control.toggleAttribute("data-unreadable", isUnreadable);
}

/** Enters what is being typed, and returns whether every field can be read. If not, it goes to the first that cannot. */
export function settle() {
  document.activeElement?.dispatchEvent(new Event("enter"));
  const all = [...document.querySelectorAll("[data-unreadable]")].filter((control) => !control.closest("[hidden]"));
  for (const control of all) control.closest("details")?.setAttribute("open", "");
  for (const control of all.toReversed()) control.dispatchEvent(new Event("complain"));
  // After the event that is being held up, which may itself move the focus.
  if (all.length) setTimeout(() => (all[0].querySelector("input") ?? all[0]).focus());
  return !all.length;
}

addEventListener("beforeunload", settle);
