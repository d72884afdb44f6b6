// The view that steps through requests under the three rights-choice algorithms.

import { updater } from "./api.js";
import { byId, card, el, fill, offerExamples, quietButton } from "./dom.js";
import { Editor } from "./editor.js";
import { CHOICES } from "./examples.js";
import { annotate, announceError } from "./report.js";
import { act, circumstances, counted, deed, moment, prose } from "./words.js";

/** @import { Act, Ask, Message, Right, Step } from "./api.js" */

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

const status = byId("choice-status", HTMLElement);
const results = byId("choice-results", HTMLElement);
const back = byId("back", HTMLButtonElement);
const next = byId("next", HTMLButtonElement);

const refresh = updater([status, results], update, fail);
const requests = new Editor("Requests", refresh);
/** @type {Editor[]} */
let licences = [];
/** @type {Step[][]} The steps of each algorithm. */
let runs = [];
/** @type {Act[]} */
let granted = [];
/** How many requests have been played. */
let played = 0;

export function start() {
  back.addEventListener("click", () => play(played - 1));
  next.addEventListener("click", () => play(played + 1));
  byId("add-licence", HTMLElement).addEventListener("click", () => addLicence("").focus());
  offerExamples("choice-example", CHOICES, (example) => {
    [licences, played] = [[], 0];
    example.licences.forEach(addLicence);
    requests.show(example.requests);
    refresh();
  });
}

/** @param {string} text */
function addLicence(text) {
  const last = Number(licences.at(-1)?.name.split(" ")[1] ?? 0);
  const editor = new Editor(`Licence ${last + 1}`, refresh);
  editor.show(text);
  editor.tools.append(
    quietButton("Remove", () => {
      hold(licences.filter((other) => other !== editor));
      byId("add-licence", HTMLElement).focus();
      refresh();
    }),
  );
  hold([...licences, editor]);
  return editor;
}

/** @param {Editor[]} editors */
function hold(editors) {
  licences = editors;
  fill(
    byId("choice-editors", HTMLElement),
    [...licences, requests].map(({ element }) => element),
  );
}

/** @param {Ask} ask */
async function update(ask) {
  const fields = { licences: licences.map(({ licence }) => licence), history: requests.text };
  const choices = await Promise.all(
    ALGORITHMS.map(({ name }) => ask("choose", { ...fields, algorithm: name })),
  );
  const descriptions = await Promise.all(fields.licences.map((licence) => ask("show", { licence })));
  annotate([...licences, requests], [], choices[0].warnings);
  runs = choices.map(({ steps }) => steps);
  granted = descriptions.flatMap(({ rights }) => rights.slice(0, MOST_RIGHTS).flatMap(acts));
  play(played);
}

/** @param {Right} right */
function acts({ actions, assets }) {
  const some = (/** @type {string[] | null} */ names) => names?.slice(0, MOST_RIGHTS) ?? ["*"];
  return some(actions).flatMap((action) => some(assets).map((asset) => ({ action, asset })));
}

/** @param {Message} error */
function fail(error) {
  runs = [];
  back.ariaDisabled = next.ariaDisabled = "true";
  announceError(
    status,
    [...licences, requests],
    error.file === "history" ? { ...error, file: requests.name } : error,
  );
  fill(results);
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
  const columns = ALGORITHMS.map(({ name, title, summary }, index) => {
    const steps = runs[index].slice(0, played);
    return card(`algorithm ${name}`, title, summary, holdings(steps), log(steps));
  });
  fill(results, el("div", { class: "columns" }, columns));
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
