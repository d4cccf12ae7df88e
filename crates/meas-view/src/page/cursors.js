// The cursors. The next one to be set follows the pointer.

import { figures, locate, overlay, pan, shownPart } from "./picture.js";
import { $, ask, element, oneAtATime } from "./tools.js";
import { parameters, remember, view } from "./view.js";

// The last move of the pointer over the picture.
let pointer = null;
// The samples on either side of the last cursor.
let neighbours = [];

export const refreshCursors = oneAtATime(async (isStale) => {
  const under = pointer && locate(pointer);
  const number = view.cursors.length || !under ? view.figure : under.number;
  const follows = under?.isInside && under.number === number && view.cursors.length < 2;
  const places = follows ? [...view.cursors, under.x] : view.cursors;
  const request = [...parameters([]), ["figure", number], ...places.map((x) => ["at", x])];
  const answer = places.length && figures[number] ? await ask("cursors", request) : {};
  // Just after a click, the second cursor is still where the first is.
  if (follows && view.cursors.length && answer.places?.[0] === answer.places?.[1]) {
    if (!isStale()) pointer = null;
    return void refreshCursors();
  }
  neighbours = answer.neighbours ?? [];
  document.querySelectorAll(".cursor").forEach((line, index) => {
    overlay(line, number, answer.places?.[index]);
    line.classList.toggle("set", index < view.cursors.length);
  });
  showReadout(answer, figures[number], under?.number === number ? under.x : undefined);
});

function showReadout({ places = [], rows = [] }, figure, pointed) {
  $("#readout").hidden = !figure || !rows.length;
  if ($("#readout").hidden) return;
  const headings = places.length > 1 ? ["A", "B", "B − A"] : [];
  const row = ({ name, colour, cells, unit = "" }) => {
    const swatch = element("i");
    swatch.style.background = colour ?? "none";
    const values = Array.from({ length: headings.length || 1 }, (_, index) => cells[index] ?? "");
    return element("tr", {}, element("th", {}, swatch, name), ...[...values, unit].map((text) => element("td", {}, text)));
  };
  const top = element("tr", {}, ...["", ...headings].map((text) => element("th", {}, text)));
  $("#readout").replaceChildren(top, ...rows.map(row));
  $("#readout").classList.toggle("long", rows.length > 20);
  $("#readout").classList.toggle("set", view.cursors.length > 0);
  // It makes way for the pointer, unless that may be on its way to scroll it, and else for the cursors.
  const busy = ($("#readout.long.set") ? null : pointed) ?? (places[0] + places.at(-1)) / 2;
  const [low, high] = shownPart(figure);
  $("#readout").classList.toggle("left", busy > (low + high) / 2);
}

function setCursors(figure, cursors) {
  Object.assign(view, { figure, cursors });
  remember();
  refreshCursors();
}

// A third cursor, or one in another figure, begins anew.
function addCursor({ number, x }) {
  const isSecond = number === view.figure && view.cursors.length === 1;
  setCursors(number, isSecond ? [...view.cursors, x] : [x]);
}

export function addCursorInTheMiddle() {
  const [low, high] = figures[view.figure] ? shownPart(figures[view.figure]) : [];
  if (low < high) addCursor({ number: view.figure, x: (low + high) / 2 });
}

export const removeCursors = () => setCursors(view.figure, []);

// Moves the last cursor to the sample before (0) or after (1), and the picture with it.
export function stepCursor(side) {
  const x = neighbours[side];
  if (!view.cursors.length || typeof x !== "number") return;
  pointer = null;
  setCursors(view.figure, [...view.cursors.slice(0, -1), x]);
  const [low, high] = shownPart(figures[view.figure]);
  if (x < low || x > high) pan((x - low) / (high - low) - 0.5);
}

function follow(event) {
  pointer = event?.buttons ? null : event;
  refreshCursors();
}

$("#picture").addEventListener("pick", ({ detail }) => addCursor(detail));
$("#picture").addEventListener("pointermove", follow);
$("#picture").addEventListener("pointerleave", () => follow(null));
