// What every part of the page uses.

export const $ = (selector) => document.querySelector(selector);

// Strings among the children become text, so nothing from a file is ever read as markup.
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function address(route, parameters) {
  return `${route}?${new URLSearchParams(parameters)}`;
}

// The server's answer, or else `{ error }`.
export async function ask(route, parameters = []) {
  try {
    const response = await fetch(address(route, parameters));
    return response.ok ? await response.json() : { error: await response.text() };
  } catch {
    return { error: "meas does not answer. If it has been stopped, start it again." };
  }
}

// Runs `work` once at a time. Calls that come meanwhile become one more run, and tell the present
// one that it is stale.
export function oneAtATime(work) {
  let [isRunning, isStale] = [false, false];
  return async () => {
    isStale = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isStale) {
        isStale = false;
        await work(() => isStale);
      }
    } finally {
      isRunning = false;
    }
  };
}

export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
