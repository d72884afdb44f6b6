// The user's own work, kept in the browser. Nothing is removed unless the user asks.

import { isState } from "./link.js";

/** @import { State } from "./fields.js" */
/** @typedef {{title: string, time: number, state: State}} Draft */

export class Drafts {
  #prefix;
  /** @type {Map<string, Draft>} By their keys. It also holds those that the browser would not store. */
  all = new Map();

  /** @param {string} view */
  constructor(view) {
    this.#prefix = `rel-playground/1/${view}`;
    for (const key of stored(() => Object.keys(localStorage)) ?? []) {
      const draft = key.startsWith(`${this.#prefix}/`) && this.#read(key);
      if (draft) this.all.set(key, draft);
    }
  }

  /**
   * @param {string} key
   * @returns {Draft | undefined}
   */
  #read(key) {
    const draft = stored(() => JSON.parse(localStorage.getItem(key) ?? ""));
    return typeof draft?.title === "string" && Number.isFinite(draft.time) && isState(draft.state)
      ? draft
      : undefined;
  }

  /** The key of the draft, or the title of the example, that was open last. */
  get current() {
    return stored(() => sessionStorage.getItem(this.#prefix) ?? localStorage.getItem(this.#prefix)) ?? "";
  }

  set current(key) {
    stored(() => [sessionStorage, localStorage].forEach((storage) => storage.setItem(this.#prefix, key)));
  }

  /**
   * Saves over the draft with this key. If there is none, or another window has changed it, it begins a new one.
   * @param {string} key
   * @param {Draft} draft
   */
  save(key, draft) {
    const [ours, theirs] = [this.all.get(key), this.#read(key)];
    if (ours && theirs && theirs.time > ours.time) this.all.set(key, theirs);
    if (!ours || ours !== this.all.get(key)) key = `${this.#prefix}/${Math.random().toString(36).slice(2)}`;
    this.all.set(key, draft);
    const isKept = stored(() => (localStorage.setItem(key, JSON.stringify(draft)), true)) ?? false;
    return { key, isKept };
  }

  /** @param {string} key */
  discard(key) {
    this.all.delete(key);
    stored(() => localStorage.removeItem(key));
  }
}

/**
 * A browser may refuse any use of its storage, which may also be full or damaged.
 * @template Result
 * @param {() => Result} access
 */
function stored(access) {
  try {
    return access();
  } catch {
    return undefined;
  }
}
