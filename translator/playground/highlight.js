// Colours XML, JSON, Turtle and YAML just enough to guide the eye.

import { el } from "./dom.js";

/** The most characters that are coloured. A longer text is shown plain. */
const LONGEST = 100_000;

const TOKEN = new RegExp(
  [
    /(?<comment><!--[^]*?(?:-->|$)|(?<![^\s])# [^\n]*)/,
    /(?<key>"[^"\n]*"(?=:)|<[^\s<>]+>?|(?<=["\s])[/?]?>)/,
    /(?<string>"(?:[^"\\\n]|\\.)*"?)/,
  ]
    .map((part) => part.source)
    .join("|"),
  "g",
);

/**
 * The text, character for character, with its tokens in spans.
 * @param {string} text
 */
export function highlight(text) {
  const coloured = new DocumentFragment();
  let end = 0;
  for (const token of text.length > LONGEST ? [] : text.matchAll(TOKEN)) {
    const span = el("span", {
      class: Object.entries(token.groups ?? {}).find(([, found]) => found)?.[0] ?? "",
    });
    span.textContent = token[0];
    coloured.append(text.slice(end, token.index), span);
    end = token.index + token[0].length;
  }
  coloured.append(text.slice(end));
  return coloured;
}
