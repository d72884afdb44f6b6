// What each licence editor learns of its content: its language, its lint findings, and the policies in it.

import { Fault, attempt, policiesOf } from "./api.js";
import { edited, el, fill } from "./dom.js";

/** @import { Description } from "./api.js" */
/** @import { Editor } from "./editor.js" */
/** @import { Run } from "./view.js" */
/** @typedef {"apart" | "together"} Manner Whether each editor gives one licence, or all are held together. */

/**
 * Gives the licences that each editor holds, or fails if one cannot be read or a policy is still to be chosen.
 * @param {Run} run
 * @param {Editor[]} editors
 * @param {Manner} manner
 * @param {Editor[]} relatives Parents and issuers, with which each licence is linted.
 */
export async function inspect(run, editors, manner, relatives = []) {
  const licences = editors.map(({ licence }) => licence);
  const wanted = run.view.control("policy");
  const isPicking = Boolean(run.view.options.given().policy);
  const [files, lints] = await Promise.all([
    Promise.all(
      licences.map(async (licence) => {
        const whole = await attempt(run.ask("show", { licence, policy: null }));
        return { whole, picked: isPicking ? await attempt(run.ask("show", { licence })) : whole };
      }),
    ),
    Promise.all(
      (manner === "together" ? [licences] : licences.map((licence) => [licence])).map((licences) =>
        attempt(run.ask("lint", { licences: [...licences, ...relatives.map(({ licence }) => licence)] })),
      ),
    ),
  ]);

  const all = files.map(({ whole }) => (whole instanceof Fault ? [] : policiesOf(whole)));
  const held = files.map(({ picked }, side) => {
    if (picked instanceof Fault || (!isPicking && all[side].length > 1)) return [];
    const policies = policiesOf(picked);
    // Where a file holds both of the policies that are wanted, each side takes its own.
    return manner === "together" ? policies : [policies[Math.min(side, policies.length - 1)]];
  });
  editors.forEach((editor, side) => {
    editor.describe(held[side][0] ?? all[side][0]);
    offerPolicies(editor, all[side], held[side], manner, (chosen) => {
      held[side] = chosen;
      const names = held.flatMap((policies, other) =>
        manner === "apart" || all[other].length > 1 ? policies.flatMap(nameOf) : [],
      );
      if (wanted) wanted.value = [...new Set(names)].join("\n");
      edited(editor.element);
    });
  });
  for (const lint of lints) {
    if (!(lint instanceof Fault)) run.note(lint.findings, "warn", "Lint");
  }

  files.forEach(({ picked }, side) => {
    if (all[side].length > 1 && held[side].length === 0) {
      const message = `this file holds ${all[side].length} policies`;
      throw new Fault({ message, help: "choose one above its text", file: editors[side].source });
    }
    if (picked instanceof Fault) throw picked;
  });
  for (const lint of lints) {
    if (lint instanceof Fault) run.note([{ file: editors[0].source, ...lint.details }], "warn", "Not linted");
  }
  return held;
}

/** @param {Description} description */
function nameOf({ language, policy, id }) {
  return language === "odrl" ? (policy ?? id ?? []) : [];
}

/**
 * Puts a menu of its policies above a text that holds several.
 * @param {Editor} editor
 * @param {Description[]} all
 * @param {Description[]} held
 * @param {Manner} manner
 * @param {(chosen: Description[]) => void} choose
 */
function offerPolicies(editor, all, held, manner, choose) {
  if (all.length < 2) return fill(editor.strip);
  // The menu stays the same element, so that it keeps the focus.
  const menu = editor.strip.querySelector("select") ?? el("select", { class: "policies" });
  if (!menu.isConnected) fill(editor.strip, el("label", {}, "Policy", menu));
  const choices = all.map((policy) => ({
    label: [policy.title, nameOf(policy)].flat().filter(Boolean).join(": "),
    policies: [policy],
  }));
  if (manner === "together") choices.push({ label: `All ${all.length}, held together`, policies: all });
  const names = (/** @type {Description[]} */ policies) => policies.flatMap(nameOf).sort().join(", ");
  const current = choices.findIndex(({ policies }) => names(policies) === names(held));
  fill(
    menu,
    choices.map(({ label }) => el("option", {}, label)),
    current < 0 && el("option", { disabled: "" }, names(held) || `Choose one of ${all.length}`),
  );
  menu.selectedIndex = current < 0 ? choices.length : current;
  menu.onchange = () => choose(choices[menu.selectedIndex].policies);
}
