// The row under the tools, with the fields of the chosen tool and of what is selected.

import { el, fill } from "../common/dom.js";

export class OptionsBar {
  element = el("div", { class: "options", role: "group", "aria-label": "Options of the tool" });
  #subject = null;
  #fields = [];

  /** `build` returns texts, elements and number fields. It is called only if the subject is new, to keep the focus. */
  show(subject, build) {
    if (subject !== this.#subject) {
      this.#subject = subject;
      const items = build().flat(Infinity).filter(Boolean);
      this.#fields = items.filter((item) => item.refresh);
      const elementOf = (item, index) =>
        typeof item === "string" ? el(items[index + 1]?.refresh ? "strong" : "span", {}, item) : (item.element ?? item);
      fill(this.element, items.map(elementOf));
    }
    for (const field of this.#fields) field.refresh();
  }
}
