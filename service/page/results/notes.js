// A job's notes. Each one that suggests a change has a button that tries it.

import { action, el } from "../common/dom.js";
import { isPoorFit } from "../common/widgets.js";
import { inPageWords } from "../common/wording.js";

/** `onTry` is given the suggestion. */
export function notes({ notes: texts, suggestions }, onTry, errors) {
  const item = (text) => {
    const suggestion = suggestions.find(({ note }) => note === text);
    return el(
      "li",
      { class: isPoorFit(text) && "poor" },
      el("span", {}, inPageWords(text, Object.keys(suggestion?.changes.constraints ?? {}))),
      suggestion && action("Try it", () => onTry(suggestion), errors),
    );
  };
  return texts.length > 0 && el("ul", { class: "advice", "aria-label": "Notes" }, texts.map(item));
}
