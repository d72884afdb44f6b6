// Puts times, durations, names and uses into words.

import { el, quietButton } from "./dom.js";

/** @import { Act, Use } from "./api.js" */

const DAY = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  year: "numeric",
  timeZone: "UTC",
});
/** A duration, or else a quoted name, which may look like one. */
const DURATION =
  /`[^`]*`|\bP(?=T?\d)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?\b/g;
/** The most alternatives that are shown before the user asks for all. */
const MOST_NAMES = 8;
const UNITS = ["year", "month", "day", "hour", "minute", "second"];

/**
 * @param {number | string} count
 * @param {string} noun
 */
export function counted(count, noun) {
  const digits = typeof count === "string" ? count : JSON.stringify(count);
  return `${digits} ${digits === "1" ? noun : noun.replace(/(?<=t)y$/, "ie") + "s"}`;
}

/**
 * Spells out the durations in a text: `PT30S` is 30 seconds.
 * @param {string} text
 */
export function durations(text) {
  return text.replace(
    DURATION,
    (found, ...counts) =>
      UNITS.flatMap((unit, index) => (counts[index] ? [counted(counts[index], unit)] : [])).join(" ") ||
      found,
  );
}

/**
 * The day of a time, or the time as it is if the calendar here cannot name it.
 * @param {string} time
 */
export function day(time) {
  return /^[1-9]\d{3}-/.test(time) ? DAY.format(new Date(time)) : time;
}

/**
 * @param {string} time
 * @param {string} [implied] A time of day that goes without saying.
 */
export function moment(time, implied) {
  const clock = time.slice(time.indexOf("T") + 1, -1);
  return clock === implied || day(time) === time ? day(time) : `${day(time)}, ${clock} UTC`;
}

/**
 * A message of the server. What it quotes in backticks is set as code, and each flag is marked with its name.
 * @param {string} text
 */
export function prose(text) {
  return text.split(/`(--[^`]*|[^`]*(?:` or `(?!--)[^`]*)*)`/).flatMap((part, index) => {
    const isQuoted = index % 2 === 1;
    if (isQuoted && !part.startsWith("--")) return either(part.split("` or `"));
    // In backticks, a flag's value follows it.
    const pieces = part.split(isQuoted ? /( )(?=--[a-z])/ : /(?<![^\s(])(--[a-z][a-z-]*)/);
    return pieces.map((piece) => {
      const flag = /^--([a-z][a-z-]*)/.exec(piece)?.[1];
      return flag ? el("code", { "data-flag": flag }, piece) : piece;
    });
  });
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * Names as alternatives. Of many, it shows the first, with a button for the others.
 * @param {string[]} names
 * @param {"code" | "b"} tag
 */
export function either(names, tag = "code") {
  const [first, ...others] = names;
  const listed = () => others.flatMap((name) => [" or ", el(tag, {}, name)]);
  if (names.length <= MOST_NAMES) return [el(tag, {}, first), ...listed()];
  const more = quietButton(`or ${others.length} more`, () => more.replaceWith(el("span", {}, listed())));
  return [el(tag, {}, first), more];
}

/** @param {Act} act */
export function act({ action, asset }) {
  return [el("b", {}, action), " ", el("code", {}, asset)];
}

/**
 * What is done in a use, and how often.
 * @param {Use} use
 */
export function deed(use) {
  return [...act(use), (use.times ?? 1) !== 1 && `, ${JSON.stringify(use.times)} times`];
}

/**
 * The circumstances of a use, apart from its time.
 * @param {Use} use
 */
export function circumstances({ lasts, party, context = {}, fulfilled = [], violated = [], part_of = {} }) {
  return [
    ...(lasts ? [`for ${durations(lasts)}`] : []),
    ...(party ? [`by ${party}`] : []),
    ...Object.entries(context).map(([name, values]) => `${name} = ${[values].flat().join(" and ")}`),
    ...fulfilled.map((duty) => `${duty} fulfilled`),
    ...violated.map((duty) => `${duty} violated`),
    ...Object.entries(part_of).map(
      ([member, groups]) => `${member} in ${groups.join(" and ") || "no collection"}`,
    ),
  ].join(", ");
}
