// The options that are seldom needed, in a box that opens. Each stands for the flag of its name.

import { Fault, LANGUAGES, takes } from "./api.js";
import { el, fill } from "./dom.js";
import { Editors } from "./editors.js";
import { Field, given } from "./fields.js";

/** @import { Operation } from "./api.js" */
/** @import { Control, Spec } from "./fields.js" */
/**
 * An option with `files` takes the text of one, the texts of several, a text for each URL, uses, or licences.
 * @typedef {Spec & {hint?: string, files?: "one" | "several" | "urls" | "rows" | "licences", noun?: string}} Option
 * @typedef {{title: string, options: Option[]}} Group
 */

export const LANGUAGE_TITLES = Object.fromEntries(LANGUAGES.map(({ name, title }) => [name, title]));

export const SYNTAXES = Object.fromEntries(
  LANGUAGES.flatMap(({ syntaxes }) => syntaxes).map((it) => [it, it]),
);

/** @type {(...values: string[]) => Record<string, string>} */
const orDetected = (...values) => Object.fromEntries([["", "Detect"], ...values.map((it) => [it, it])]);

/** @type {Group} These go with every request. */
// prettier-ignore
const READING = { title: "How licences are read", options: [
  { name: "from", label: "Language", choices: { "": "Detect", ...LANGUAGE_TITLES } },
  { name: "media_type", label: "Media type", example: "audio/mpeg", hint: "For assets that have none. It tells playing from displaying." },
  { name: "zone", label: "Time zone", example: "UTC", hint: "For times that name none, such as Europe/Athens." },
  { name: "strict", label: "Strict", kind: "tick", hint: "A statement that is not read stops every permission." },
  { name: "describes", label: "Harmless terms", kind: "lines", hint: "The start of their IRIs, one on each line." },
  { name: "policy", label: "ODRL policies to read", kind: "lines", hint: "An IRI on each line, or #2 for the second in its file." },
  { name: "conflict", label: "ODRL conflicts", choices: { "": "As the policy says", prohibit: "Prohibitions win", perm: "Permissions win" }, hint: "For a policy that does not say." },
  { name: "duties", label: "An ODRL duty denies", choices: { "": "Until it is done", lenient: "Once it is broken" } },
  { name: "combine", label: "Several ODRL policies", choices: { "": "Keep their own prohibitions", merge: "Are read as one" } },
  { name: "signed", label: "Time of signing", example: "2026-01-05 09:00", hint: "For an agreement that does not say." },
  { name: "trust", label: "Trusted XrML issuers", kind: "lines", hint: "One on each line. With none, all are trusted." },
  { name: "state", label: "XrML limits kept by a service", kind: "lines", example: "ID=5" },
  { name: "facts", label: "Facts", files: "several", noun: "Facts", hint: "What is part of what, or a kind of what, in RDF." },
  { name: "profile", label: "ODRL profiles", files: "several", noun: "Profile", hint: "What a profile's actions and operands mean." },
  { name: "context_file", label: "JSON-LD contexts", files: "urls", noun: "Context", hint: "Nothing is fetched, so give each with its URL." },
]};

/** @type {Group} */
// prettier-ignore
export const LOG = { title: "How logs and past uses are read", options: [
  { name: "column", label: "Columns", kind: "pairs", example: "at=Timestamp", hint: "The header that holds a field, one on each line." },
  { name: "set", label: "Values for every row", kind: "pairs", example: "action=play", hint: "For fields that the log leaves out." },
  { name: "dates", label: "Order in a date", choices: orDetected("dmy", "mdy", "ymd"), hint: "For a date such as 03/04/2026." },
  { name: "epoch", label: "A time that is a number counts", choices: orDetected("seconds", "milliseconds", "microseconds", "nanoseconds", "spreadsheet") },
  { name: "repeated_hour", label: "An hour that occurs twice", choices: { "": "Is an error", first: "Is the first", second: "Is the second" } },
  { name: "encoding", label: "Encoding", example: "windows-1252", hint: "Of a file that is neither UTF-8 nor UTF-16." },
]};

export class Options {
  /** @type {Map<Option, {control: Control, box: HTMLElement}>} */
  #entries = new Map();
  #given = el("span");

  /** @param {Group[]} groups Those that the view has besides the reading options. */
  constructor(groups) {
    const sets = [READING, ...groups].map(({ title, options }) => {
      const boxes = options.map((option) => this.#add(option));
      return el("fieldset", {}, el("legend", {}, title), el("div", { class: "fields" }, boxes));
    });
    const summary = el("summary", {}, "Options ", this.#given);
    this.element = el("details", { class: "options" }, summary, el("div", { class: "card" }, sets));
  }

  /** @param {Option} option */
  #add(option) {
    const { name, label, hint, files, noun = label } = option;
    const most = files === "one" || files === "rows" ? { most: 1, field: name } : {};
    const control = files
      ? new Editors(name, noun, { least: 0, hasUrls: files === "urls", ...most })
      : new Field(option);
    const help = el("small", {}, el("code", {}, `--${name.replaceAll("_", "-")}`), " ", hint);
    const box = el("div", { class: "option" }, files && el("span", {}, label), control.element, help);
    this.#entries.set(option, { control, box });
    return box;
  }

  get controls() {
    return [...this.#entries.values()].map(({ control }) => control);
  }

  /**
   * Offers the options that an operation takes. They change the meaning, so those that are set stay in sight.
   * @param {Operation[]} operations
   */
  offer(operations) {
    const set = [];
    for (const [{ name, label, kind }, { control, box }] of this.#entries) {
      box.hidden = !operations.some((operation) => takes(operation, name));
      const { value } = control;
      if (box.hidden || value.length === 0) continue;
      set.push(
        typeof value === "string" && kind !== "tick" ? `${label}: ${value.replaceAll("\n", ", ")}` : label,
      );
    }
    fill(this.#given, set.join(" · "));
  }

  /**
   * The fields of a request that some of the options give.
   * @param {Group} group
   * @returns {Record<string, unknown>}
   */
  given(group = READING) {
    const fields = [...this.#entries]
      .filter(([option, { box }]) => group.options.includes(option) && !box.hidden)
      .map(([option, { control }]) => (control instanceof Field ? given([control]) : files(option, control)));
    return Object.assign({}, ...fields);
  }
}

/**
 * @param {Option} option
 * @param {Editors} control
 */
function files({ name, files }, { editors, value }) {
  const filled = editors.filter(({ isBlank }) => !isBlank);
  if (filled.length === 0) return {};
  if (files === "rows") return filled[0].rows(name);
  if (files === "one") return { [name]: filled[0].text };
  if (files === "licences") return { [name]: filled.map(({ licence }) => licence) };
  if (files === "several") return { [name]: filled.map(({ text }) => text) };
  const named = filled.map((editor) => {
    const url = value[editors.indexOf(editor)].url?.trim();
    if (!url) throw new Fault({ message: "this context needs its URL", file: editor.source });
    return [url, editor.text];
  });
  return { [name]: Object.fromEntries(named) };
}
