// The menu of what a view can hold: an example, the user's own work, or a link that was opened.

import { el, fill, notify } from "./dom.js";
import { Drafts } from "./drafts.js";
import { pack, unpack } from "./link.js";

/** @import { Control, State } from "./fields.js" */
/** @typedef {{title: string, state: State}} Example */

const LINK = "A shared link";
const WHEN = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  hour: "numeric",
  minute: "numeric",
});

export class Work {
  #view;
  #controls;
  #loaded;
  #drafts;
  /** @type {Map<string, Example>} What an edit never changes: it begins a draft instead. */
  #originals;
  /** The key of what the view holds. */
  #key = "";
  #menu;
  #discard = el("button", { type: "button", class: "discard" }, "Discard");

  /**
   * @param {string} view
   * @param {Control[]} controls
   * @param {Example[]} examples
   * @param {() => void} loaded Called when the controls have been given other values.
   */
  constructor(view, controls, examples, loaded) {
    this.#view = view;
    this.#controls = controls;
    this.#loaded = loaded;
    this.#drafts = new Drafts(view);
    this.#originals = new Map(examples.map((example) => [example.title, example]));
    this.#menu = el("select", { id: `${view}-work` });
    const share = el("button", { type: "button", class: "share" }, "Share");
    this.element = el("div", { class: "work" }, el("label", {}, "Open", this.#menu), this.#discard, share);
    this.#menu.addEventListener("change", () => this.#open(this.#menu.value));
    share.addEventListener("click", () => this.#share());
    this.#discard.addEventListener("click", () => {
      if (!confirm("Remove this work from the browser?")) return;
      this.#drafts.discard(this.#key);
      this.#open(examples[0].title);
      this.#menu.focus();
    });
  }

  /** Opens what was open last. */
  resume() {
    const [first] = this.#originals.keys();
    const last = this.#find(this.#drafts.current);
    this.#load(last && this.#fits(last.state) ? this.#drafts.current : first);
  }

  /** @param {string} packed The state in a link. */
  async follow(packed) {
    const state = await unpack(packed);
    if (typeof state === "string" || !this.#fits(state)) {
      const cause = typeof state === "string" ? state : "it has a setting that this page does not know";
      return refuseLink(cause, this.#view);
    }
    this.#originals.set(LINK, { title: LINK, state });
    this.#load(LINK);
  }

  /**
   * Keeps what the controls hold.
   * @param {string | null} displaced If the user typed this text, the draft that has it is left as it is.
   */
  save(displaced) {
    const state = this.#state();
    const forks = displaced?.trim() && !this.#isOriginal(displaced);
    const title = filesOf(state).find(({ name }) => name)?.name ?? this.#find(this.#key)?.title ?? "";
    const { key, isKept } = this.#drafts.save(forks ? "" : this.#key, { title, time: Date.now(), state });
    this.#settle(key);
    if (!isKept) notify("warn", "The browser has no room for this work, so a reload would lose it.");
    else if (forks) notify("plain", "The text that was there is kept under “Your work” in the Open menu.");
    this.#list();
  }

  /** @param {string} text */
  #isOriginal(text) {
    return [...this.#originals.values()].some(({ state }) => filesOf(state).some((it) => it.text === text));
  }

  /** @param {string} key */
  #find(key) {
    return this.#originals.get(key) ?? this.#drafts.all.get(key);
  }

  /** @returns {State} */
  #state() {
    return Object.fromEntries(
      this.#controls.flatMap(({ name, value }) => (value.length ? [[name, value]] : [])),
    );
  }

  /**
   * To pass over a setting would change the meaning, so every one must have its control.
   * @param {State} state
   */
  #fits(state) {
    return Object.entries(state).every(([key, value]) =>
      this.#controls.find(({ name }) => name === key)?.fits(value),
    );
  }

  /** @param {string} key */
  #open(key) {
    this.#settle(key);
    this.#load(key);
  }

  /**
   * Makes this what a reload opens.
   * @param {string} key
   */
  #settle(key) {
    this.#key = key;
    if (key !== LINK) this.#drafts.current = key;
    if (location.hash.includes("/")) history.replaceState(null, "", `#${this.#view}`);
    notify();
  }

  /** @param {string} key */
  #load(key) {
    this.#key = key;
    const state = this.#find(key)?.state ?? {};
    for (const control of this.#controls) control.value = state[control.name];
    this.#list();
    this.#loaded();
  }

  #list() {
    const own = [...this.#drafts.all]
      .filter(([, { state }]) => this.#fits(state))
      .sort(([, one], [, other]) => other.time - one.time)
      .map(([value, { title, time }]) => el("option", { value }, `Yours, ${WHEN.format(time)}: ${title}`));
    const originals = [...this.#originals.keys()].map((value) => el("option", { value }, value));
    fill(
      this.#menu,
      el("optgroup", { label: "Examples" }, originals),
      own.length > 0 && el("optgroup", { label: "Your work" }, own),
    );
    this.#menu.value = this.#key;
    this.#discard.hidden = !this.#drafts.all.has(this.#key);
  }

  async #share() {
    const packed = await pack(this.#state());
    if (!packed) return notify("bad", "This is too large for a link. Save the files and send those.");
    const link = new URL(`#${this.#view}/${packed}`, location.href).href;
    const isCopied = await navigator.clipboard?.writeText(link).then(
      () => true,
      () => false,
    );
    const box = el("input", { readonly: "", value: link });
    const words = `${isCopied ? "The link is copied." : "Copy this link."} Whoever has it can read all that this tab holds.`;
    notify("plain", el("label", {}, words, box));
    box.select();
  }
}

/** @param {State} state */
function filesOf(state) {
  return Object.values(state).flatMap((value) => (typeof value === "string" ? [] : value));
}

/**
 * @param {string} cause
 * @param {string} view The view that is shown instead.
 */
export function refuseLink(cause, view) {
  history.replaceState(null, "", `#${view}`);
  notify("bad", `The link cannot be opened: ${cause}. The page shows what it held before.`);
}
