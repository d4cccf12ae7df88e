// Keeps the page in step with the view, and ties the buttons and keys to what they do.

import { addCursorInTheMiddle, refreshCursors, removeCursors, stepCursor } from "./cursors.js";
import { files, load, refreshList } from "./list.js";
import { figures, pan, pictureSize, showPicture, showWhole, zoom } from "./picture.js";
import { offerFormats, openSaving } from "./save.js";
import { stopSound, toggleSound } from "./sound.js";
import { $, address, ask, counted, element, oneAtATime } from "./tools.js";
import { change, goBack, parameters, readAddress, remember, view } from "./view.js";

const inputs = await ask("files");
// The numbers of the files in the picture, and the warnings about that picture.
let [shownFiles, pictureWarnings] = [[], []];

const draw = oneAtATime(async (isStale) => {
  $("main").classList.add("busy");
  const asked = view.chosen;
  let answer = {};
  if (asked?.size > inputs.mostAtOnce) answer = { error: `Tick channels of at most ${inputs.mostAtOnce} files.` };
  else if (asked?.size !== 0) answer = await ask("picture", [...parameters(), ...pictureSize()]);
  if (view.chosen !== asked) return;
  if (answer.chosen?.length) view.chosen = new Map(answer.chosen.map(([file, own]) => [file, new Set(own)]));

  // A cursor counts from its axis' zero, which other channels may not have.
  const [before, after] = [figures, answer.figures].map((all) => all?.[view.figure]?.axis);
  if (before && before !== after) view.cursors = [];
  if (!after) view.figure = 0;
  showPicture(answer, isStale());
  remember();
  refreshCursors();

  const earlierFiles = shownFiles.join();
  shownFiles = [...(view.chosen?.keys() ?? [0])].filter((number) => files[number]);
  await Promise.all(shownFiles.map(load));
  if (shownFiles.join() !== earlierFiles) stopSound();
  if (!earlierFiles && shownFiles.length === 1) files[shownFiles[0]].isOpen = true;
  pictureWarnings = answer.warnings ?? [];
  showFrame(answer.error ?? files[shownFiles[0]]?.error);
  showWarnings();
  refreshList();
  $("main").classList.toggle("busy", isStale());
});

// All that is around the picture, or in its place.
function showFrame(error) {
  const only = shownFiles.length === 1 ? files[shownFiles[0]] : null;
  const hasReport = Boolean(only && !only.error);
  const showsReport = hasReport && (view.tab ? view.tab === "report" : only.opensOnReport);
  document.title = $("h1").textContent = only?.name ?? (shownFiles.length ? counted(shownFiles.length, "file") : "meas");

  $("#message").hidden = showsReport || figures.length > 0;
  $("#message").textContent = error ?? (shownFiles.length ? "There are no values to draw." : "Tick a channel to draw it.");
  $("#message").className = error ? "bad" : "";
  const report = showsReport && address("report", { file: shownFiles[0] });
  // A new frame, since a change of address in the old one would be a step in the history.
  if (report && $("#report").getAttribute("src") !== report) {
    $("#report").replaceWith(Object.assign($("#report").cloneNode(), { src: report }));
  }
  $("#report").hidden = !showsReport;

  $("#tab-curves").ariaPressed = !showsReport;
  $("#tab-report").ariaPressed = showsReport;
  $("#tab-report").disabled = !hasReport;
  $("#back").disabled = !history.state?.canGoBack;
  $("#whole").disabled = $("#zoom-out").disabled = showsReport || !figures.some((figure) => figure.part);
  $("#zoom-in").disabled = showsReport || !figures.length;
  $("#save").disabled = !figures.length;
  $("#play").hidden = !figures.some((figure) => figure.isSound);
}

function showWarnings() {
  const ofFile = ({ name, warnings = [] }) => warnings.map((text) => (shownFiles.length > 1 ? `${name}: ${text}` : text));
  const errors = files.filter((file, number) => file.error && !shownFiles.includes(number)).map((file) => file.error);
  const all = [...pictureWarnings, ...shownFiles.flatMap((number) => ofFile(files[number])), ...errors, ...inputs.warnings];
  $("#warnings").hidden = !all.length;
  $("#warnings summary").textContent = counted(all.length, "warning");
  $("#warnings ul").replaceChildren(...all.map((text) => element("li", {}, text)));
}

const KEYS = {
  "+": () => zoom(0.5),
  "=": () => zoom(0.5),
  "-": () => zoom(2),
  ArrowLeft: () => pan(-0.2),
  ArrowRight: () => pan(0.2),
  0: showWhole,
  Home: showWhole,
  Backspace: goBack,
  c: addCursorInTheMiddle,
  ",": () => stepCursor(0),
  ".": () => stepCursor(1),
  Escape: removeCursors,
  " ": toggleSound,
  s: openSaving,
  "/": () => $("#filter").focus(),
  "?": () => $("#keys").showModal(),
};

function pressKey(event) {
  const action = KEYS[event.key.length === 1 ? event.key.toLowerCase() : event.key];
  const isForAnother = $("dialog[open]") || event.target.matches(event.key === " " ? "input, button, summary" : "#filter");
  if (!action || isForAnother || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}

async function start() {
  inputs.names.forEach((name) => files.push({ name }));
  offerFormats(inputs.formats);
  refreshList();

  const buttons = { back: "Backspace", whole: "0", "zoom-in": "+", "zoom-out": "-", play: " ", save: "s", help: "?" };
  for (const [id, key] of Object.entries(buttons)) $(`#${id}`).onclick = () => KEYS[key]();
  for (const tab of ["curves", "report"]) $(`#tab-${tab}`).onclick = () => change({ tab });
  for (const button of document.querySelectorAll(".close")) button.onclick = () => button.closest("dialog").close();
  addEventListener("keydown", pressKey);
  addEventListener("popstate", readAddress);
  addEventListener("viewchange", draw);
  addEventListener("fileloaded", refreshList);
  addEventListener("fileloaded", showWarnings);
  addEventListener("warning", ({ detail }) => {
    pictureWarnings.push(detail);
    showWarnings();
  });
  readAddress();
  // It also calls at once, which is no change of size.
  let size = pictureSize().join();
  new ResizeObserver(() => {
    if (size !== pictureSize().join()) draw();
    size = pictureSize().join();
  }).observe($("#scroller"));
  // One after the other, so that the picture need not wait. The filter then finds their channels.
  if (inputs.areFew) for (const number of files.keys()) await load(number);
}

if (inputs.error) $("#message").textContent = inputs.error;
else start();
