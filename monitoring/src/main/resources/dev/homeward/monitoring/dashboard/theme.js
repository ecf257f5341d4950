/** The style sheet's colours, for what is painted on a canvas. */

const style = getComputedStyle(document.documentElement);

export const CANVAS_FONT = `11px ${getComputedStyle(document.body).fontFamily}`;

/** @param {string} name a custom property, without its dashes */
export function colour(name) {
  return style.getPropertyValue(`--${name}`).trim();
}

/** @param {() => void} listener */
export function onThemeChange(listener) {
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", listener);
}
