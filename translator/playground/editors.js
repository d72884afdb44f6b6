// A control that holds some files, each in an editor.

import { edited, el, fill, quietButton } from "./dom.js";
import { Editor } from "./editor.js";

/** @import { Content } from "./files.js" */
/** @import { Value } from "./fields.js" */

/** The most editors in one list. */
const MOST = 32;

export class Editors {
  /** @type {{editor: Editor, url?: HTMLInputElement}[]} */
  #rows = [];
  #list = el("div", { class: "editors" });
  #add;
  #manner;

  /**
   * @param {string} name Its key in a view's state.
   * @param {string} noun What each editor is called.
   * @param {{least?: number, most?: number, hasUrls?: boolean, invitation?: string, field?: string}} manner
   */
  constructor(name, noun, { least = 1, most = MOST, ...rest } = {}) {
    this.name = name;
    this.noun = noun;
    this.#manner = { least, most, ...rest };
    this.#add = el("button", { type: "button", class: "add" }, `Add ${noun.toLowerCase()}`);
    this.#add.addEventListener("click", () => {
      const editor = this.#append({ text: "" });
      this.#draw();
      editor.focus();
      edited(this.element);
    });
    this.element = el("div", { class: "files", "data-control": name }, this.#list, this.#add);
    this.value = undefined;
  }

  /**
   * A list that always has just one editor.
   * @param {string} name
   * @param {string} label
   * @param {{invitation?: string, field?: string}} manner
   */
  static one(name, label, manner = {}) {
    return new Editors(name, label, { most: 1, ...manner });
  }

  get editors() {
    return this.#rows.map(({ editor }) => editor);
  }

  /** The first editor. */
  get editor() {
    return this.#rows[0].editor;
  }

  /** @returns {Content[]} */
  get value() {
    return this.#rows.map(({ editor, url }) => ({ ...editor.content, url: url?.value }));
  }

  /** @param {Value | undefined} value */
  set value(value) {
    this.#rows = [];
    for (const content of Array.isArray(value) ? value : []) this.#append(content);
    while (this.#rows.length < this.#manner.least) this.#append({ text: "" });
    this.#draw();
  }

  /** @param {Value} value */
  fits(value) {
    return Array.isArray(value) && value.length <= this.#manner.most;
  }

  /** @param {Content} content */
  #append(content) {
    const { least, most, hasUrls } = this.#manner;
    const last = Number(this.editors.at(-1)?.label.split(" ").at(-1) ?? 0);
    const editor = new Editor(most === 1 ? this.noun : `${this.noun} ${last + 1}`, this.#manner);
    editor.content = content;
    const url = hasUrls ? el("input", { spellcheck: "false", value: content.url ?? "" }) : undefined;
    url?.addEventListener("input", () => edited(url));
    fill(editor.strip, url && el("label", {}, "URL", url));
    if (least < most) {
      const remove = quietButton("Remove", () => {
        this.#rows = this.#rows.filter((row) => row.editor !== editor);
        this.#draw();
        this.#add.focus();
        edited(this.element, editor.content.text);
      });
      remove.classList.add("remove");
      editor.tools.append(remove);
    }
    this.#rows.push({ editor, url });
    return editor;
  }

  #draw() {
    fill(
      this.#list,
      this.editors.map(({ element }) => element),
    );
    this.#add.hidden = this.#rows.length >= this.#manner.most;
    this.#list.classList.toggle("fewest", this.#rows.length <= this.#manner.least);
  }
}
