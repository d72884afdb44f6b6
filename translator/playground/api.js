// Talks to the server. The types name those fields of its answers that the page uses.

import { byId } from "./dom.js";

/**
 * @typedef {{name: string, title: string, syntaxes: string[]}} Language
 * @typedef {{source: string, licence?: string, licence_base64?: string}} Licence
 * @typedef {{message: string, help?: string, file?: string, line?: number, column?: number}} Message
 * @typedef {{action: string, asset: string}} Act
 * @typedef {Act & {at: string, lasts?: string, party?: string, times?: number, fulfilled?: string[],
 *   violated?: string[], context?: Record<string, string | string[]>, part_of?: Record<string, string[]>}} Use
 * @typedef {{uses: Use[]}} History
 * @typedef {{verdict: string, only_first: History | null, only_second: History | null, remarks: string[],
 *   assumptions: string[], warnings: Message[]}} Comparison
 * @typedef {Comparison & {licence?: string, licence_base64?: string, refusal?: Message, caveats: string[],
 *   extensions: string[], left_behind: string[]}} Translation
 * @typedef {{decision: string, causes: Message[], first_refused?: {number: number}}} Answer
 * @typedef {{rule: string, actions: string[] | null, assets: string[] | null, parties: string[] | null,
 *   from: string | null, until: string | null, conditions: string[],
 *   allowances: {meter: number, limit: string}[]}} Right
 * @typedef {{language: string, syntax: string, void: Message | null, rights: Right[],
 *   obligations: string[]}} Description
 * @typedef {{use: Use, decision: string, reason: string, lost: Act[], perhaps_lost: Act[],
 *   set_aside: {licence: string}[]}} Step
 * @typedef {{steps: Step[], assumptions: string[], warnings: Message[]}} Choices
 * @typedef {{translate: Translation, compare: Comparison, check: Answer, show: Description, choose: Choices}} Replies
 * @typedef {<Name extends keyof Replies>(operation: Name, fields: object) => Promise<Replies[Name]>} Ask
 */

/** Milliseconds without a change, after which a view is brought up to date. */
const PAUSE = 200;

/** The server's reason for giving no answer. */
class Fault extends Error {
  /** @param {Message} details */
  constructor(details) {
    super(details.message);
    this.details = details;
  }
}

/** @type {Language[]} */
export const LANGUAGES = await (await fetch("playground/languages.json")).json();

/** The reading options that are set, which go with every request. */
export function readingOptions() {
  /** @type {NodeListOf<HTMLInputElement | HTMLSelectElement>} */
  const controls = byId("reading", HTMLElement).querySelectorAll("[name]");
  return Object.fromEntries(
    [...controls].map(({ name, value }) => [name, value.trim()]).filter(([, value]) => value),
  );
}

/**
 * @param {AbortSignal} signal
 * @returns {Ask}
 */
function asker(signal) {
  return async (operation, fields) => {
    const body = JSON.stringify({ ...readingOptions(), ...fields });
    const request = { method: "POST", headers: { "content-type": "application/json" }, body, signal };
    const response = await fetch(`v1/${operation}`, request).catch(() => {
      throw new Fault({ message: "the server does not answer", help: "is `rel serve` still running?" });
    });
    const reply = await response.json();
    signal.throwIfAborted();
    if (!response.ok) throw new Fault(reply);
    if (reply.policies) {
      throw new Fault({ message: "the input holds several policies", help: "the option `policy` picks one" });
    }
    return reply;
  };
}

/**
 * Gives the function to call when a view's input changes. Only the latest update reaches the page, and what
 * is out of date is dimmed until then.
 * @param {HTMLElement[]} outputs
 * @param {(ask: Ask) => Promise<void>} update
 * @param {(message: Message) => void} fail
 */
export function updater(outputs, update, fail) {
  let latest = new AbortController();
  const refresh = async () => {
    latest.abort();
    const { signal } = (latest = new AbortController());
    for (const output of outputs) output.ariaBusy = "true";
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
    try {
      signal.throwIfAborted();
      await update(asker(signal));
    } catch (error) {
      if (signal.aborted) return;
      fail(error instanceof Fault ? error.details : { message: String(error) });
    }
    for (const output of outputs) output.ariaBusy = "false";
  };
  byId("reading", HTMLElement).addEventListener("input", refresh);
  return refresh;
}
