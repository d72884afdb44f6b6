// The view that compares two licences.

import { updater } from "./api.js";
import { byId, el, fill, offerExamples } from "./dom.js";
import { Editor } from "./editor.js";
import { COMPARISONS } from "./examples.js";
import { picture } from "./picture.js";
import { annotate, announce, announceError, notes } from "./report.js";
import { findParting, timeline } from "./witness.js";

/** @import { Ask, History, Message } from "./api.js" */

/** @type {Record<string, string>} */
const MEANINGS = {
  equivalent: "The two are proved to allow exactly the same histories.",
  narrower: "The second allows less than the first.",
  wider: "The second allows more than the first.",
  incomparable: "Each allows something that the other does not.",
  unknown: "Neither a proof nor a witness was found within the limits.",
};

const banner = byId("compare-verdict", HTMLElement);
const results = byId("compare-results", HTMLElement);

export function start() {
  const refresh = updater([banner, results], (ask) => update(ask, editors), fail);
  const editors = ["First", "Second"].map((name) => new Editor(name, refresh));
  fill(
    byId("compare-editors", HTMLElement),
    editors.map(({ element }) => element),
  );

  /** @param {Message} error */
  function fail(error) {
    announceError(banner, editors, error);
    fill(results);
  }

  offerExamples("compare-example", COMPARISONS, ({ licences }) => {
    editors.forEach((editor, index) => editor.show(licences[index]));
    refresh();
  });
}

/**
 * @param {Ask} ask
 * @param {Editor[]} editors
 */
async function update(ask, editors) {
  const [first, second] = editors;
  const comparison = await ask("compare", { first: first.licence, second: second.licence });
  /** @type {(history: History | null, allowing: Editor, refusing: Editor) => Promise<HTMLElement | null>} */
  const witness = async (history, allowing, refusing) =>
    history && timeline(await findParting(ask, history, refusing.licence), allowing.name, refusing.name);
  const [witnesses, descriptions] = await Promise.all([
    Promise.all([
      witness(comparison.only_first, first, second),
      witness(comparison.only_second, second, first),
    ]),
    Promise.all(editors.map(({ licence }) => ask("show", { licence }))),
  ]);

  announce(banner, comparison.verdict, MEANINGS[comparison.verdict]);
  editors.forEach((editor, index) => editor.describe(descriptions[index]));
  const pictures = editors.map(({ name }, index) =>
    picture(`What the ${name.toLowerCase()} means`, descriptions[index]),
  );
  const warnings = annotate(editors, [], comparison.warnings);
  const lists = notes({
    Remarks: comparison.remarks,
    Warnings: warnings,
    Assumptions: comparison.assumptions,
  });
  fill(results, witnesses, el("div", { class: "columns" }, pictures), lists);
}
