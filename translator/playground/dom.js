// Builds elements. Strings only ever become text nodes, so nothing from a licence can become markup.

/** @typedef {Node | string | false | null | undefined} Child */

/** Controls, and the marks that reorder bidirectional text. */
const INVISIBLE = /[\p{Cc}\p{Bidi_Control}]/gu;

/**
 * Spells out the characters that could hide or reorder text.
 * @param {string} text
 */
function visible(text) {
  return text.replace(INVISIBLE, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/**
 * Replaces the content of an element.
 * @param {Element} parent
 * @param {...(Child | Child[])} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren();
  for (const child of children.flat()) {
    if (child) parent.append(typeof child === "string" ? visible(child) : child);
  }
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes A name that begins with `--` is a CSS variable.
 * @param {...(Child | Child[])} children
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("--")) element.style.setProperty(name, String(value));
    else element.setAttribute(name, String(value));
  }
  fill(element, ...children);
  return element;
}

/**
 * An element of the page.
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
export function byId(id, kind) {
  const element = document.getElementById(id);
  if (element instanceof kind) return element;
  throw new Error(`the page lacks #${id}`);
}

/**
 * @param {string} label
 * @param {() => void} action
 */
export function quietButton(label, action) {
  const button = el("button", { type: "button", class: "quiet" }, label);
  button.addEventListener("click", action);
  return button;
}

/**
 * A titled box.
 * @param {string} kind
 * @param {string} title
 * @param {string} subtitle
 * @param {...(Child | Child[])} children
 */
export function card(kind, title, subtitle, ...children) {
  const header = el("header", {}, el("h3", {}, title), el("small", {}, subtitle));
  return el("section", { class: `card ${kind}` }, header, ...children);
}

/**
 * Puts buttons into the header of a box.
 * @param {HTMLElement} box
 * @param {...Child} buttons
 */
export function withTools(box, ...buttons) {
  box.firstElementChild?.append(el("div", { class: "tools" }, buttons));
  return box;
}

/**
 * Tells the view that the user has changed this part of its input.
 * @param {Element} element
 * @param {string} [displaced] Text that the change took away, and that Undo cannot bring back.
 */
export function edited(element, displaced) {
  element.dispatchEvent(new CustomEvent("edit", { bubbles: true, detail: displaced }));
}

/**
 * Says something that is about the page, not about a licence. With no words, it takes that away.
 * @param {string} [tone]
 * @param {...Child} words
 */
export function notify(tone, ...words) {
  const notice = byId("notice", HTMLElement);
  notice.className = tone ? `verdict ${tone}` : "";
  fill(notice, tone && [el("p", {}, words), quietButton("Dismiss", () => notify())]);
}
