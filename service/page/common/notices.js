// What concerns the whole page, and not one view.

const bar = document.getElementById("notices");

export function warn(text) {
  if (![...bar.children].some((notice) => notice.textContent === text)) {
    bar.append(Object.assign(document.createElement("p"), { textContent: text }));
  }
}

/** It also goes from wherever a view has repeated it. */
export function withdraw(text) {
  for (const notice of document.querySelectorAll("#notices p, .error")) {
    if (notice.textContent !== text) continue;
    if (notice.parentElement === bar) notice.remove();
    else notice.textContent = "";
  }
}
