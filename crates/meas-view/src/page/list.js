// The list of files, groups and channels, and that of events.

import { $, ask, counted, element } from "./tools.js";
import { change, showOnly, view } from "./view.js";

const ROW_HEIGHT = 24;
// A file with more channels than this opens with its groups folded.
const FEW_CHANNELS = 40;

// Each has a `name`, and once it is loaded what the server says of its channels, or an `error`.
export const files = [];
// Every row that the filter and the folds leave. Only those in sight become elements.
let rows = [];

export function load(number) {
  const file = files[number];
  return (file.loading ??= (async () => {
    Object.assign(file, await ask("channels", { file: number }));
    file.sections = sections(file);
    dispatchEvent(new Event("fileloaded"));
    if (!file.error) loadEvents(file, number);
  })());
}

// The positions of a file's channels, by group. Those of no group come first.
function sections({ groups = [], channels = [] }) {
  const isOpen = channels.length <= FEW_CHANNELS || groups.length === 1;
  const all = [{ isOpen: true }, ...groups.map((group) => ({ group, isOpen }))];
  all.forEach((section) => (section.positions = []));
  channels.forEach((channel, position) => all[(channel.group ?? -1) + 1].positions.push(position));
  // A meter may give a hundred groups one name and one start. Their first channels differ.
  const alike = Map.groupBy(all.slice(1), ({ group }) => `${group.name} ${group.start}`);
  for (const some of alike.values()) {
    for (const one of some) one.note = some.length > 1 ? channels[one.positions[0]]?.name : one.group.start?.slice(0, 16);
  }
  return all;
}

export function refreshList() {
  const words = $("#filter").value.toLowerCase().split(/\s+/).filter(Boolean);
  const fits = (...texts) => words.every((word) => texts.join(" ").toLowerCase().includes(word));
  // With one file, a word of its name would fit every channel.
  const nameOf = (file) => (files.length > 1 ? file.name : "");
  rows = files.flatMap((file, number) => {
    const [below, found] = [[], []];
    for (const section of file.sections ?? []) {
      const positions = section.positions.filter((position) => {
        const { name, unit } = file.channels[position];
        return fits(nameOf(file), section.group?.name, name, unit);
      });
      if (section.group && positions.length) below.push({ number, depth: 1, section, positions });
      for (const position of positions) {
        found.push(position);
        if (!section.isOpen && !words.length) continue;
        below.push({ number, depth: section.group ? 2 : 1, channel: file.channels[position], positions: [position] });
      }
    }
    if (!found.length && !fits(file.name)) return [];
    return [{ number, depth: 0, positions: found }, ...(file.isOpen || words.length ? below : [])];
  });
  showRows();
}

function showRows() {
  const first = Math.min(Math.floor($("#list").scrollTop / ROW_HEIGHT), rows.length);
  const inSight = rows.slice(first, first + innerHeight / ROW_HEIGHT + 2);
  const focused = $("#rows").contains(document.activeElement) && document.activeElement.id;
  $("#rows").replaceChildren(...inSight.map((row, index) => rowElement(row, first + index)));
  $("#rows").style.paddingTop = `${first * ROW_HEIGHT}px`;
  $("#rows").style.height = `${rows.length * ROW_HEIGHT}px`;
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

function rowElement(row, index) {
  const { number, depth, section, channel, positions } = row;
  const file = files[number];
  const ticked = positions.filter((position) => view.chosen?.get(number)?.has(position)).length;
  const name = channel ? channel.name || "(no name)" : (section?.group ?? file).name;
  const box = element("input", {
    type: "checkbox",
    id: `tick-${index}`,
    ariaLabel: name,
    checked: ticked > 0 && ticked === positions.length,
    indeterminate: ticked > 0 && ticked < positions.length,
    disabled: Boolean(file.error) || channel?.length === 0,
    onchange: () => tick([row], ticked === 0),
  });
  const note = (text) => element("span", { className: "note" }, text ?? "");

  let made;
  if (channel) {
    const title = [name, channel.comment, counted(channel.length, "value")].filter(Boolean).join("\n");
    made = element("label", { className: channel.length ? "row" : "row empty", title }, box);
    made.append(element("span", { className: "name" }, name), note(channel.unit));
  } else {
    const folder = section ?? file;
    const fold = (isOpen) => {
      folder.isOpen = isOpen;
      load(number).then(refreshList);
    };
    const show = () => {
      fold(true);
      showOnly(number, section ? positions : []);
    };
    made = element(
      "div",
      { className: `row ${section ? "group" : "file"} ${file.error ? "bad" : ""}` },
      element("button", { className: "fold", id: `fold-${index}`, ariaLabel: "Fold", ariaExpanded: Boolean(folder.isOpen), onclick: () => fold(!folder.isOpen) }),
      box,
      element("button", { className: "name", id: `show-${index}`, onclick: show }, name),
      note(section ? section.note : file.error ? "error" : file.format),
    );
    made.title = file.error ?? [name, section?.group.start, "Click to show only this"].filter(Boolean).join("\n");
  }
  made.style.paddingLeft = `${4 + 14 * depth + (channel ? 21 : 0)}px`;
  return made;
}

function tick(some, isTicked) {
  const chosen = new Map([...(view.chosen ?? [])].map(([file, own]) => [file, new Set(own)]));
  for (const { number, depth, positions } of some) {
    const own = chosen.get(number) ?? new Set();
    // Of a whole file, the server picks what a plot would show.
    const isWhole = isTicked && depth === 0 && !$("#filter").value && some.length === 1;
    if (!isWhole) positions.forEach((position) => (isTicked ? own.add(position) : own.delete(position)));
    if (own.size || isWhole) chosen.set(number, own);
    else chosen.delete(number);
  }
  change({ chosen, tab: "curves" });
}

async function loadEvents(file, number) {
  const { events = [], warnings = [], error } = await ask("events", { file: number });
  file.warnings.push(...warnings, ...(error ? [error] : []));
  file.events = events.map(({ when, what, channels, window }) => {
    const where = element("small", {}, files.length > 1 ? `${when}, ${file.name}` : when);
    const button = element("button", {}, what, where);
    button.onclick = () => {
      $("#events [aria-current]")?.removeAttribute("aria-current");
      button.ariaCurrent = true;
      showOnly(number, channels, window ? [window] : []);
    };
    return button;
  });
  const all = files.flatMap((one) => one.events ?? []);
  $("#events").hidden = !all.length;
  $("#events h2").textContent = counted(all.length, "event");
  $("#events div").replaceChildren(...all);
  if (warnings.length || error) dispatchEvent(new Event("fileloaded"));
}

$("#list").onscroll = showRows;
$("#filter").oninput = () => {
  $("#list").scrollTop = 0;
  refreshList();
};
$("#tick-all").onclick = () => tick(rows, true);
$("#tick-none").onclick = () => change({ chosen: new Map(), windows: [], cursors: [], tab: "curves" });
