// Puts times, durations, names and uses into words.

import { el } from "./dom.js";

/** @import { Act, Use } from "./api.js" */

const DAY = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  year: "numeric",
  timeZone: "UTC",
});
const DURATION = /\bP(?=T?\d)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?/g;
const UNITS = ["year", "month", "day", "hour", "minute", "second"];

/**
 * @param {number | string} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${Number(count) === 1 ? "" : "s"}`;
}

/**
 * Spells out the durations in a text: `PT30S` is 30 seconds.
 * @param {string} text
 */
export function durations(text) {
  return text.replace(DURATION, (_, ...counts) =>
    UNITS.flatMap((unit, index) => (counts[index] ? [counted(counts[index], unit)] : [])).join(" "),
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

/** @type {Record<string, string>} */
const CONTROLS = {
  "--allow narrower": "“Grant no more”",
  "--allow wider": "“Grant no less”",
  "--portable": "“No extension terms”",
};

/**
 * The server's advice, with the page's controls in place of the command's flags.
 * @param {string} help
 */
export function advice(help) {
  return help.replace(/`(--[^`]*)`/g, (quoted, flag) => CONTROLS[flag] ?? quoted);
}

/**
 * A message of the server, with what it quotes in backticks set as code.
 * @param {string} text
 */
export function prose(text) {
  return text.split(/`([^`]*)`/).map((part, index) => (index % 2 ? el("code", {}, part) : part));
}

/**
 * Names as alternatives.
 * @param {string[]} names
 */
export function either(names) {
  return names.flatMap((name, index) => [index > 0 && " or ", el("code", {}, name)]);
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
  return [...act(use), (use.times ?? 1) > 1 && `, ${use.times} times`];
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
