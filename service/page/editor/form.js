// Ties inputs to fields of the draft, and puts each error beside the field that it names.

import { el, errorLine, labelled, newId } from "../common/dom.js";
import { sentence } from "../common/format.js";
import { markUnreadable } from "../common/typing.js";
import { explainField, inPageWords } from "../common/wording.js";
import { draft } from "./draft.js";
import { isSame, leavesOf, valueAt } from "./paths.js";

export class Form {
  /** For the errors that belong to no field on show. */
  errors = errorLine();
  #fields = [];
  #sections = [];
  #growers = [];

  constructor(signal) {
    draft.watch(({ author, replaced }) => this.#refresh(author, replaced), signal);
  }

  /**
   * `path` is the field's dotted path in a request, and `also` lists others whose errors it shows.
   * `when` says whether it applies to the problem, and `usual` is its default. A field that is sent although it does
   * not apply stays on show. `get` and `set` replace the plain access by path.
   */
  field(path, label, input, { hint, also = [], when = () => true, usual, get, set } = {}) {
    const { control } = input;
    const element = labelled(label, control);
    const message = el("p", { class: "error", id: newId() });
    const note = hint && el("p", { class: "hint", id: newId() }, hint);
    element.append(message, note ?? "");
    control.setAttribute("aria-describedby", [message.id, note?.id].join(" ").trim());
    if (control.role === "group") control.ariaLabel = label;
    const field = { paths: [path, ...also], element, input, message, when, usual, get: get ?? (() => draft.get(path)) };
    const store = set ?? ((value) => draft.set(path, value, control));
    const keepUnread = (unread) =>
      draft.change((state) => (state.unread = { ...state.unread, [path]: unread }), control);

    control.addEventListener("input", () => {
      try {
        const value = input.read();
        if (unreadOf(field)) keepUnread(undefined);
        store(value, control);
        tell(field, "");
      } catch (error) {
        keepUnread({ texts: partsOf(control).map((part) => part.value), message: sentence(error.message) });
      }
    });
    const complain = () => unreadOf(field) && tell(field, unreadOf(field).message);
    control.addEventListener("focusout", ({ relatedTarget }) => control.contains(relatedTarget) || complain());
    control.addEventListener("complain", complain);
    this.#fields.push(field);
    update(field);
    return element;
  }

  /** Fields that come and go with the problem. `namesOf` lists those that apply, and `make` is given each new name. */
  fieldsFor(namesOf, make) {
    const [group, made] = [el("div", { class: "contents" }), new Set()];
    const grow = () => {
      for (const name of namesOf(draft.problem).filter((known) => !made.has(known))) {
        made.add(name);
        group.append(make(name, (problem) => namesOf(problem).includes(name)));
      }
    };
    this.#growers.push(grow);
    grow();
    return group;
  }

  /** Its title says how many of its fields are in use, so that nothing hides in it while it is closed. */
  section(title, { open = false, countInUse = null }, ...content) {
    const mark = el("span", { class: "badge" });
    const element = el("details", { open }, el("summary", {}, title, mark), el("div", { class: "fields" }, content));
    const ownInUse = () => this.#fields.filter((field) => element.contains(field.element) && isInUse(field)).length;
    const refresh = () => {
      const inUse = (countInUse ?? ownInUse)();
      mark.textContent = inUse ? `${inUse} set` : "";
    };
    this.#sections.push(refresh);
    refresh();
    return element;
  }

  /** The paths in the request that no field stands for. */
  pathsWithoutAField() {
    return leavesOf(draft.request).filter((path) => !this.#fields.some((field) => owns(field, path)));
  }

  /** `errors` are as the API gives them. */
  report(errors) {
    const marked = [];
    for (const field of this.#fields) tell(field, "");
    const elsewhere = [];
    for (const error of errors) {
      const field = this.#fields.find((known) => !known.element.hidden && owns(known, error.field));
      if (field) {
        tell(field, `${field.message.textContent} ${inPageWords(error.message, error.fields)}`.trim());
        marked.push(field);
      } else elsewhere.push(explainField(error));
    }
    this.errors.textContent = elsewhere.join("\n");
    reveal(marked);
  }

  #refresh(author, replaced) {
    this.errors.textContent = "";
    for (const field of replaced ? this.#fields : []) tell(field, "");
    for (const grow of this.#growers) grow();
    for (const field of this.#fields) update(field, field.input.control === author);
    for (const refresh of this.#sections) refresh();
  }
}

function owns({ paths }, path) {
  return paths.some((known) => path === known || path.startsWith(`${known}.`) || path.startsWith(`${known}[`));
}

function isInUse({ paths: [path], usual, get }) {
  const sent = valueAt(draft.request, path);
  return sent !== undefined && get() !== undefined && !isSame(sent, usual);
}

/** A text that means nothing is a part of the draft too, as `{texts, message}`, so that nothing can overwrite it. */
function unreadOf({ paths: [path] }) {
  return draft.state.unread?.[path];
}

function partsOf(control) {
  return control.role === "group" ? [...control.querySelectorAll("input")] : [control];
}

function update(field, beingTyped = false) {
  const [{ control }, value, unread] = [field.input, field.get(), unreadOf(field)];
  const written = JSON.stringify([value, Boolean(unread)]) + typeof value;
  field.element.hidden = !field.when(draft.problem) && !isInUse(field);
  markUnreadable(control, Boolean(unread));
  if (written !== field.written) tell(field, "");
  field.written = written;
  if (beingTyped) return;
  field.input.show(value);
  for (const [index, text] of unread?.texts.entries() ?? []) partsOf(control)[index].value = text;
  if (unread) tell(field, unread.message);
}

function tell({ message, input }, text) {
  message.textContent = text;
  input.control.ariaInvalid = text ? "true" : null;
}

function reveal(fields) {
  for (const { element } of fields) element.closest("details")?.setAttribute("open", "");
  fields[0]?.element.querySelector("input, select, textarea").focus({ preventScroll: true });
  fields[0]?.element.scrollIntoView({ block: "center" });
}
