// A log: the uses that were not allowed, the duties, the rows that cannot be read, and what is left.

import { Fault } from "./api.js";
import { card, el, fill, notify, quietButton, withTools } from "./dom.js";
import { Editors } from "./editors.js";
import { Field } from "./fields.js";
import { download, downloadButton, json, stem } from "./files.js";
import { LOG } from "./options.js";
import { advised, announce, chip, notes, table } from "./report.js";
import { circumstances, counted, deed, durations, moment, prose } from "./words.js";

/** @import { Audit, Licence, Use } from "./api.js" */
/** @import { Run } from "./view.js" */

/** @type {Record<string, string>} */
const STATES = { overdue: "bad", owed: "warn", done: "good" };

const log = Editors.one("log", "Log", {
  invitation: "Paste or drop a log: CSV, TSV, JSON Lines, JSON or YAML, with gzip or without.",
});
export const at = new Field({ name: "audit_at", label: "Judge duties at", example: "now" });
at.element.dataset.control = "at";

export const controls = [log, at];
export const panel = log.element;

/**
 * @param {Run} run
 * @param {Licence[]} licences
 */
export async function update(run, licences) {
  const { editor } = log;
  if (editor.isBlank) throw new Fault({ message: "paste or drop a log" });
  const reading = run.view.options.given(LOG);
  const fields = { licences, ...editor.rows("log"), log_source: editor.source, at: at.given, ...reading };
  const audit = await run.ask("audit", fields);
  const { totals, violations, bad_rows } = audit;

  announce(run.view.banner, verdict(audit), summary(audit), audit);
  const marks = violations.map(({ line, reason }) => ({ message: reason, file: editor.source, line }));
  run.note([...marks, ...bad_rows], "bad");
  const name = `${stem(editor.fileName)}.audit`;
  /** @param {string} report */
  const reportButton = (report) =>
    quietButton(`Download ${report.toUpperCase()}`, () =>
      run.ask("audit", { ...fields, at: audit.at, report }).then(
        (audit) => download(`${name}.${report}`, audit.report ?? ""),
        (error) => error instanceof Fault && notify("bad", `There is no report: ${error.message}.`),
      ),
    );
  const link = (/** @type {number | undefined} */ line) => (line ? editor.link(line) : null);
  const refused = table(["Line", "Use", "Why it was not allowed"], violations, totals.violations, (it) => [
    link(it.line),
    described(it.use),
    [
      it.decision !== "deny" && chip("warn", "undecided"),
      ...prose(it.reason),
      it.refused < (it.use.times ?? 1) && ` (${counted(it.refused, "time")})`,
    ],
  ]);
  const unread = table(["Line", "Why it was not judged"], bad_rows, totals.bad_rows, (it) => [
    link(it.line),
    prose(advised(it).replace(/^line \d+: /, "")),
  ]);
  const order = Object.keys(STATES);
  const duties = audit.duties.toSorted((one, other) => order.indexOf(one.state) - order.indexOf(other.state));
  const owed = table(
    ["State", "Duty", "Incurred by"],
    duties,
    totals.done + totals.owed + totals.overdue,
    (it) => [
      chip(STATES[it.state] ?? "plain", it.state),
      [
        el("code", {}, it.duty),
        it.deadline && el("small", {}, `due by ${moment(it.deadline)}`),
        it.done_line ? el("small", {}, "done at", link(it.done_line)) : null,
      ],
      it.use ? [link(it.line), ...described(it.use)] : "the licence itself",
    ],
  );
  fill(
    run.view.results,
    withTools(
      card(
        "violations",
        "Uses that were not allowed",
        "",
        violations.length > 0 ? refused : el("p", { class: "soft" }, "None among the rows that were read."),
      ),
      reportButton("html"),
      reportButton("csv"),
      downloadButton("Download JSON", `${name}.json`, () => json(audit)),
    ),
    bad_rows.length > 0 && card("bad-rows", "Rows that cannot be read", "", unread),
    duties.length > 0 && card("duties", "Duties", `as of ${moment(audit.at)}`, owed),
    limits("What is left", audit),
    notes({
      Warnings: run.warn(audit.warnings),
      "Ignored columns": audit.ignored.map((column) => `\`${column}\``),
      Assumptions: audit.assumptions,
    }),
  );
}

/**
 * A log passes only if all of it was read and decided.
 * @param {Audit} audit
 */
function verdict({ uses, totals }) {
  if (totals.violations > totals.undecided) return "violations";
  if (totals.overdue > 0) return "overdue";
  if (totals.undecided > 0) return "undecided";
  return totals.bad_rows > 0 || uses === 0 ? "incomplete" : "no violation";
}

/** @param {Audit} audit */
function summary({ uses, totals }) {
  const findings = [
    totals.violations > totals.undecided && counted(totals.violations - totals.undecided, "violation"),
    totals.undecided && `${counted(totals.undecided, "row")} undecided`,
    totals.overdue && `${counted(totals.overdue, "duty")} overdue`,
    totals.owed && `${counted(totals.owed, "duty")} still owed`,
    totals.bad_rows && `${counted(totals.bad_rows, "row")} that cannot be read`,
  ].filter(Boolean);
  return `The log has ${counted(uses, "use")}${findings.length > 0 ? ": " : ""}${findings.join(", ")}.`;
}

/** @param {Use} use */
function described(use) {
  return [...deed(use), el("small", {}, [moment(use.at), circumstances(use)].filter(Boolean).join(", "))];
}

/**
 * @param {string} title
 * @param {Audit} audit
 */
export function limits(title, { left, totals }) {
  const rows = table(["Right", "Limit", "Left"], left, totals.limits, (it) => [
    [...prose(it.right), el("small", {}, `${it.licence}, ${it.rule}`)],
    durations(it.limit),
    [
      el("b", {}, durations(it.left)),
      typeof it.used === "number" && el("span", { class: "gauge", "--used": it.used }),
    ],
  ]);
  return left.length > 0 && card("limits", title, "", rows);
}
