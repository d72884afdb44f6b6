// The view that compares two licences, and finds what both allow.

import { Fault, LANGUAGES, attempt } from "./api.js";
import { contrast } from "./contrast.js";
import { byId, card, el, fill, withTools } from "./dom.js";
import { Editors } from "./editors.js";
import { COMPARISONS } from "./examples.js";
import { downloadButton, fromBase64, outputName, stem } from "./files.js";
import { inspect } from "./inspect.js";
import { LANGUAGE_TITLES, SYNTAXES } from "./options.js";
import { proof } from "./proof.js";
import { advised, announce, bullets, notes } from "./report.js";
import { View } from "./view.js";
import { findParting, timeline } from "./witness.js";
import { capitalised, durations, prose } from "./words.js";

/** @import { History, Intersection } from "./api.js" */
/** @import { Group } from "./options.js" */
/** @import { Run } from "./view.js" */

/** @type {Record<string, string>} */
const MEANINGS = {
  equivalent: "The two are proved to allow exactly the same histories.",
  narrower: "The second allows less than the first.",
  wider: "The second allows more than the first.",
  incomparable: "Each allows something that the other does not.",
  unknown: "Neither a proof nor a witness was found within the limits.",
};
/** @type {Record<string, string>} */
const OVERLAPS = {
  disjoint: "It is proved that they have no use in common.",
  unknown: "Whether they have a use in common was not decided within the limits.",
};

/** @type {Group} */
// prettier-ignore
const BOTH = { title: "What both allow", options: [
  { name: "to", label: "Write it as a licence", choices: { "": "No", ...LANGUAGE_TITLES } },
  { name: "syntax", label: "Syntax", choices: { "": "The usual one", ...SYNTAXES } },
  { name: "allow", label: "If it cannot be exact", choices: { "": "Refuse", narrower: "Grant no more (narrower)" } },
  { name: "portable", label: "No extension terms", kind: "tick" },
]};

const sides = [Editors.one("first", "First"), Editors.one("second", "Second")];

export function start() {
  byId("compare-editors", HTMLElement).append(...sides.map(({ element }) => element));
  return new View("compare", {
    controls: sides,
    groups: [BOTH],
    examples: COMPARISONS,
    arrange: () => ["compare", "intersect"],
    update,
  });
}

/** @param {Run} run */
async function update(run) {
  const editors = sides.map(({ editor }) => editor);
  const [first, second] = editors;
  const held = await inspect(run, editors, "apart");
  const fields = { first: first.licence, second: second.licence };
  const writing = run.view.options.given(BOTH);
  const [comparison, intersection] = await Promise.all([
    run.ask("compare", { ...fields, proof: true, explain: true }),
    attempt(run.ask("intersect", { ...fields, ...(writing.to ? writing : {}) })),
  ]);
  /** @type {(history: History | null, allowing: number) => Promise<HTMLElement | null>} */
  const witness = async (history, allowing) => {
    const [{ licence, label }, [{ policy }]] = [editors[1 - allowing], held[1 - allowing]];
    /** @type {Run["ask"]} */
    const ask = (operation, fields) => run.ask(operation, { ...fields, ...(policy && { policy }) });
    return history && timeline(await findParting(ask, history, licence), editors[allowing].label, label);
  };
  const witnesses = await Promise.all([
    witness(comparison.only_first, 0),
    witness(comparison.only_second, 1),
  ]);

  announce(run.view.banner, comparison.verdict, MEANINGS[comparison.verdict], comparison);
  const name = editors.map(({ fileName }) => stem(fileName)).join("-");
  const files = editors.map(({ label, fileName }) => ({
    title: `The ${label.toLowerCase()}`,
    file: fileName,
  }));
  fill(
    run.view.results,
    contrast(held.flat(), comparison.differences ?? []),
    el("div", { class: "columns" }, witnesses, common(intersection, name, writing)),
    proof(comparison, name, files),
    notes({
      Remarks: comparison.remarks,
      Warnings: run.warn(comparison.warnings),
      Facts: comparison.facts,
      Assumptions: comparison.assumptions,
    }),
  );
}

/**
 * @param {Intersection | Fault} intersection
 * @param {string} name How the name of its download begins.
 * @param {Record<string, unknown>} writing How it was to be written.
 */
function common(intersection, name, { to, syntax }) {
  const say = (/** @type {string} */ words) => el("p", {}, prose(capitalised(words)));
  if (intersection instanceof Fault)
    return card("common", BOTH.title, "", say(advised(intersection.details)));
  const { verdict, rights = [], duties = [], exclusions = [], remarks = [], refusal } = intersection;
  const lines = [
    ...rights.map(durations),
    ...duties.map((duty) => `with the duty \`${duty}\``),
    ...exclusions.map(({ message }) => message),
    ...remarks,
  ];
  const box = card(
    "common",
    BOTH.title,
    "",
    verdict in OVERLAPS && say(OVERLAPS[verdict]),
    bullets(lines),
    refusal && say(`it cannot be written as a licence: ${advised(refusal)}`),
  );
  const language = LANGUAGES.find(({ name }) => name === to);
  const { licence, licence_base64, report } = intersection;
  const content = licence_base64 ? fromBase64(licence_base64) : licence;
  if (!language || !content) return box;
  const file = outputName(`${name}.both`, language.name, String(syntax ?? language.syntaxes[0]));
  return withTools(
    box,
    downloadButton(`Download as ${language.title} (${report?.verdict})`, file, () => content),
  );
}
