// Plays the sound that is shown, from the cursor if one is in sight.

import { figures, overlay, shownPart } from "./picture.js";
import { $, address } from "./tools.js";
import { parameters, view } from "./view.js";

// The browser holds all that it plays in memory.
const MOST_SECONDS = 600;

// The sound that is playing, or being fetched.
let playing = null;

export function stopSound() {
  playing?.pause();
  if (playing?.src) URL.revokeObjectURL(playing.src);
  playing = null;
  $("#play").textContent = "Play";
  $("#playhead").hidden = true;
}

export async function toggleSound() {
  const number = figures.findIndex((figure) => figure.isSound);
  if (playing || number < 0) return stopSound();
  const [low, high] = shownPart(figures[number]);
  const from = view.cursors.find((x) => x >= low && x < high) ?? low;
  const window = [figures[number].axis, from, Math.min(high, from + MOST_SECONDS)].join("~");
  const audio = (playing = new Audio());
  $("#play").textContent = "Stop";
  try {
    const response = await fetch(address("save", [...parameters([window]), ["figure", number], ["to", "wav"]]));
    if (!response.ok) throw new Error(await response.text());
    const wav = new Blob([await response.blob()], { type: "audio/wav" });
    if (playing !== audio) return;
    Object.assign(audio, { src: URL.createObjectURL(wav), onended: stopSound });
    await audio.play();
  } catch (error) {
    if (playing !== audio) return;
    dispatchEvent(new CustomEvent("warning", { detail: `the sound does not play: ${error.message}` }));
    return stopSound();
  }
  while (playing === audio) {
    overlay($("#playhead"), number, from + audio.currentTime);
    await new Promise(requestAnimationFrame);
  }
}
