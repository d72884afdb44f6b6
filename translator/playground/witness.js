// A witness as a timeline, with the use at which two licences part.

import { card, el } from "./dom.js";
import { chip } from "./report.js";
import { circumstances, deed, moment, prose } from "./words.js";

/** @import { Ask, History, Licence, Message, Use } from "./api.js" */
/** @typedef {{uses: Use[], parting: number, causes: Message[]}} Parting The position of the first use refused. */

/**
 * Asks the licence that does not allow a witness where it stops, and why.
 * @param {Ask} ask
 * @param {History} history
 * @param {Licence} refusing
 * @returns {Promise<Parting>}
 */
export async function findParting(ask, { uses }, refusing) {
  const check = (/** @type {Use[]} */ uses) => ask("check", { licence: refusing, history: { uses } });
  // A count that JavaScript has rounded would be another history.
  if (!uses.every(({ times = 1 }) => Number.isSafeInteger(times))) return atTheEnd({ uses });
  const { first_refused, causes } = await check(uses);
  const parting = (first_refused?.number ?? uses.length) - 1;
  const { times = 1 } = uses[parting];
  // Of a repeated use, it is usually only the last repetition that is refused.
  const allowed = [...uses.slice(0, parting), { ...uses[parting], times: times - 1 }];
  if (times === 1 || (await check(allowed)).decision !== "permit") return { uses, parting, causes };
  const rest = [{ ...uses[parting], times: 1 }, ...uses.slice(parting + 1)];
  return { uses: [...allowed, ...rest], parting: parting + 1, causes };
}

/**
 * A witness that only its last use is known to complete.
 * @param {History} history
 * @returns {Parting}
 */
export function atTheEnd({ uses }) {
  return { uses, parting: uses.length - 1, causes: [] };
}

/**
 * @param {Parting} witness
 * @param {string} allowing The name of the licence that allows it.
 * @param {string} refusing That of the other.
 */
export function timeline({ uses, parting, causes }, allowing, refusing) {
  const items = uses.map((use, position) => {
    const parts = position === parting;
    const allows = chip("good", position < parting ? "✓ Both allow" : `✓ ${allowing} allows`);
    const why = causes.map(({ message }) => message).join("; ");
    return el(
      "li",
      { class: parts ? "bad parting" : position < parting ? "good" : "plain" },
      el("small", {}, moment(use.at)),
      el("p", {}, deed(use)),
      circumstances(use) && el("small", {}, circumstances(use)),
      el("p", { class: "chips" }, allows, parts && chip("bad", `✕ ${refusing} refuses`)),
      parts &&
        el("p", { class: "why" }, el("strong", {}, why ? "Here they part: " : "Here they part."), prose(why)),
    );
  });
  const title = `A history that only the ${allowing.toLowerCase()} allows`;
  return card("witness", title, "", el("ol", { class: "timeline", tabindex: 0, "aria-label": title }, items));
}
