// The view that steps through requests under the three rights-choice algorithms.

import { byId, card, el, fill } from "./dom.js";
import { Editors } from "./editors.js";
import { CHOICES } from "./examples.js";
import { inspect } from "./inspect.js";
import { LOG } from "./options.js";
import { notes } from "./report.js";
import { View } from "./view.js";
import { act, circumstances, counted, deed, moment, prose } from "./words.js";

/** @import { Act, Right, Step } from "./api.js" */
/** @import { Run } from "./view.js" */

const ALGORITHMS = [
  { name: "oma", title: "OMA order", summary: "Prefers no constraint, then the soonest end." },
  { name: "labels", title: "Labels", summary: "Sets aside a rule that would take other rights with it." },
  { name: "lossless", title: "Lossless", summary: "As labels, and charges past uses anew when it must." },
];
/** @type {Record<string, {tone: string, word: string}>} */
const DECISIONS = {
  permit: { tone: "good", word: "Permitted" },
  deny: { tone: "bad", word: "Denied" },
  unknown: { tone: "plain", word: "Undecided" },
};
/** @type {Record<string, string>} */
const FATES = { lost: "bad", "perhaps lost": "warn", used: "plain", kept: "good" };
/** The most steps, and the most rights, that a column shows. */
const [MOST_STEPS, MOST_RIGHTS] = [5, 12];

const status = byId("choice-verdict", HTMLElement);
const columns = el("div", { class: "columns" });
const back = byId("back", HTMLButtonElement);
const next = byId("next", HTMLButtonElement);

const licences = new Editors("licences", "Licence");
const requests = Editors.one("history", "Requests", { field: "history" });
/** @type {Step[][]} The steps of each algorithm. */
let runs = [];
/** @type {Act[]} */
let granted = [];
/** How many requests have been played. */
let played = 0;

export function start() {
  back.addEventListener("click", () => play(played - 1));
  next.addEventListener("click", () => play(played + 1));
  fill(byId("choice-editors", HTMLElement), licences.element, requests.element);
  return new View("choice", {
    controls: [licences, requests],
    groups: [LOG],
    examples: CHOICES,
    arrange: () => ["choose"],
    update,
    clear,
    loaded: () => (played = 0),
  });
}

/** @param {Run} run */
async function update(run) {
  const held = await inspect(run, licences.editors, "together");
  const fields = {
    licences: licences.editors.map(({ licence }) => licence),
    ...requests.editor.rows("history"),
    ...run.view.options.given(LOG),
  };
  const choices = await Promise.all(
    ALGORITHMS.map(({ name }) => run.ask("choose", { ...fields, algorithm: name })),
  );
  runs = choices.map(({ steps }) => steps);
  granted = held.flat().flatMap(({ rights }) => rights.slice(0, MOST_RIGHTS).flatMap(acts));
  fill(run.view.results, columns, notes({ Warnings: run.warn(choices[0].warnings) }));
  play(played);
}

/** @param {Right} right */
function acts({ actions, assets }) {
  const some = (/** @type {string[] | null} */ names) => names?.slice(0, MOST_RIGHTS) ?? ["*"];
  return some(actions).flatMap((action) => some(assets).map((asset) => ({ action, asset })));
}

function clear() {
  runs = [];
  back.ariaDisabled = next.ariaDisabled = "true";
}

/**
 * Shows how things stand after this many requests.
 * @param {number} count
 */
function play(count) {
  if (runs.length === 0) return;
  const total = runs[0].length;
  played = Math.max(0, Math.min(count, total));
  back.ariaDisabled = String(played === 0);
  next.ariaDisabled = String(played === total);
  const use = runs[0][played - 1]?.use;
  const when = use && el("small", {}, ` ${[moment(use.at), circumstances(use)].filter(Boolean).join(", ")}`);
  status.className = "";
  fill(
    status,
    use ? [`Request ${played} of ${total}: `, ...deed(use), when] : `${counted(total, "request")} to play`,
  );
  const cards = ALGORITHMS.map(({ name, title, summary }, index) => {
    const steps = runs[index].slice(0, played);
    return card(`algorithm ${name}`, title, summary, holdings(steps), log(steps));
  });
  fill(columns, cards);
}

/**
 * What has become of each right.
 * @param {Step[]} steps
 */
function holdings(steps) {
  /** @type {Map<string, {right: Act, fate: string}>} */
  const fates = new Map();
  /** @type {(rights: Act[], fate: string) => void} */
  const note = (rights, fate) =>
    rights.forEach((right) => fates.set(`${right.action} ${right.asset}`, { right, fate }));
  note(granted, "kept");
  for (const step of steps) {
    note(step.decision === "permit" ? [step.use] : [], "used");
    note(step.perhaps_lost, "perhaps lost");
    note(step.lost, "lost");
  }
  const items = [...fates.values()].slice(0, MOST_RIGHTS).map(({ right, fate }) => {
    const chip = steps.length > 0 && el("span", { class: "chip" }, fate);
    return el("li", { class: FATES[fate] }, el("span", {}, act(right)), chip);
  });
  const more = fates.size > MOST_RIGHTS && el("li", { class: "soft" }, "and more");
  return el("ul", { class: "holdings", "aria-label": "Rights" }, items, more);
}

/**
 * The latest steps, with the reason for each.
 * @param {Step[]} steps
 */
function log(steps) {
  const skipped = Math.max(0, steps.length - MOST_STEPS);
  const items = steps.slice(skipped).map((step, index) => {
    const { tone, word } = DECISIONS[step.decision];
    const setAside = [...new Set(step.set_aside.map(({ licence }) => licence))].join(", ");
    const lost = step.lost
      .slice(0, MOST_RIGHTS)
      .flatMap((right, index) => [index > 0 && ", ", ...act(right)]);
    return el(
      "li",
      { class: tone, ...(step === steps.at(-1) && { "aria-current": "step" }) },
      el("p", {}, `${skipped + index + 1}. `, deed(step.use)),
      el("p", {}, el("strong", {}, `${word}: `), prose(step.reason)),
      setAside && el("small", {}, `Set aside for the sake of other rights: ${setAside}`),
      lost.length > 0 &&
        el(
          "p",
          { class: "bad" },
          el("strong", {}, "Lost: "),
          lost,
          step.lost.length > MOST_RIGHTS && " and more",
        ),
    );
  });
  return el(
    "ol",
    { class: "steps" },
    items.length > 0 ? items : el("li", { class: "soft" }, "Nothing has been asked yet."),
  );
}
