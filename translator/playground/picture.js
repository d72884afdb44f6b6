// The picture of what a licence means: a row for each right, its window on a time axis, and its meters.

import { Axis } from "./axis.js";
import { card, el } from "./dom.js";
import { durations, either, prose } from "./words.js";

/** @import { Description, Right } from "./api.js" */
/** @typedef {{name: string, hue: string, rows: number[], lane: number}} Meter A lane of 0 is none. */

export const MOST_ROWS = 60;
/** A rule about more pairs of action and asset than this keeps one row. */
const MOST_PAIRS = 8;
const MOST_LANES = 5;
const HUES = 5;
/** @type {Record<string, string>} */
const STANDINGS = { not_now: "not at this time", ended: "ended", used_up: "used up" };

/**
 * @param {string} title
 * @param {Description} description
 */
export function picture(title, description) {
  const all = description.rights.flatMap(pairs);
  const rows = all.slice(0, MOST_ROWS);
  const obligations = description.obligations.map((duty) =>
    el("p", {}, "Obligation: ", el("code", {}, duty)),
  );
  if (rows.length === 0) {
    const cause = description.void ? `It is void: ${description.void.message}` : "It grants nothing.";
    return card("picture", title, "", el("p", {}, prose(cause)), obligations);
  }
  const meters = metersOf(all);
  const axis = new Axis(rows);
  const rails = Math.max(0, ...[...meters.values()].map(({ lane }) => lane));
  const heading = el("div", { class: "axis", "aria-hidden": "true" });
  heading.append(el("span", {}, "Right"), axis.labels(), el("span", {}, "Meters"));
  const items = rows.map((right, row) =>
    el(
      "li",
      { class: "right" },
      el("div", {}, scope(right), terms(right)),
      axis.window(right),
      railsAt(row, meters),
      allowances(right, meters),
    ),
  );
  const more =
    all.length > rows.length && el("p", { class: "soft" }, `and ${all.length - rows.length} more rows`);
  const table = el(
    "div",
    { class: axis.isTimeless ? "timeless" : "", "--rails": rails },
    heading,
    el("ul", {}, items),
  );
  return card("picture", title, rails > 0 ? "Joined rows draw on one meter." : "", table, more, obligations);
}

/**
 * A rule as one right for each action and asset, which shows that they share its meters.
 * @param {Right} right
 * @returns {Right[]}
 */
export function pairs(right) {
  const each = (/** @type {string[] | null} */ names) => names?.map((name) => [name]) ?? [null];
  const [actions, assets] = [each(right.actions), each(right.assets)];
  if (actions.length * assets.length > MOST_PAIRS) return [right];
  return actions.flatMap((action) => assets.map((asset) => ({ ...right, actions: action, assets: asset })));
}

/**
 * The meters that are shown, by their numbers. A shared one takes the first lane that is free for its rail.
 * @param {Right[]} rights
 */
export function metersOf(rights) {
  /** @type {Map<number, Meter>} */
  const meters = new Map();
  rights.forEach(({ allowances }, row) => {
    for (const number of new Set(allowances.map(({ meter }) => meter))) {
      if (!meters.has(number) && row < MOST_ROWS) {
        meters.set(number, { name: `M${number + 1}`, hue: `hue-${number % HUES}`, rows: [], lane: 0 });
      }
      meters.get(number)?.rows.push(row);
    }
  });
  const takenUntil = Array(MOST_LANES).fill(-1);
  for (const meter of meters.values()) {
    const free = takenUntil.findIndex((row) => row < meter.rows[0]);
    if (meter.rows.length > 1 && free >= 0) {
      takenUntil[free] = meter.rows.at(-1);
      meter.lane = free + 1;
    }
  }
  return meters;
}

/** @param {Right} right */
export function scope({ actions, assets }) {
  return [...either(actions ?? ["do anything to"], "b"), " ", ...(assets ? either(assets) : ["any asset"])];
}

/** @param {Right} right */
export function terms({ parties, conditions }) {
  return [
    parties && el("small", {}, "by ", either(parties)),
    ...conditions.map((condition) => el("small", {}, "if ", prose(condition))),
  ];
}

/**
 * @param {number} row
 * @param {Map<number, Meter>} meters
 */
function railsAt(row, meters) {
  const rails = [...meters.values()].map(({ hue, rows, lane }) => {
    const [first, last] = [rows[0], rows[rows.length - 1]];
    const kinds = [hue, row === first && "first", row === last && "last", rows.includes(row) && "stop"];
    const passes = lane > 0 && first <= row && row <= last;
    return passes && el("span", { class: `rail ${kinds.filter(Boolean).join(" ")}`, "--lane": lane });
  });
  return el("div", { class: "rails" }, rails);
}

/**
 * @param {Right} right
 * @param {Map<number, Meter>} meters
 */
export function allowances(right, meters) {
  const isSeveral = right.actions?.length !== 1 || right.assets?.length !== 1;
  const chips = right.allowances.map(({ meter: number, limit, left }) => {
    const meter = meters.get(number);
    if (!meter) return el("span", { class: "chip plain" }, durations(limit));
    const sharing = meter.rows.length > 1 ? ", shared" : isSeveral && " in all";
    return el(
      "span",
      { class: `chip ${meter.hue}` },
      el("b", {}, meter.name),
      " ",
      durations(limit),
      sharing,
      left && [": ", el("b", {}, durations(left))],
    );
  });
  const standing = STANDINGS[right.standing ?? ""];
  return el(
    "div",
    { class: "chips" },
    standing && el("span", { class: "chip bad" }, standing),
    chips.length > 0 ? chips : !standing && el("small", {}, "no limit"),
  );
}
