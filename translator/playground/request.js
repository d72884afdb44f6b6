// One request: its form, the decision and why, what is owed, and what is left.

import { Fault, attempt, policiesOf } from "./api.js";
import { limits } from "./audit.js";
import { card, edited, el, fill, quietButton, withTools } from "./dom.js";
import { Editors } from "./editors.js";
import { Field, given } from "./fields.js";
import { LANGUAGE_TITLES, LOG } from "./options.js";
import { picture } from "./picture.js";
import { advised, announce, notes } from "./report.js";
import { capitalised, durations, moment, prose } from "./words.js";

/** @import { Answer, Description, Licence, Message } from "./api.js" */
/** @import { Group } from "./options.js" */
/** @import { Run } from "./view.js" */

/** @type {Record<string, {word: string, tone: string}>} */
const DECISIONS = {
  permit: { word: "permitted", tone: "good" },
  deny: { word: "denied", tone: "bad" },
  unknown: { word: "undecided", tone: "plain" },
};
/** The most causes that are shown, the most characters of a line that are quoted, and the most suggestions. */
const [MOST_CAUSES, MOST_QUOTED, MOST_SUGGESTED] = [20, 160, 100];
const DUTY_ROWS = {
  message:
    "No amounts are shown, because a past use has the action of a duty, and only the audit of a log takes that as doing the duty",
  help: "name the duty under `fulfilled` in each use that needs it, or ask about a log of uses",
};

/** @type {Group} */
// prettier-ignore
export const ASKING = { title: "How the request is asked", options: [
  { name: "in", label: "Translate first into", choices: { "": "Do not translate", ...LANGUAGE_TITLES } },
  { name: "request", label: "An ODRL request", files: "one", noun: "Request file", hint: "It takes the place of the form." },
  { name: "world", label: "The state of the world", files: "one", noun: "World", hint: "The time, memberships and duties, for an ODRL request." },
]};

const fields = [
  new Field({ name: "action", label: "Action", example: "such as play" }),
  new Field({ name: "asset", label: "Asset", example: "as the licence names it" }),
  new Field({ name: "party", label: "Party", example: "unknown" }),
  new Field({ name: "at", label: "Time", example: "now" }),
  new Field({ name: "lasts", label: "Length", example: "such as 3:25" }),
  new Field({ name: "fulfilled", label: "Duties done", kind: "lines", example: "one on each line" }),
  new Field({ name: "violated", label: "Duties broken", kind: "lines", example: "one on each line" }),
  new Field({ name: "context", label: "Context", kind: "lists", example: "KEY=VALUE" }),
  new Field({ name: "part_of", label: "Memberships", kind: "lists", example: "MEMBER=GROUP" }),
];
const suggestions = /** @type {const} */ (["actions", "assets", "parties"]).map((key, index) => {
  const list = el("datalist", { id: `known-${key}` });
  fields[index].input.setAttribute("list", list.id);
  return { key, list };
});
const past = Editors.one("history", "Past uses", {
  field: "history",
  invitation: "None. Type or drop them here, as YAML, JSON or CSV.",
});
const form = el(
  "div",
  { class: "fields" },
  ...fields.map(({ element }) => element),
  ...suggestions.map(({ list }) => list),
);
const replaced = el("p", { class: "soft", hidden: "" }, "The ODRL request under Options is asked.");

export const controls = [...fields, past];
export const panel = el("div", { class: "request" }, card("", "Request", "", form, replaced), past.element);

/**
 * @param {Run} run
 * @param {Licence[]} licences
 * @param {Description[]} held
 */
export async function update(run, licences, held) {
  suggest(held);
  const asking = run.view.options.given(ASKING);
  form.hidden = Boolean(asking.request);
  replaced.hidden = !form.hidden;
  // The decision and what is left must be about the same moment.
  /** @type {Record<string, unknown>} */
  const use = form.hidden ? {} : given(fields);
  if (!form.hidden && !(use.action && use.asset))
    throw new Fault({ message: "give the request an action and an asset" });
  if (!form.hidden) use.at ??= new Date().toISOString().replace(/\.\d+/, "");
  const history = pastUses(run, "history");
  const [answer, left] = await Promise.all([
    run.ask("eval", { licences, ...use, ...asking, ...history }).catch((error) => {
      // The columns may have been named for a log, with these uses out of sight.
      if (!(error instanceof Fault && error.details.file === past.editor.source && "column" in history))
        throw error;
      const help = [error.details.help, "(`--column` applies to the past uses as well as to a log)"];
      throw new Fault({ ...error.details, help: help.filter(Boolean).join(" ") });
    }),
    use.at ? attempt(remaining(run, licences, held, use.at)) : null,
  ]);

  const { banner, results } = run.view;
  if (!answer.decision) {
    const refusal = answer.refusal ?? { message: "there is no decision" };
    run.note([refusal], "bad", "Refused");
    return announce(
      banner,
      "refused",
      `Nothing was decided, since the translation is refused: ${advised(refusal)}`,
    );
  }
  const { word, tone } = DECISIONS[answer.decision] ?? DECISIONS.unknown;
  const caution = word === "undecided" ? "Do not take this as a permit: " : "";
  announce(banner, word, capitalised(caution + answer.reason), answer);
  run.note(answer.causes, tone);
  const causes = answer.causes.slice(0, MOST_CAUSES).map((cause) => because(run, cause, tone));
  const why = card(
    "why-card",
    "Why",
    "",
    causes.length > 0
      ? el("ul", { class: "causes" }, causes)
      : el("p", {}, prose(capitalised(answer.reason))),
  );
  fill(
    results,
    el(
      "div",
      { class: "columns" },
      withTools(why, answer.decision === "permit" && !form.hidden && recorder(use)),
      owed(answer),
    ),
    left instanceof Fault ? card("", "What is left", "", el("p", {}, prose(advised(left.details)))) : left,
    notes({ Warnings: run.warn(answer.warnings), Facts: answer.facts, Assumptions: answer.assumptions }),
  );
}

/**
 * @param {Run} run
 * @param {string} field
 */
function pastUses(run, field) {
  return past.editor.isBlank ? {} : { ...past.editor.rows(field), ...run.view.options.given(LOG) };
}

/** @param {Description[]} held */
function suggest(held) {
  for (const { key, list } of suggestions) {
    const names = new Set(held.flatMap(({ rights }) => rights.flatMap((right) => right[key] ?? [])));
    list.replaceChildren(...[...names].slice(0, MOST_SUGGESTED).map((value) => el("option", { value })));
  }
}

/**
 * What is left after the past uses.
 * @param {Run} run
 * @param {Licence[]} licences
 * @param {Description[]} held
 * @param {unknown} at
 */
async function remaining(run, licences, held, at) {
  const title = "What is left before this request";
  if (held.length === 1) {
    const shown = await run.ask("show", { licence: licences[0], at, ...pastUses(run, "history") });
    return picture(title, policiesOf(shown)[0]);
  }
  // Each use is charged to one of the licences, so they must be asked together.
  const log = past.editor.isBlank ? { log: "[]" } : pastUses(run, "log");
  const audit = await run.ask("audit", { licences, at, ...log });
  // An audit lets a row do a duty and a decision does not, so the two would count different uses.
  if (audit.totals.duty_rows > 0) throw new Fault(DUTY_ROWS);
  return limits(title, audit);
}

/**
 * A cause, with the line of the licence that it is about.
 * @param {Run} run
 * @param {Message} cause
 * @param {string} tone
 */
function because(run, { message, file, line, column }, tone) {
  const editor = run.view.editorOf(file);
  const quoted = line && editor?.lineAt(line)?.trim().slice(0, MOST_QUOTED);
  return el(
    "li",
    { class: tone },
    el("p", {}, prose(capitalised(durations(message)))),
    editor && line
      ? el(
          "p",
          { class: "soft" },
          editor.label,
          editor.link(line, column),
          quoted ? el("code", {}, quoted) : null,
        )
      : null,
  );
}

/** @param {Answer} answer */
function owed({ decision, owed = [], obligations = [] }) {
  const items = [
    ...owed.map(({ duty, deadline }) => [
      el("code", {}, duty),
      el("small", {}, deadline ? ` due by ${moment(deadline)}` : " after this use"),
    ]),
    ...obligations.map((duty) => [
      el("code", {}, duty),
      el("small", {}, " an obligation, which the decision does not judge"),
    ]),
  ].map((words) => el("li", {}, words));
  if (items.length === 0 && decision !== "permit") return null;
  const nothing = el("p", { class: "soft" }, "Nothing falls due after this use.");
  return card("owed", "What is owed", "", items.length > 0 ? el("ul", { class: "notes" }, items) : nothing);
}

/**
 * A button that adds a use to the past ones, if those are a list in YAML with a use on each line.
 * @param {object} use
 */
function recorder(use) {
  const { editor } = past;
  const lines = editor.content.text?.split("\n").filter((line) => line.trim());
  if (!lines?.every((line) => /^(- \{|#)/.test(line))) return null;
  return quietButton("Add it to the past uses", () => {
    editor.content = { text: [...lines, `- ${JSON.stringify(use)}`].join("\n") };
    editor.focus();
    edited(editor.element);
  });
}
