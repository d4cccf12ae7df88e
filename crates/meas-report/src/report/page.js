"use strict";

function setOpen(button, open) {
  button.setAttribute("aria-expanded", open);
  button.closest("tr").nextElementSibling.hidden = !open;
}

// A row stays if its cells hold every word of the filter.
addEventListener("input", ({ target }) => {
  const table = target.closest(".table");
  const words = target.value.toLowerCase().split(/\s+/).filter(Boolean);
  let shown = 0;
  for (const item of table.querySelector("table").tBodies) {
    item.words ??= Array.from(item.rows[0].cells, (cell) => cell.textContent).join(" ").toLowerCase();
    item.hidden = !words.every((word) => item.words.includes(word));
    shown += !item.hidden;
  }
  const output = table.querySelector("output");
  output.value = (words.length ? `${shown.toLocaleString("en")} of ` : "") + output.dataset.all;
});

addEventListener("click", ({ target }) => {
  if (target.matches("button.all")) {
    const open = target.textContent === "Open all";
    const buttons = target.closest(".table").querySelectorAll("tbody:not([hidden]) [aria-expanded]");
    buttons.forEach((button) => setOpen(button, open));
    target.textContent = open ? "Close all" : "Open all";
    return;
  }
  const button = target.closest("tr")?.querySelector("[aria-expanded]");
  // Someone who drags over a row wants to copy from it.
  if (button && (target === button || getSelection().isCollapsed)) {
    setOpen(button, button.getAttribute("aria-expanded") === "false");
  }
});
