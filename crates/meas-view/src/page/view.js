// What is shown. It lives in the address, so reloading keeps it and the browser's Back undoes.

export const view = {
  // For each file's number, the set of its ticked channels' positions. An empty set stands for
  // those that a plot would show, and `null` for that choice among all files.
  chosen: null,
  // The parts of the axes that are zoomed to, as the server spells them.
  windows: [],
  // The figure that the keys act on, and where its cursors are set.
  figure: 0,
  cursors: [],
  // "curves" or "report", if the user has said.
  tab: "",
};

// Changes that follow each other this closely, in milliseconds, are one step of the way back.
const ONE_STEP = 500;
let lastStep = -Infinity;
let timer;

// "0-2.5" for 0, 1, 2 and 5.
function spell(positions) {
  const runs = [];
  for (const position of [...positions].sort((a, b) => a - b)) {
    if (runs.at(-1)?.[1] === position - 1) runs.at(-1)[1] = position;
    else runs.push([position, position]);
  }
  return runs.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(".");
}

function unspell(text) {
  const runs = text.split(".").filter(Boolean).map((run) => run.split("-").map(Number));
  const expand = ([first, last = first]) =>
    Array.from({ length: Math.min(last - first + 1, 1e6) }, (_, index) => first + index);
  return new Set(runs.flatMap(expand));
}

// The channels and the windows, as the parameters of a request.
export function parameters(windows = view.windows) {
  const chosen = [...(view.chosen ?? [])].map(([file, positions]) => ["c", `${file}:${spell(positions)}`]);
  return [...chosen, ...windows.map((window) => ["x", window])];
}

function writeAddress() {
  const all = [...parameters(), ...view.cursors.map((x) => ["at", x])];
  if (view.chosen?.size === 0) all.push(["none", 1]);
  if (view.figure) all.push(["figure", view.figure]);
  if (view.tab) all.push(["tab", view.tab]);
  history.replaceState(history.state, "", `#${new URLSearchParams(all)}`);
  timer = undefined;
}

export function readAddress() {
  clearTimeout(timer);
  [timer, lastStep] = [undefined, -Infinity];
  const given = new URLSearchParams(location.hash.slice(1));
  const chosen = given.getAll("c").map((text) => text.split(":"));
  view.chosen = new Map(chosen.map(([file, text = ""]) => [Number(file), unspell(text)]));
  if (!chosen.length && !given.has("none")) view.chosen = null;
  view.windows = given.getAll("x");
  view.figure = Number(given.get("figure"));
  view.cursors = given.getAll("at").slice(0, 2).map(Number);
  view.tab = given.get("tab") ?? "";
  dispatchEvent(new Event("viewchange"));
}

// Notes the view in the address. Browsers refuse that if it comes with every turn of the wheel.
export function remember() {
  if (timer !== undefined) return;
  writeAddress();
  timer = setTimeout(writeAddress, 300);
}

// Changes the view, as a step that can be undone. Gradual changes may share a step.
export function change(changes, isGradual = false) {
  if (!isGradual || performance.now() - lastStep > ONE_STEP) {
    clearTimeout(timer);
    writeAddress();
    history.pushState({ canGoBack: true }, "");
  }
  lastStep = isGradual ? performance.now() : -Infinity;
  Object.assign(view, changes);
  remember();
  dispatchEvent(new Event("viewchange"));
}

// Shows only these channels of one file.
export function showOnly(file, positions = [], windows = []) {
  const tab = positions.length ? "curves" : "";
  change({ chosen: new Map([[file, new Set(positions)]]), windows, figure: 0, cursors: [], tab });
}

export function goBack() {
  if (history.state?.canGoBack) history.back();
}
