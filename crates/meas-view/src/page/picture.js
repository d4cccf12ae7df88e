// The picture, which the server draws, and zooming and panning in it.

import { $, clamp } from "./tools.js";
import { change, view } from "./view.js";

// The figures that are on the screen, as the server describes them.
export let figures = [];
// The part of each axis that has been asked for. It is ahead of the screen while the wheel turns.
let wanted = [];

export const shownPart = (figure) => figure.part ?? figure.whole;

export function pictureSize() {
  const { clientWidth, clientHeight } = $("#scroller");
  return [["width", clamp(clientWidth, 320, 8000)], ["height", clamp(clientHeight, 200, 8000)]];
}

export function showPicture(answer, isStale) {
  figures = answer.figures ?? [];
  if (!isStale || wanted.length !== figures.length) wanted = figures.map((figure) => figure.part);
  const svg = figures.length && new DOMParser().parseFromString(answer.svg, "image/svg+xml");
  $("#picture").replaceChildren(svg ? svg.documentElement : "");
}

// The figure under the pointer, how far across its panels that is, and the x there.
export function locate({ clientX, clientY }, number) {
  const corner = $("#picture").getBoundingClientRect();
  const y = clientY - corner.top;
  number ??= figures.findIndex(({ area: [, top, , bottom] }) => y > top - 20 && y < bottom + 30);
  if (!figures[number]) return null;
  const [[left, , right], [low, high]] = [figures[number].area, shownPart(figures[number])];
  const share = (clientX - corner.left - left) / (right - left);
  return { number, share, isInside: share >= 0 && share <= 1, x: low + clamp(share, 0, 1) * (high - low) };
}

// Lays an element over a figure, from one x to another. It hides if they are out of sight.
export function overlay(target, number, from, until = from) {
  const [low, high] = figures[number] ? shownPart(figures[number]) : [];
  target.hidden = !(from >= low && until <= high);
  if (target.hidden) return;
  const [left, top, right, bottom] = figures[number].area;
  const scale = (right - left) / (high - low);
  const box = { left: left + (from - low) * scale, width: (until - from) * scale, top, height: bottom - top };
  for (const [side, pixels] of Object.entries(box)) target.style[side] = `${pixels}px`;
}

// Shows a part of one axis, as far as there is that much. The `anchor` keeps its share of the width.
export function showPart(number, [low, high], isGradual, anchor = 0.5) {
  const { whole: [first, last], finest } = figures[number];
  const span = clamp(high - low, finest, last - first);
  const start = clamp(low + (high - low - span) * anchor, first, last - span);
  wanted[number] = span < last - first ? [start, start + span] : null;
  const windows = wanted.flatMap((part, index) => (part ? [[figures[index].axis, ...part].join("~")] : []));
  change({ windows, figure: number, cursors: number === view.figure ? view.cursors : [] }, isGradual);
}

// By default about the cursor, if one is in sight.
export function zoom(factor, number = view.figure, anchor = undefined) {
  if (!figures[number]) return;
  const [low, high] = wanted[number] ?? figures[number].whole;
  const cursor = (view.cursors.at(-1) - low) / (high - low);
  anchor ??= cursor >= 0 && cursor <= 1 ? cursor : 0.5;
  const [x, span] = [low + anchor * (high - low), Math.max((high - low) * factor, figures[number].finest)];
  showPart(number, [x - anchor * span, x + (1 - anchor) * span], true, anchor);
}

// By a share of the width.
export function pan(share, number = view.figure) {
  if (!figures[number]) return;
  const [low, high] = wanted[number] ?? figures[number].whole;
  showPart(number, [low, high].map((end) => end + share * (high - low)), true);
}

export const showWhole = () => change({ windows: [], cursors: [] });

function turnWheel(event) {
  const place = locate(event);
  if (!place?.isInside) return;
  event.preventDefault();
  const pixels = event.deltaMode ? 30 : 1;
  const [across, down] = [event.deltaX * pixels, event.deltaY * pixels];
  if (event.shiftKey || Math.abs(across) > Math.abs(down)) pan((across || down) / 800, place.number);
  else zoom(2 ** (clamp(down, -300, 300) / 200), place.number, place.share);
}

// With the left button alone it marks a range to zoom to. With Shift or another button it pans.
function drag(first) {
  const [start, target] = [locate(first), $("#picture")];
  if (!start) return;
  const isPan = first.shiftKey || first.button !== 0;
  let [last, hasMoved] = [first, false];
  const marked = (event) => [start.x, locate(event, start.number)?.x].sort((a, b) => a - b);
  target.setPointerCapture(first.pointerId);
  target.onpointermove = (event) => {
    hasMoved ||= Math.abs(event.clientX - first.clientX) > 3;
    if (!hasMoved || !figures[start.number]) return;
    const [left, , right] = figures[start.number].area;
    if (isPan) pan((last.clientX - event.clientX) / (right - left), start.number);
    else overlay($("#band"), start.number, ...marked(event));
    last = event;
  };
  target.onpointerup = target.onpointercancel = (event) => {
    target.onpointermove = target.onpointerup = target.onpointercancel = null;
    $("#band").hidden = true;
    if (isPan || event.type === "pointercancel" || !figures[start.number]) return;
    if (hasMoved) showPart(start.number, marked(event));
    else if (start.isInside) target.dispatchEvent(new CustomEvent("pick", { detail: start }));
  };
}

$("#picture").addEventListener("wheel", turnWheel, { passive: false });
$("#picture").onpointerdown = drag;
$("#picture").ondblclick = showWhole;
$("#picture").oncontextmenu = (event) => event.preventDefault();
