// What every view does: it keeps its input, asks the server after each change, and never shows an old answer.

import { Fault, asker } from "./api.js";
import { byId, el, fill } from "./dom.js";
import { Editors } from "./editors.js";
import { Options } from "./options.js";
import { advised, announce } from "./report.js";
import { Work } from "./work.js";

/** @import { Ask, Message, Operation } from "./api.js" */
/** @import { Note } from "./editor.js" */
/** @import { Control } from "./fields.js" */
/** @import { Group } from "./options.js" */
/** @import { Example } from "./work.js" */
/**
 * @typedef {object} Plan
 * @property {Control[]} controls
 * @property {Group[]} groups Its own options.
 * @property {Example[]} examples
 * @property {() => Operation[]} arrange Shows the controls that apply, and says which operations they are for.
 * @property {(run: Run) => Promise<void>} update
 * @property {() => void} [clear] Removes whatever part of the answer is outside the results.
 * @property {() => void} [loaded]
 */

/** Milliseconds without a change, after which a view is brought up to date. */
const PAUSE = 200;

/** One update of a view, which gathers the notes for its editors. */
export class Run {
  /** @type {Map<string, Note>} */
  notes = new Map();

  /**
   * @param {View} view
   * @param {AbortSignal} signal
   */
  constructor(view, signal) {
    this.view = view;
    /** @type {Ask} */
    this.ask = (operation, fields) => asker(signal, view.options.given())(operation, fields);
  }

  /**
   * Puts each message into the editor that it is about, and gives the words of the others.
   * @param {Message[]} messages
   * @param {string} tone
   * @param {string} [kind]
   */
  note(messages, tone, kind) {
    const sources = new Set(this.view.editors.map(({ source }) => source));
    for (const message of messages.filter(({ file = "" }) => sources.has(file))) {
      const key = JSON.stringify([message.file, message.line, message.message]);
      this.notes.set(key, { ...message, tone, kind: kind ?? this.notes.get(key)?.kind });
    }
    return messages.filter(({ file = "" }) => !sources.has(file)).map(advised);
  }

  /** @param {Message[]} [warnings] */
  warn(warnings = []) {
    return this.note(warnings, "warn", "Warning");
  }
}

export class View {
  #plan;
  #controls;
  #latest = new AbortController();

  /**
   * @param {string} name
   * @param {Plan} plan
   */
  constructor(name, plan) {
    this.#plan = plan;
    this.section = byId(`${name}-view`, HTMLElement);
    this.banner = byId(`${name}-verdict`, HTMLElement);
    this.results = byId(`${name}-results`, HTMLElement);
    this.options = new Options(plan.groups);
    this.#controls = [...plan.controls, ...this.options.controls];
    this.work = new Work(name, this.#controls, plan.examples, () => {
      plan.loaded?.();
      this.#refresh();
    });
    this.section.querySelector(".intro")?.append(this.work.element);
    this.section.querySelector(".controls")?.append(this.options.element);
    this.section.addEventListener("edit", (event) => {
      this.#refresh();
      this.work.save(/** @type {CustomEvent<string | null>} */ (event).detail);
    });
  }

  /** The editors that are in use. */
  get editors() {
    const all = this.#controls.flatMap((control) => (control instanceof Editors ? control.editors : []));
    return all.filter(({ element }) => !this.#isHidden(element));
  }

  /** @param {string} [source] */
  editorOf(source) {
    return this.editors.find((editor) => editor.source === source);
  }

  /**
   * The control of this name that is in use.
   * @param {string} name
   */
  control(name) {
    return this.#controls.find(({ element }) => element.dataset.control === name && !this.#isHidden(element));
  }

  /** @param {Element} element */
  #isHidden(element) {
    return element.closest("[hidden]:not(main > section)") !== null;
  }

  async #refresh() {
    this.#latest.abort();
    const { signal } = (this.#latest = new AbortController());
    this.options.offer(this.#plan.arrange());
    this.#nameSources();
    this.#withdraw();
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
    const run = new Run(this, signal);
    try {
      signal.throwIfAborted();
      await this.#plan.update(run);
    } catch (error) {
      if (signal.aborted) return;
      this.#fail(run, error instanceof Fault ? error.details : { message: String(error) });
    }
    const notes = [...run.notes.values()].reverse();
    const rank = (/** @type {Note} */ { tone, line = 0 }) => (tone === "warn" ? 2 ** 32 : 0) + line;
    notes.sort((one, other) => rank(one) - rank(other));
    for (const editor of this.editors) editor.annotate(notes.filter(({ file }) => file === editor.source));
    this.#linkFlags();
    this.banner.style.minHeight = this.results.style.minHeight = "";
    this.banner.ariaBusy = "false";
  }

  /** Takes the answer away at once. The page keeps its height, so that nothing jumps. */
  #withdraw() {
    for (const box of [this.banner, this.results]) box.style.minHeight = `${box.offsetHeight}px`;
    this.banner.ariaBusy = "true";
    announce(this.banner, "working…", "");

    fill(this.results);
    this.#plan.clear?.();
    for (const editor of this.editors) {
      editor.describe();
      editor.annotate([]);
    }
  }

  /** Messages find their editors by these names, so no two may be alike. */
  #nameSources() {
    const taken = new Set(["body", ...this.editors.flatMap(({ field }) => field ?? [])]);
    for (const editor of this.editors.filter(({ field }) => !field)) {
      editor.source = editor.content.name || editor.label;
      while (taken.has(editor.source)) editor.source += ` (${editor.label})`;
      taken.add(editor.source);
    }
  }

  /**
   * @param {Run} run
   * @param {Message} error
   */
  #fail(run, error) {
    const editor = this.editorOf(error.file);
    // A place in the body of a request is in text that the user never saw.
    const place =
      error.file === "body" ? [] : [editor?.label ?? error.file, error.line && `line ${error.line}`];
    error = { ...error, message: error.message.replace(/^line \d+: /, "") };
    const words = [place.filter(Boolean).join(", "), advised(error)];
    announce(this.banner, "no answer", words.filter(Boolean).join(": "));
    run.note([error], "bad", "Error");
    fill(this.results);
    this.#plan.clear?.();
  }

  /** Turns each flag that a message names into a button that leads to its control. */
  #linkFlags() {
    for (const flag of this.section.querySelectorAll("code[data-flag]")) {
      const name = flag.getAttribute("data-flag")?.replaceAll("-", "_") ?? "";
      const box = this.control(name)?.element;
      if (!box) continue;
      const button = el(
        "button",
        { type: "button", class: "flag", title: "Go to this option" },
        flag.textContent,
      );
      button.addEventListener("click", () => {
        if (this.options.element.contains(box)) this.options.element.open = true;
        box.scrollIntoView({ block: "center" });
        /** @type {HTMLElement | null} */ (
          box.querySelector("select, textarea, input:not([hidden]), .add")
        )?.focus();
      });
      flag.replaceWith(button);
    }
  }
}
