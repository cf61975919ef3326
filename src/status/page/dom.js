// All of the page is built with these. Strings become text nodes, never markup.

/** @typedef {Node | string | false | null} Child */

/**
 * Writes out control characters, and those that would turn the text around.
 * @param {string} text
 */
const visible = (text) =>
  text.replace(
    /[^\P{Cc}\t\n\r]|[\u202a-\u202e\u2066-\u2069]/gu,
    (each) => `<U+${each.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}>`,
  );

/**
 * @param {string} selector A tag and its classes, such as "p.quiet".
 * @param {Child[]} children
 */
export function element(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const made = document.createElement(tag);
  made.className = classes.join(" ");
  for (const child of children) {
    if (child) made.append(typeof child === "string" ? visible(child) : child);
  }
  return made;
}

/**
 * @param {HTMLElement} target
 * @param {Record<string, string>} attributes
 */
export function withAttributes(target, attributes) {
  for (const [key, value] of Object.entries(attributes)) target.setAttribute(key, value);
  return target;
}

/**
 * Where the text must wrap, it does so between its parts.
 * @param {string} text
 */
export const inParts = (text) =>
  (text.match(/[^./\\:;]+[./\\:;]*|[./\\:;]+/g) ?? []).flatMap((part) => [element("wbr"), part]);

/**
 * A name stays on one line, unless it is too long for the screen.
 * @param {string} text
 */
export const name = (text) =>
  element(text.length > 48 ? "bdi.name.long" : "bdi.name", ...inParts(text));

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * Leaves what is unchanged in place, so that a selection or a tooltip outlasts an update.
 * @param {Node} parent
 * @param {Node[]} wanted
 */
function reconcile(parent, wanted) {
  while (parent.lastChild && parent.childNodes.length > wanted.length) parent.lastChild.remove();
  wanted.forEach((node, i) => {
    const present = parent.childNodes[i];
    if (!present) parent.appendChild(node);
    else if (present.isEqualNode(node)) return;
    else if (present.cloneNode().isEqualNode(node.cloneNode())) {
      reconcile(present, [...node.childNodes]);
    } else present.replaceWith(node);
  });
}

/**
 * @param {string} id
 * @param {Child[]} children
 */
export function show(id, ...children) {
  reconcile(byId(id), [...element("div", ...children).childNodes]);
}

/**
 * @param {HTMLElement} bar
 * @param {number} fraction
 */
export function sized(bar, fraction) {
  bar.style.setProperty("--fraction", Math.min(1, fraction).toFixed(3));
  return bar;
}

/** @param {number} value */
export const number = (value) => value.toLocaleString("en");

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} value */
const padded = (value) => String(value).padStart(2, "0");

/** @param {Date} date */
export const hourAndMinute = (date) => `${padded(date.getHours())}:${padded(date.getMinutes())}`;

/**
 * In the browser's zone, and with the date unless that is today's.
 * @param {string | Date | null} time
 */
export function clockTime(time) {
  if (!time) return "";
  const date = new Date(time);
  const clock = `${hourAndMinute(date)}:${padded(date.getSeconds())}`;
  if (date.toDateString() === new Date().toDateString()) return clock;
  return `${date.getFullYear()}-${padded(date.getMonth() + 1)}-${padded(date.getDate())} ${clock}`;
}
