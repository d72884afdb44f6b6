// The verdict of a view, and the notes and tables that come with it.

import { card, el, fill } from "./dom.js";
import { capitalised, counted, prose } from "./words.js";

/** @import { Message } from "./api.js" */
/** @import { Child } from "./dom.js" */

/** @type {Record<string, string>} A verdict that is not listed is a no. */
const TONES = {
  equivalent: "good",
  permitted: "good",
  "no violation": "good",
  narrower: "warn",
  wider: "warn",
  incomparable: "warn",
  undecided: "warn",
  incomplete: "warn",
  unknown: "plain",
  compiled: "plain",
  "working…": "plain",
};
/** The most rows in a table or a list. */
const MOST_ROWS = 200;

/**
 * @param {HTMLElement} banner
 * @param {string} verdict
 * @param {string} meaning
 * @param {{unread?: Message[]}} answer
 */
export function announce(banner, verdict, meaning, { unread = [] } = {}) {
  const caution = `Not read, and so taken to limit nothing: ${counted(unread.length, "statement")}.`;
  banner.className = `verdict ${TONES[verdict] ?? "bad"}`;
  fill(
    banner,
    el("strong", {}, capitalised(verdict)),
    " ",
    prose(meaning),
    unread.length > 0 && el("p", {}, caution),
  );
}

/** @param {Message} message */
export function advised({ message, help }) {
  return help ? `${message}; ${help}` : message;
}

/** @param {string[]} items */
export function bullets(items) {
  const shown = items.slice(0, MOST_ROWS).map((item) => el("li", {}, prose(item)));
  const more = items.length > MOST_ROWS && el("li", {}, `and ${items.length - MOST_ROWS} more`);
  return items.length > 0 && el("ul", { class: "notes" }, shown, more);
}

/**
 * A box for each list that has something in it.
 * @param {Record<string, string[] | undefined>} lists
 */
export function notes(lists) {
  const boxes = Object.entries(lists).flatMap(([title, items = []]) =>
    items.length > 0 ? card("", title, "", bullets(items)) : [],
  );
  return boxes.length > 0 && el("div", { class: "columns" }, boxes);
}

/**
 * @template Item
 * @param {string[]} headings
 * @param {Item[]} items
 * @param {number} total How many there are, listed or not.
 * @param {(item: Item) => (Child | Child[])[]} cells
 */
export function table(headings, items, total, cells) {
  const rows = items.slice(0, MOST_ROWS).map((item) => {
    const row = cells(item).map((cell) => el("td", {}, cell));
    return el("tr", {}, row);
  });
  const head = headings.map((heading) => el("th", { scope: "col" }, heading));
  return [
    el("table", {}, el("thead", {}, el("tr", {}, head)), el("tbody", {}, rows)),
    total > rows.length && el("p", { class: "soft" }, `and ${total - rows.length} more`),
  ];
}

/**
 * @param {string} tone
 * @param {string} text
 */
export function chip(tone, text) {
  return el("span", { class: `chip ${tone}` }, text);
}
