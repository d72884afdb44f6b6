// A labelled control for one field of a request.

import { Fault } from "./api.js";
import { edited, el } from "./dom.js";

/** @import { Editors } from "./editors.js" */
/** @import { Content } from "./files.js" */
/**
 * @typedef {string | Content[]} Value What a control holds.
 * @typedef {Record<string, Value>} State What all the controls of a view hold, by their names.
 * @typedef {Field | Editors} Control
 *
 * @typedef {object} Spec
 * @property {string} name The field's name in the API.
 * @property {string} label
 * @property {"tick" | "lines" | "pairs" | "lists"} [kind] Without one, it is a line of text or a choice. The
 *   lines of `pairs` and of `lists` are `KEY=VALUE`, and in `lists` a key may be repeated.
 * @property {Record<string, string>} [choices] The label of each value.
 * @property {string} [example]
 */

export class Field {
  /** @type {Spec} */
  #spec;

  /** @param {Spec} spec */
  constructor(spec) {
    const { name, label, kind, choices, example = "" } = (this.#spec = spec);
    this.name = name;
    const typed = { placeholder: example, spellcheck: "false", autocapitalize: "off" };
    const options = Object.entries(choices ?? {}).map(([value, title]) => el("option", { value }, title));
    if (choices) this.input = el("select", {}, options);
    else if (kind === "tick") this.input = el("input", { type: "checkbox" });
    else this.input = kind ? el("textarea", { ...typed, rows: 1, wrap: "off" }) : el("input", typed);
    this.input.name = name;
    this.input.addEventListener(choices || kind === "tick" ? "change" : "input", () => edited(this.input));
    const attributes = { class: `field ${kind ?? ""}`, "data-control": name };
    this.element = el("label", attributes, el("span", {}, label), this.input);
  }

  /** @returns {string} */
  get value() {
    const { input } = this;
    return input instanceof HTMLInputElement && input.type === "checkbox"
      ? input.checked
        ? "yes"
        : ""
      : input.value;
  }

  /** @param {Value | undefined} value */
  set value(value) {
    const { input } = this;
    const text = typeof value === "string" ? value : "";
    if (input instanceof HTMLSelectElement && !text) input.selectedIndex = 0;
    else if (input instanceof HTMLInputElement && input.type === "checkbox") input.checked = text !== "";
    else input.value = text;
  }

  /** @param {Value} value */
  fits(value) {
    const { choices } = this.#spec;
    return typeof value === "string" && (!choices || Object.hasOwn(choices, value));
  }

  /** Its value as the server takes it, unless it is blank or does not apply. */
  get given() {
    const { kind } = this.#spec;
    const lines = this.value.split("\n").flatMap((line) => line.trim() || []);
    if (lines.length === 0 || this.element.hidden) return undefined;
    if (kind === "pairs" || kind === "lists") return this.#map(lines);
    return kind === "tick" || (kind === "lines" ? lines : lines[0]);
  }

  /** @param {string[]} lines */
  #map(lines) {
    const { kind, label } = this.#spec;
    /** @type {Map<string, string[]>} */
    const lists = new Map();
    for (const line of lines) {
      const [, key, value] = /^([^=]*[^=\s])\s*=\s*(.*)$/.exec(line) ?? [];
      if (!key) throw new Fault({ message: `in “${label}”, \`${line}\` is not of the form \`KEY=VALUE\`` });
      if (kind === "pairs" && lists.has(key))
        throw new Fault({ message: `“${label}” gives \`${key}\` twice` });
      lists.set(key, [...(lists.get(key) ?? []), ...(value ? [value] : [])]);
    }
    return Object.fromEntries(
      [...lists].map(([key, list]) => [key, kind === "lists" ? list : (list[0] ?? "")]),
    );
  }
}

/**
 * The fields of a request that these controls give.
 * @param {Field[]} fields
 */
export function given(fields) {
  return Object.fromEntries(
    fields.flatMap(({ name, given }) => (given === undefined ? [] : [[name, given]])),
  );
}
