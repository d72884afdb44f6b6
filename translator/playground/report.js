// The verdict of a view, and the notes that come with it.

import { card, el, fill } from "./dom.js";
import { advice, prose } from "./words.js";

/** @import { Message } from "./api.js" */
/** @import { Editor } from "./editor.js" */

/** @type {Record<string, string>} */
const TONES = { equivalent: "good", narrower: "warn", wider: "warn", incomparable: "warn", unknown: "plain" };

/**
 * @param {HTMLElement} banner
 * @param {string} verdict
 * @param {string} meaning
 */
export function announce(banner, verdict, meaning) {
  banner.className = `verdict ${TONES[verdict] ?? "bad"}`;
  fill(banner, el("strong", {}, verdict[0].toUpperCase() + verdict.slice(1)), " ", prose(meaning));
}

/**
 * Shows why there is no answer, and where.
 * @param {HTMLElement} banner
 * @param {Editor[]} editors
 * @param {Message} error
 */
export function announceError(banner, editors, error) {
  const place = [error.file, error.line && `line ${error.line}`].filter(Boolean).join(", ");
  announce(banner, "no answer", place ? `${place}: ${error.message}` : advised(error));
  for (const editor of editors) {
    editor.describe();
    editor.annotate([error], []);
  }
}

/** @param {Message} message */
function advised({ message, help }) {
  return help ? `${message}; ${advice(help)}` : message;
}

/**
 * Shows each message in the editor that it is about, and gives the words of the other warnings.
 * @param {Editor[]} editors
 * @param {Message[]} errors
 * @param {Message[]} warnings
 */
export function annotate(editors, errors, warnings) {
  for (const editor of editors) editor.annotate(errors, warnings);
  return warnings.filter(({ file }) => !editors.some(({ name }) => name === file)).map(advised);
}

/**
 * A box for each list that has something in it.
 * @param {Record<string, string[]>} lists
 */
export function notes(lists) {
  const boxes = Object.entries(lists)
    .filter(([, items]) => items.length > 0)
    .map(([title, items]) =>
      card(
        "",
        title,
        "",
        el(
          "ul",
          { class: "notes" },
          items.map((item) => el("li", {}, prose(item))),
        ),
      ),
    );
  return boxes.length > 0 && el("div", { class: "columns" }, boxes);
}
