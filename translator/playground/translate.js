// The view that translates a licence, or compiles it for an engine, and draws its meaning.

import { Fault, LANGUAGES, attempt, policiesOf } from "./api.js";
import { byId, fill, quietButton } from "./dom.js";
import { Editor } from "./editor.js";
import { Editors } from "./editors.js";
import { TRANSLATIONS } from "./examples.js";
import { Field, given } from "./fields.js";
import { downloadButton, fromBase64, outputName, stem } from "./files.js";
import { inspect } from "./inspect.js";
import { LANGUAGE_TITLES, LOG, SYNTAXES } from "./options.js";
import { picture } from "./picture.js";
import { proof } from "./proof.js";
import { advised, announce, notes } from "./report.js";
import { View } from "./view.js";
import { atTheEnd, findParting, timeline } from "./witness.js";

/** @import { Message, Operation } from "./api.js" */
/** @import { Group } from "./options.js" */
/** @import { Run } from "./view.js" */

/** @type {Record<string, string>} */
const MEANINGS = {
  equivalent: "The translation is proved to allow exactly the same histories.",
  narrower: "The translation is proved to grant no more than the source.",
  wider: "The translation is proved to grant no less than the source.",
};
const ALTERED = "The source is taken with the relatives, new names or past uses under Options.";
/** @type {Record<string, string>} */
const ENGINES = { rego: "Rego (OPA)", cedar: "Cedar" };

/** @type {Group} */
// prettier-ignore
const BEFORE = { title: "Before translating", options: [
  { name: "with", label: "Relatives", files: "licences", noun: "Relative", hint: "A parent or an issuer that the licence needs." },
  { name: "rename", label: "New names", files: "one", noun: "Renaming", hint: "A YAML or JSON map from old names of assets and parties to new ones." },
  { name: "history", label: "Past uses", files: "rows", hint: "Only what is left after them is translated." },
]};

const to = new Field({ name: "to", label: "Into", choices: { ...LANGUAGE_TITLES, ...ENGINES } });
const syntax = new Field({ name: "syntax", label: "Syntax", choices: { "": "", ...SYNTAXES } });
const allow = new Field({
  name: "allow",
  label: "If it cannot be exact",
  choices: { "": "Refuse", narrower: "Grant no more (narrower)", wider: "Grant no less (wider)" },
});
const portable = new Field({ name: "portable", label: "No extension terms", kind: "tick" });
const target = [to, syntax, allow, portable];
const source = Editors.one("source", "Source");
const output = new Editor("Translation", { readOnly: true });

export function start() {
  byId("translate-options", HTMLElement).append(...target.map(({ element }) => element));
  fill(byId("translate-editors", HTMLElement), source.element, output.element);
  const controls = [...target, source];
  return new View("translate", {
    controls,
    groups: [BEFORE, LOG],
    examples: TRANSLATIONS,
    arrange,
    update,
    clear,
  });
}

/** The syntaxes of the target, the usual one first. An engine has none. */
function syntaxes() {
  return LANGUAGES.find(({ name }) => name === to.value)?.syntaxes ?? [];
}

/** @returns {Operation[]} */
function arrange() {
  const [usual, ...others] = syntaxes();
  syntax.element.hidden = portable.element.hidden = !usual;
  offer(syntax, (value) => others.includes(value));
  offer(allow, (value) => Boolean(usual) || value === "narrower");
  fill(syntax.input.children[0], usual);
  return [usual ? "translate" : "compile"];
}

/**
 * Leaves a menu its first choice, and those others that apply.
 * @param {Field} menu
 * @param {(value: string) => boolean} applies
 */
function offer(menu, applies) {
  for (const option of menu.input.querySelectorAll("option")) {
    option.hidden = option.disabled = option.value !== "" && !applies(option.value);
    if (option.hidden && option.selected) menu.value = "";
  }
}

function clear() {
  output.show("");
  output.describe();
  fill(output.tools);
}

/** @param {Run} run */
async function update(run) {
  const [[description]] = await inspect(run, source.editors, "apart", relatives(run));
  const before = run.view.options.given(BEFORE);
  const layout = run.view.options.given(LOG);
  const fields = { licence: source.editor.licence, ...given(target), ...before, ...layout };
  const isAltered = Object.keys(before).length > 0;
  const meaning = picture(
    isAltered ? "What the source means by itself" : "What the source means",
    description,
  );
  await (to.value in ENGINES ? compile(run, fields, meaning) : translate(run, fields, meaning, isAltered));
}

/**
 * @param {Run} run
 * @param {object} fields
 * @param {HTMLElement} meaning
 * @param {boolean} isAltered Whether what is translated is not just the text of the source.
 */
async function translate(run, fields, meaning, isAltered) {
  const translation = await run.ask("translate", { ...fields, proof: true, explain: true });
  const { verdict, refusal, caveats, only_first, only_second, licence, licence_base64 } = translation;
  const parting =
    only_second &&
    (isAltered ? atTheEnd(only_second) : await findParting(run.ask, only_second, source.editor.licence));
  const shown = licence_base64
    ? await attempt(run.ask("show", { licence_base64, from: to.value }))
    : undefined;

  const written = { language: to.value, syntax: syntax.value || syntaxes()[0] };
  const name = outputName(source.editor.content.name, written.language, written.syntax);
  present(name, licence_base64 ? fromBase64(licence_base64) : licence);
  output.describe(
    refusal
      ? {}
      : { ...written, decoded: shown && !(shown instanceof Fault) ? policiesOf(shown)[0].decoded : "" },
  );
  const words = [
    MEANINGS[verdict],
    ...(isAltered ? [ALTERED] : []),
    ...caveats.map((caveat) => `Caveat: ${caveat}.`),
  ].join(" ");
  conclude(run, translation, words);
  const other = refusal ? "Nearest translation" : "Translation";
  const sides = [
    { title: "The first is the source", file: source.editor.fileName },
    { title: "The second is the translation", file: name },
    ...relatives(run).map(({ label, fileName }) => ({ title: label, file: fileName })),
  ];
  fill(
    run.view.results,
    only_first && timeline(atTheEnd(only_first), "Source", other),
    parting && timeline(parting, other, "Source"),
    meaning,
    proof(translation, name, sides),
    notes({
      Warnings: [...run.warn(translation.warnings), ...translation.remarks],
      "Extension terms": translation.extensions.map((term) => `\`${term}\``),
      "Left behind": translation.left_behind,
      Facts: translation.facts,
      Assumptions: translation.assumptions,
    }),
  );
}

/**
 * @param {Run} run
 * @param {object} fields
 * @param {HTMLElement} meaning
 */
async function compile(run, fields, meaning) {
  const compilation = await run.ask("compile", fields);
  const { verdict, refusal, policy, schema, losses = [] } = compilation;
  const name = stem(source.editor.content.name ?? "licence");
  present(`${name}.${to.value}`, policy);
  output.describe(refusal ? {} : { language: ENGINES[to.value] });
  if (schema) output.tools.append(downloadButton("Download schema", `${name}.cedarschema`, () => schema));
  const aim =
    verdict === "narrower"
      ? "may deny uses that the licence allows"
      : "is meant to decide as the licence does";
  conclude(run, compilation, `The policy ${aim}. It is compiled, not proved.`);
  const lists = notes({
    "Left out": run.note(losses, "warn", "Left out"),
    Warnings: [...run.warn(compilation.warnings), ...(compilation.caveats ?? [])],
    "Obligations that the engine does not judge": compilation.obligations,
    Assumptions: compilation.assumptions,
  });
  fill(run.view.results, meaning, lists);
}

/**
 * Gives the verdict, and marks a refusal at its line.
 * @param {Run} run
 * @param {{verdict: string, refusal?: Message, unread?: Message[]}} answer
 * @param {string} meaning What the verdict means, if it is no refusal.
 */
function conclude(run, answer, meaning) {
  if (!answer.refusal) return announce(run.view.banner, answer.verdict, meaning, answer);
  // A command takes a relative as one more file, so its advice names no flag.
  const help = answer.refusal.help?.replace(/give both files|in the same command/, "$& (`--with`)");
  const refusal = { file: source.editor.source, ...answer.refusal, help };
  announce(run.view.banner, answer.verdict, advised(refusal), answer);
  run.note([refusal], "bad", "Refused");
}

/** @param {Run} run */
function relatives(run) {
  const control = run.view.control("with");
  return control instanceof Editors ? control.editors.filter(({ isBlank }) => !isBlank) : [];
}

/**
 * Shows what was written, with the buttons that take it away.
 * @param {string} name
 * @param {string | Uint8Array<ArrayBuffer>} [content]
 */
function present(name, content) {
  const text = typeof content === "string" ? content : "";
  output.show(text, content ? "This syntax is binary. Download it." : "Nothing was written.");
  const copy = quietButton("Copy", async () => {
    await navigator.clipboard.writeText(text);
    fill(copy, "Copied");
  });
  fill(
    output.tools,
    text && isSecureContext && copy,
    content && downloadButton("Download", name, () => content),
  );
}
