// Two licences on one time axis, with each difference marked at the rights that it is about.

import { Axis } from "./axis.js";
import { card, el } from "./dom.js";
import { MOST_ROWS, allowances, metersOf, pairs, scope, terms } from "./picture.js";
import { chip } from "./report.js";
import { durations, prose } from "./words.js";

/** @import { Description, Difference, Right } from "./api.js" */
/** @typedef {Difference & {number: number}} Numbered */
/** @typedef {{subject: Right, sides: Right[][], marks: Numbered[]}} Group The rights to one action on one asset. */

const SIDES = ["First", "Second"];
/** The most rules of one side that are drawn for one right. */
const MOST_RULES = 8;
/** @type {Record<string, {tone: string, side?: number}>} `side` is the licence that allows more. */
const CHANGES = {
  gained: { tone: "gained", side: 1 },
  lost: { tone: "lost", side: 0 },
  other: { tone: "plain" },
};

/**
 * @param {Description[]} descriptions
 * @param {Difference[]} differences
 */
export function contrast(descriptions, differences) {
  const numbered = differences.slice(0, MOST_ROWS).map((it, index) => ({ ...it, number: index + 1 }));
  const rights = descriptions.map(({ rights }) => rights.flatMap(pairs));
  const all = grouped(rights, numbered);
  // If some must be left out, those that differ stay.
  if (all.length > MOST_ROWS) all.sort((one, other) => other.marks.length - one.marks.length);
  const groups = all.slice(0, MOST_ROWS);
  const axis = new Axis(groups.flatMap(({ sides }) => sides.flatMap((side) => side.slice(0, MOST_RULES))));
  const meters = rights.map(metersOf);

  const items = groups.map((group) => {
    const rows = group.sides.flatMap((rights, side) => {
      const name = el("span", { class: "side" }, SIDES[side]);
      if (rights.length === 0) {
        return el("div", { class: "right" }, name, el("small", {}, "no rule for just this"));
      }
      const drawn = rights
        .slice(0, MOST_RULES)
        .map((right) =>
          el(
            "div",
            { class: `right ${SIDES[side].toLowerCase()}` },
            name.cloneNode(true),
            axis.window(right, surplus(axis, group, right, side)),
            allowances(right, meters[side]),
            el("div", { class: "terms" }, terms(right)),
          ),
        );
      return [...drawn, more(rights.length - MOST_RULES)];
    });
    return el(
      "li",
      {},
      el("p", { class: "subject" }, el("span", {}, scope(group.subject)), group.marks.map(badge)),
      rows,
    );
  });
  const list = numbered.map((it) => el("li", {}, badge(it), el("span", {}, prose(durations(it.message)))));
  const heading = [el("span", {}, "Right"), axis.labels(), el("span", {}, "Meters")];

  return card(
    "picture contrast",
    "From the first to the second",
    axis.ends.length > 1 ? "The axis keeps the order of dates, not their distance." : "",
    list.length > 0 && el("ol", { class: "differences" }, list),
    more(differences.length - numbered.length),
    descriptions.flatMap((description, side) => remarks(description, SIDES[side].toLowerCase())),
    items.length > 0 &&
      el(
        "div",
        { class: axis.isTimeless ? "timeless" : "" },
        el("div", { class: "axis", "aria-hidden": "true" }, heading),
        el("ul", {}, items),
      ),
    more(all.length - groups.length),
  );
}

/**
 * @param {Description} description
 * @param {string} side
 */
function remarks(description, side) {
  const nothing = description.void ? `is void: ${description.void.message}` : "grants nothing.";
  return [
    ...(description.rights.length === 0 ? [nothing] : []),
    ...description.obligations.map((duty) => `has the obligation \`${duty}\`.`),
  ].map((words) => el("p", {}, prose(`The ${side} ${words}`)));
}

/**
 * @param {Right[][]} rights Those of each side.
 * @param {Numbered[]} differences
 */
function grouped(rights, differences) {
  /** @type {Map<string, Group>} */
  const groups = new Map();
  const tests = differences.map(isAbout);
  rights.forEach((own, side) => {
    for (const right of own) {
      const key = JSON.stringify([right.actions, right.assets]);
      const group = groups.get(key) ?? {
        subject: right,
        sides: [[], []],
        marks: differences.filter((_, index) => tests[index](right)),
      };
      group.sides[side].push(right);
      groups.set(key, group);
    }
  });
  return [...groups.values()];
}

/**
 * A difference is about what its witness does, and about what its message begins by naming.
 * @param {Difference} difference
 * @returns {(right: Right) => boolean}
 */
function isAbout({ witness, message }) {
  const [named] = message.split(": ", 1);
  const last = witness?.uses.at(-1);
  const words = new Set([last?.action, ...named.split(/[\s,`]+/)]);
  const quoted = new Set([last?.asset, ...named.split("`").filter((_, index) => index % 2 === 1)]);
  return ({ actions, assets }) =>
    last !== undefined &&
    (actions?.some((action) => words.has(action)) ?? true) &&
    (assets?.some((asset) => quoted.has(asset)) ?? true);
}

/**
 * The ends of a window that reach beyond all the other side's windows for the same right.
 * @param {Axis} axis
 * @param {Group} group
 * @param {Right} right
 * @param {number} side
 */
function surplus(axis, { sides, marks }, { from, until }, side) {
  const change = marks.map(({ change }) => CHANGES[change]).find((change) => change?.side === side);
  const others = sides[1 - side];
  if (!change || others.length > MOST_RULES) return [];
  const mark = (/** @type {string | null} */ from, /** @type {string | null} */ until) =>
    el("span", { class: `surplus ${change.tone}`, ...axis.stretch(from, until) });

  if (others.length === 0) return [mark(from, until)];
  // An open end lies before, or after, all the others.
  const start = (/** @type {string | null} */ end) => (end ? axis.ends.indexOf(end) : -1);
  const finish = (/** @type {string | null} */ end) => (end ? axis.ends.indexOf(end) : axis.ends.length);
  const earliest = Math.min(...others.map(({ from }) => start(from)));
  const latest = Math.max(...others.map(({ until }) => finish(until)));
  return [
    ...(start(from) < earliest ? [mark(from, axis.ends[Math.min(earliest, finish(until))])] : []),
    ...(finish(until) > latest ? [mark(axis.ends[Math.max(latest, start(from))], until)] : []),
  ];
}

/** @param {number} count */
function more(count) {
  return count > 0 && el("p", { class: "soft more" }, `and ${count} more`);
}

/** @param {Numbered} difference */
function badge({ number, change }) {
  return chip(`badge ${CHANGES[change]?.tone ?? "plain"}`, `#${number} ${change}`);
}
