// A box of text with line numbers, which takes dropped files and shows messages at their lines.

import { LANGUAGES } from "./api.js";
import { el, fill, quietButton } from "./dom.js";
import { highlight } from "./highlight.js";
import { advice, counted, prose } from "./words.js";

/** @import { Licence, Message } from "./api.js" */

/** The most messages that are shown. */
const LISTED = 50;
const INVITATION = "Type or paste here, or drop a file.";

let editors = 0;

export class Editor {
  #text = el("textarea", {
    id: `editor-${++editors}`,
    rows: 1,
    wrap: "off",
    spellcheck: "false",
    autocapitalize: "off",
  });
  #copy = el("pre", { "aria-hidden": "true" });
  #gutter = el("pre", { class: "gutter", "aria-hidden": "true" });
  #marks = el("div");
  #scroller = el("div", { class: "scroller", tabindex: -1 });
  #messages = el("ul", { class: "messages", id: `messages-${editors}` });
  #detail = el("small");
  /** The content of a file that cannot be shown as text, in Base64. */
  #binary = "";
  /** The place for its buttons. */
  tools = el("div", { class: "tools" });

  /**
   * @param {string} name Its label, and the name of its content in the server's messages.
   * @param {() => void} [changed] Without this, it is read-only.
   */
  constructor(name, changed) {
    this.name = name;
    const header = el("header", {}, el("label", { for: this.#text.id }, name), this.#detail, this.tools);
    const sheet = el("div", { class: "sheet" }, this.#gutter, this.#copy, this.#text);
    sheet.append(this.#marks);
    this.#scroller.append(sheet);
    this.element = el("div", { class: "card editor", role: "group", "aria-label": name });
    this.element.append(header, this.#scroller, this.#messages);
    this.#text.setAttribute("aria-describedby", this.#messages.id);
    this.#text.readOnly = !changed;
    if (changed) this.#takeInput(changed);
    this.show("");
  }

  get text() {
    return this.#text.value;
  }

  /** @returns {Licence} */
  get licence() {
    return {
      source: this.name,
      ...(this.#binary ? { licence_base64: this.#binary } : { licence: this.text }),
    };
  }

  /**
   * @param {string} text
   * @param {string} placeholder What is shown if there is no text.
   */
  show(text, placeholder = this.#text.readOnly ? "" : INVITATION) {
    this.#text.value = text;
    this.#text.placeholder = placeholder;
    this.#scroller.scrollTo(0, 0);
    this.#redraw();
  }

  /** @param {{language: string, syntax: string}} [content] What it holds, if that is known. */
  describe(content) {
    const language = LANGUAGES.find(({ name }) => name === content?.language);
    fill(this.#detail, language && [...new Set([language.title, content?.syntax])].join(" · "));
  }

  focus() {
    this.#text.focus();
  }

  /**
   * Shows those of the messages that are about its content.
   * @param {Message[]} errors
   * @param {Message[]} warnings
   */
  annotate(errors, warnings) {
    const own = [
      ...errors.map((message) => ({ ...message, tone: "bad", kind: "Error" })),
      ...warnings.map((message) => ({ ...message, tone: "warn", kind: "Warning" })),
    ].filter(({ file }) => file === this.name);
    const shown = own.slice(0, LISTED);
    const items = shown.map(({ tone, kind, line, column, message, help }) => {
      const link = line ? quietButton(`line ${line}`, () => this.#goTo(line, column ?? 1)) : " ";
      return el(
        "li",
        { class: tone },
        el("strong", {}, kind),
        link,
        prose(message),
        help && el("small", {}, prose(advice(help))),
      );
    });
    fill(this.#messages, items, own.length > LISTED && el("li", {}, `and ${own.length - LISTED} more`));
    fill(
      this.#marks,
      shown.map(({ tone, line }) => (line ? el("div", { class: `mark ${tone}`, "--at": line }) : null)),
    );
    this.#text.ariaInvalid = String(own.some(({ tone }) => tone === "bad"));
    if (this.#text.ariaInvalid === "true" && document.activeElement !== this.#text)
      this.#scrollTo(shown[0].line ?? 1);
  }

  #redraw() {
    this.#binary = "";
    this.#copy.replaceChildren(highlight(`${this.text}\n`));
    this.#gutter.textContent = this.text
      .split("\n")
      .map((_, index) => index + 1)
      .join("\n");
  }

  /** @param {number} line */
  #scrollTo(line) {
    const height = parseFloat(getComputedStyle(this.#copy).lineHeight);
    this.#scroller.scrollTo(0, line * height - this.#scroller.clientHeight / 2);
  }

  /**
   * @param {number} line
   * @param {number} column In characters, which may take two code units each.
   */
  #goTo(line, column) {
    const lines = this.text.split("\n").slice(0, line);
    const within = [...(lines.pop() ?? "")].slice(0, column - 1).join("");
    const offset = [...lines, within].join("\n").length;
    this.focus();
    this.#text.setSelectionRange(offset, offset);
    this.#scrollTo(line);
  }

  /** @param {() => void} listener */
  #takeInput(listener) {
    const changed = () => {
      this.element.dispatchEvent(new Event("edit", { bubbles: true }));
      listener();
    };
    const picker = el("input", { type: "file", hidden: "" });
    const open = (/** @type {File | undefined} */ file) => file && this.#open(file).then(changed);
    this.tools.append(
      picker,
      quietButton("Open a file", () => picker.click()),
    );
    picker.addEventListener("change", () => open(picker.files?.[0])?.then(() => (picker.value = "")));
    this.#text.addEventListener("input", () => {
      this.#text.placeholder = INVITATION;
      this.#redraw();
      changed();
    });
    for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
      this.element.addEventListener(type, (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        this.element.classList.toggle("dropping", type === "dragover");
        if (type === "drop") open(event.dataTransfer.files[0]);
      });
    }
  }

  /** @param {File} file */
  async #open(file) {
    const bytes = await file.arrayBuffer().then(
      (buffer) => new Uint8Array(buffer),
      () => null,
    );
    if (!bytes) return this.show("", `${file.name} cannot be read.`);
    const text = decode(bytes);
    if (text !== null) return this.show(text);
    this.show(
      "",
      `${file.name} (${counted(file.size, "byte")}) is not Unicode text, so it is read as it is.`,
    );
    this.#binary = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  }
}

/**
 * The text of a file, if it is surely Unicode. The server knows the other encodings and the binary syntaxes.
 * @param {Uint8Array} bytes
 */
function decode(bytes) {
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()] ?? "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return /(?![\t\n\r])\p{Cc}/u.test(text) ? null : text;
  } catch {
    return null;
  }
}
