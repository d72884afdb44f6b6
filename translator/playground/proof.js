// The proof in words, with the downloads of its certificate and of the report.

import { card, el, withTools } from "./dom.js";
import { downloadButton, json } from "./files.js";
import { bullets } from "./report.js";
import { prose } from "./words.js";

/** @import { Comparison } from "./api.js" */

/** What an answer holds besides the report that the command writes. */
const BESIDES_REPORT = ["licence", "licence_base64", "proof", "explanation", "error"];

/**
 * @param {Comparison} answer
 * @param {string} name How the names of the downloads begin.
 * @param {{title: string, file: string}[]} sides The first licence, the second, and any relatives.
 */
export function proof(answer, name, sides) {
  const { explanation } = answer;
  const certificate = `${name}.proof.json`;
  const report = Object.fromEntries(Object.entries(answer).filter(([key]) => !BESIDES_REPORT.includes(key)));
  const command = ["rel", "recheck", certificate, ...sides.map(({ file }) => file)].map(shellWord).join(" ");
  /** @type {(heading: string, lines: string[]) => HTMLElement} */
  const part = (heading, lines) => el("div", {}, el("h4", {}, prose(heading)), bullets(lines));
  const parts = explanation && [
    ...[explanation.first, explanation.second].map((rules, side) =>
      part(sides[side].title, rules.length > 0 ? rules : ["It has no rule."]),
    ),
    ...[explanation.forward, explanation.backward].map(([claim = "", ...reasons]) => part(claim, reasons)),
  ];
  const box = card(
    "proof",
    parts ? "The proof in words" : "The report",
    "",
    parts && el("div", { class: "parts" }, parts),
    el(
      "p",
      { class: "soft" },
      answer.proof
        ? [
            "Anyone can confirm the certificate with ",
            el("code", {}, command),
            ". If you typed or edited a licence, use its Save button to get that file.",
          ]
        : "There is no certificate, since nothing was proved.",
    ),
  );
  return withTools(
    box,
    answer.proof && downloadButton("Download certificate", certificate, () => json(answer.proof)),
    downloadButton("Download report", `${name}.report.json`, () => json(report)),
  );
}

/**
 * A file's name may come from a stranger's link, and the command is there to be pasted.
 * @param {string} word
 */
function shellWord(word) {
  const path = word.replace(/^-/, "./-");
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}
