// The dialog for saving. Each file is a link, so the browser streams it to disk.

import { figures, pictureSize } from "./picture.js";
import { $, address, ask, element, oneAtATime } from "./tools.js";
import { parameters, view } from "./view.js";

const PICTURES = [{ name: "png", title: "Picture (PNG)" }, { name: "svg", title: "Picture (SVG)" }];

export function offerFormats(formats) {
  $("#format").append(...[...formats, ...PICTURES].map(({ name, title }) => new Option(title, name)));
}

export function openSaving() {
  if (!figures.length) return;
  $("#saving").showModal();
  preview();
}

const preview = oneAtATime(async (isStale) => {
  const format = $("#format").value;
  const request = [...parameters(), ["to", format]];
  if (PICTURES.some(({ name }) => name === format)) {
    const link = () => address("image", [...request, ...pictureSize()]);
    return show({ summary: "as it is on the screen", files: [`${$("h1").textContent}.${format}`] }, link);
  }
  // A range is of one axis: the one that was zoomed last.
  const zoomed = figures[view.figure]?.part ? view.figure : figures.findIndex((figure) => figure.part);
  if (zoomed >= 0) request.push(["figure", zoomed]);
  show({ summary: "…" });
  const answer = await ask("preview", request);
  if (!isStale()) show(answer, (part) => address("save", [...request, ["part", part]]));
});

function show({ summary = "", files = [], warnings = [], command, error }, link) {
  $("#summary").textContent = summary;
  $("#losses").replaceChildren(...warnings.map((text) => element("li", {}, text)));
  if (error) $("#losses").append(element("li", { className: "bad" }, error));
  $("#same").hidden = $("#copy").hidden = !command;
  $("#command").textContent = command ?? "";
  const download = (name, part) => element("a", { href: link(part), download: name }, `Download ${name}`);
  $("#downloads").replaceChildren(...files.map(download));
}

$("#format").onchange = preview;
$("#copy").onclick = () => navigator.clipboard.writeText($("#command").textContent);
