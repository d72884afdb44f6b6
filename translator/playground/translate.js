// The view that translates a licence and draws its meaning.

import { LANGUAGES, updater } from "./api.js";
import { byId, el, fill, offerExamples, quietButton } from "./dom.js";
import { Editor } from "./editor.js";
import { TRANSLATIONS } from "./examples.js";
import { picture } from "./picture.js";
import { annotate, announce, announceError, notes } from "./report.js";
import { atTheEnd, findParting, timeline } from "./witness.js";

/** @import { Ask, Licence, Message, Translation } from "./api.js" */

/** @type {Record<string, string>} */
const MEANINGS = {
  equivalent: "The translation is proved to allow exactly the same histories.",
  narrower: "The translation is proved to grant no more than the source.",
  wider: "The translation is proved to grant no less than the source.",
};

const to = byId("to", HTMLSelectElement);
const syntax = byId("syntax", HTMLSelectElement);
const allow = byId("allow", HTMLSelectElement);
const portable = byId("portable", HTMLInputElement);
const banner = byId("translate-verdict", HTMLElement);
const results = byId("translate-results", HTMLElement);

export function start() {
  const output = new Editor("Translation");
  const refresh = updater([banner, output.element, results], (ask) => update(ask, source, output), fail);
  const source = new Editor("Source", refresh);
  fill(byId("translate-editors", HTMLElement), source.element, output.element);

  /** @param {Message} error */
  function fail(error) {
    announceError(banner, [source], error);
    present(output, {});
    fill(results);
  }

  const listSyntaxes = () =>
    fill(
      syntax,
      LANGUAGES[to.selectedIndex].syntaxes.map((name) => el("option", {}, name)),
    );
  fill(
    to,
    LANGUAGES.map(({ name, title }) => el("option", { value: name }, title)),
  );
  to.addEventListener("change", listSyntaxes);
  byId("translate-options", HTMLElement).addEventListener("change", refresh);
  offerExamples("translate-example", TRANSLATIONS, (example) => {
    source.show(example.licence);
    [to.value, allow.value] = [example.to, ""];
    listSyntaxes();
    refresh();
  });
}

/**
 * @param {Ask} ask
 * @param {Editor} source
 * @param {Editor} output
 */
async function update(ask, source, output) {
  const { licence } = source;
  const options = {
    to: to.value,
    syntax: syntax.value,
    allow: allow.value || null,
    portable: portable.checked,
  };
  const [description, translation] = await Promise.all([
    ask("show", { licence }),
    ask("translate", { licence, ...options }),
  ]);
  const { verdict, refusal, caveats } = translation;
  const differences = await witnesses(ask, translation, licence);

  const meaning =
    refusal?.message ?? [MEANINGS[verdict], ...caveats.map((caveat) => `Caveat: ${caveat}.`)].join(" ");
  announce(banner, verdict, meaning);
  source.describe(description);
  present(output, translation);
  const warnings = annotate(
    [source],
    refusal ? [{ ...refusal, file: source.name }] : [],
    translation.warnings,
  );
  const lists = notes({
    Warnings: [...warnings, ...translation.remarks],
    Assumptions: translation.assumptions,
    "Extension terms": translation.extensions.map((term) => `\`${term}\``),
    "Left behind": translation.left_behind,
  });
  fill(results, differences, picture("What the source means", description), lists);
}

/**
 * The histories on which the translation, or after a refusal the nearest one, differs from the source.
 * @param {Ask} ask
 * @param {Translation} translation
 * @param {Licence} source
 */
async function witnesses(ask, { only_first, only_second, refusal }, source) {
  const target = refusal ? "Nearest translation" : "Translation";
  return [
    only_first && timeline(atTheEnd(only_first), source.source, target),
    only_second && timeline(await findParting(ask, only_second, source), target, source.source),
  ];
}

/**
 * Shows what was written, with the buttons that take it away.
 * @param {Editor} output
 * @param {Partial<Translation>} translation
 */
function present(output, { licence, licence_base64 }) {
  const content = licence_base64
    ? Uint8Array.from(atob(licence_base64), (byte) => byte.charCodeAt(0))
    : licence;
  output.show(licence ?? "", content ? "This syntax is binary. Download it." : "Nothing was written.");
  output.describe(content ? { language: to.value, syntax: syntax.value } : undefined);
  const copy = quietButton("Copy", async () => {
    await navigator.clipboard.writeText(output.text);
    fill(copy, "Copied");
  });
  const name = `licence.${to.value}.${syntax.value}`;
  fill(
    output.tools,
    licence && isSecureContext && copy,
    content && quietButton("Download", () => download(name, content)),
  );
}

/**
 * @param {string} name
 * @param {BlobPart} content
 */
function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  el("a", { href, download: name }).click();
  URL.revokeObjectURL(href);
}
