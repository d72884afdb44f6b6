// A box of text with line numbers, which takes dropped files and shows messages at their lines.

import { Fault, LANGUAGES } from "./api.js";
import { edited, el, fill, notify, quietButton } from "./dom.js";
import { MOST_MEGABYTES, decode, download, encode, fromBase64, open, toBase64 } from "./files.js";
import { highlight } from "./highlight.js";
import { counted, prose } from "./words.js";

/** @import { Licence, Message } from "./api.js" */
/** @import { Content } from "./files.js" */
/** @typedef {Message & {tone: string, kind?: string}} Note Without a `kind`, its line is marked but it is not listed. */

/** The most messages that are listed, the most lines that are marked, and the longest file that is shown. */
const [LISTED, MARKED, LONGEST] = [50, 500, 1_000_000];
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
  #invitation;
  /** @type {Content} A certificate names a file's very bytes, so they are kept until it is edited. */
  #content = { text: "" };
  /** @type {string | null} The content as text, if its encoding is sure. */
  #unicode = "";
  /** The place for its buttons. */
  tools = el("div", { class: "tools" });
  /** The place for controls that are about its content. */
  strip = el("div", { class: "strip" });

  /**
   * @param {string} label
   * @param {{readOnly?: boolean, invitation?: string, field?: string}} manner `field` is what the server calls
   *   the content, where a request cannot name it.
   */
  constructor(label, { readOnly = false, invitation = INVITATION, field } = {}) {
    this.label = label;
    this.field = field;
    this.#invitation = invitation;
    /** The name of its content in the server's messages. */
    this.source = field ?? label;
    const header = el("header", {}, el("label", { for: this.#text.id }, label), this.#detail, this.tools);
    this.#scroller.append(el("div", { class: "sheet" }, this.#gutter, this.#copy, this.#text, this.#marks));
    this.element = el("div", { class: "card editor", role: "group", "aria-label": label });
    this.element.append(header, this.strip, this.#scroller, this.#messages);
    this.#text.setAttribute("aria-describedby", this.#messages.id);
    this.#text.readOnly = readOnly;
    if (!readOnly) this.#takeInput();
    this.show("", readOnly ? "" : invitation);
  }

  get content() {
    return this.#content;
  }

  set content({ name, text, base64 }) {
    const bytes = base64 === undefined ? null : fromBase64(base64);
    this.#unicode = bytes ? decode(bytes) : (text ?? null);
    if (bytes && (this.#unicode === null || bytes.length > LONGEST)) {
      this.show("", `${name} (${counted(bytes.length, "byte")}) is read as it is, and not shown.`);
    } else {
      this.show(this.#unicode ?? "", this.#invitation);
    }
    // A text box has its own idea of line ends, and what is judged must be what is shown.
    if (!bytes && text !== undefined) this.#unicode = text = this.#text.value;
    this.#content = bytes ? { name, base64 } : { name, text };
    this.describe();
  }

  /** The name of the file that it holds, or else one made of its label. */
  get fileName() {
    return this.#content.name ?? `${this.label.toLowerCase().replaceAll(" ", "-")}.txt`;
  }

  get isBlank() {
    return this.#unicode?.trim() === "";
  }

  /** Its content, for a field that takes only text. */
  get text() {
    if (this.#unicode !== null) return this.#unicode;
    if (this.#content.base64 === undefined) throw this.#unread();
    throw new Fault({
      message: "this file is not Unicode text",
      help: "save it as UTF-8",
      file: this.source,
    });
  }

  get base64() {
    const { text, base64 } = this.#content;
    if (base64 !== undefined) return base64;
    if (text === undefined) throw this.#unread();
    return toBase64(encode(text));
  }

  /** @returns {Licence} */
  get licence() {
    return { source: this.source, licence_base64: this.base64 };
  }

  /**
   * Its content as a history or a log: a file as its bytes, whose encoding is an option, or else text.
   * @param {string} field
   */
  rows(field) {
    const { base64 } = this.#content;
    return base64 === undefined ? { [field]: this.text } : { [`${field}_base64`]: base64 };
  }

  #unread() {
    const help = `the page opens files of up to ${MOST_MEGABYTES} MB, and the command line takes larger ones`;
    return new Fault({ message: "this file could not be opened", help, file: this.source });
  }

  /**
   * Shows a text, which need not be its content.
   * @param {string} text
   * @param {string} placeholder What is shown if there is no text.
   */
  show(text, placeholder = "") {
    this.#text.value = text;
    this.#text.placeholder = placeholder;
    this.#scroller.scrollTo(0, 0);
    this.#redraw();
  }

  /** @param {{language?: string, syntax?: string, decoded?: string}} held What is known of its content. */
  describe({ language, syntax, decoded } = {}) {
    const { name, text } = this.#content;
    if (decoded && !this.#text.value) this.show(decoded);
    const details = [
      name && (text === undefined ? name : `${name}, edited`),
      LANGUAGES.find(({ name }) => name === language)?.title ?? language,
      syntax,
      decoded && "shown decoded",
    ];
    fill(this.#detail, [...new Set(details.filter(Boolean))].join(" · "));
    this.#detail.title = this.#detail.textContent ?? "";
  }

  focus() {
    this.#text.focus();
  }

  /** @param {number} line */
  lineAt(line) {
    return this.#text.value.split("\n", line)[line - 1];
  }

  /**
   * A button that leads to a line.
   * @param {number} line
   * @param {number} [column]
   */
  link(line, column = 1) {
    return quietButton(`line ${line}`, () => this.#goTo(line, column));
  }

  /** @param {Note[]} notes */
  annotate(notes) {
    const listed = notes.filter(({ kind }) => kind);
    const items = listed
      .slice(0, LISTED)
      .map(({ tone, kind, line, column, message, help }) =>
        el(
          "li",
          { class: tone },
          el("strong", {}, kind),
          line ? this.link(line, column) : " ",
          prose(message),
          help && el("small", {}, prose(help)),
        ),
      );
    fill(this.#messages, items, listed.length > LISTED && el("li", {}, `and ${listed.length - LISTED} more`));
    const marked = this.#text.value ? notes.filter(({ line }) => line).slice(0, MARKED) : [];
    fill(
      this.#marks,
      marked.map(({ tone, line = 0 }) => el("div", { class: `mark ${tone}`, "--at": line })),
    );
    this.#text.ariaInvalid = String(listed.some(({ tone }) => tone === "bad"));
    const chief = marked.find(({ tone }) => tone !== "warn");
    if (chief?.line && document.activeElement !== this.#text) this.#scrollTo(chief.line);
  }

  #redraw() {
    const text = this.#text.value;
    this.#copy.replaceChildren(highlight(`${text}\n`));
    this.#gutter.textContent = text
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
    const lines = this.#text.value.split("\n").slice(0, line);
    const within = [...(lines.pop() ?? "")].slice(0, column - 1).join("");
    const offset = [...lines, within].join("\n").length;
    this.#text.setSelectionRange(offset, offset);
    this.#text.focus({ preventScroll: true });
    this.element.scrollIntoView({ block: "nearest" });
    this.#scrollTo(line);
  }

  #save() {
    const { text, base64 } = this.#content;
    if ((base64 ?? text) !== undefined) download(this.fileName, fromBase64(this.base64));
  }

  #takeInput() {
    const picker = el("input", { type: "file", hidden: "" });
    const take = async (/** @type {FileList | null} */ files) => {
      if (!files?.length) return;
      // To read only one of them could leave out a prohibition.
      if (files.length > 1) return notify("bad", "Nothing was opened. Drop one file on each editor.");
      const content = await open(files[0]);
      const displaced = this.#content.text;
      this.content = content;
      picker.value = "";
      edited(this.element, displaced);
    };
    this.tools.append(
      picker,
      quietButton("Open a file", () => picker.click()),
      quietButton("Save", () => this.#save()),
    );
    picker.addEventListener("change", () => take(picker.files));
    this.#text.addEventListener("input", () => {
      const text = (this.#unicode = this.#text.value);
      this.#content = { name: text ? this.#content.name : undefined, text };
      this.#text.placeholder = this.#invitation;
      this.#redraw();
      edited(this.element);
    });
    for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
      this.element.addEventListener(type, (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        this.element.classList.toggle("dropping", type === "dragover");
        if (type === "drop") take(event.dataTransfer.files);
      });
    }
  }
}
