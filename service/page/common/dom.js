// Builds elements. A string is always a text node, so nothing that a user wrote can become markup.

import { settle } from "./typing.js";
import { explain } from "./wording.js";

/** `attributes` that start with "on" are listeners. Those that are false, null or undefined are left out. */
export function el(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Replaces the children. Lists are flattened, and whatever is falsy is skipped. */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return parent;
}

export function button(label, onclick, attributes = {}) {
  return el("button", { type: "button", onclick, ...attributes }, label);
}

/** A button for work that takes time. It does nothing meanwhile, or while a field is wrong. `errors` gets a failure. */
export function action(label, work, errors, attributes = {}) {
  const control = button(label, run, attributes);
  async function run() {
    if (control.ariaBusy || !settle()) return;
    control.ariaBusy = "true";
    errors.textContent = "";
    try {
      await work();
    } catch (error) {
      errors.textContent = explain(error);
    } finally {
      control.ariaBusy = null;
    }
  }
  return control;
}

export function errorLine() {
  return el("p", { class: "error", role: "alert" });
}

/** `choices` maps values to labels. */
export function select(choices, attributes = {}) {
  return el(
    "select",
    attributes,
    Object.entries(choices).map(([value, label]) => el("option", { value }, label)),
  );
}

/** Buttons of which one is pressed. `show` marks one without calling `onChoose`. */
export function segments(label, choices, onChoose) {
  const choose = (value) => {
    if (!settle()) return;
    show(value);
    onChoose(value);
  };
  const buttons = Object.entries(choices).map(([value, text]) => button(text, () => choose(value), { value }));
  function show(value) {
    for (const control of buttons) control.ariaPressed = String(control.value === String(value));
  }
  show(buttons[0]?.value);
  return { element: el("div", { class: "segments", role: "group", "aria-label": label }, buttons), buttons, show };
}

let lastId = 0;

export function newId() {
  return `part-${++lastId}`;
}

export function labelled(label, control) {
  control.id ||= newId();
  const caption = el("label", { for: control.id }, label);
  return control.type === "checkbox"
    ? el("div", { class: "field check" }, control, caption)
    : el("div", { class: "field" }, caption, control);
}

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}
