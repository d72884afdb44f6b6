// Talks to the server. The types name those fields of its answers that the page uses.

/**
 * @typedef {{name: string, title: string, syntaxes: string[]}} Language
 * @typedef {{source: string, licence_base64: string}} Licence
 * @typedef {{message: string, help?: string, file?: string, line?: number, column?: number}} Message
 * @typedef {{assumptions: string[], warnings: Message[], unread?: Message[], facts?: string[]}} Grounds
 * @typedef {{action: string, asset: string}} Act
 * @typedef {Act & {at: string, lasts?: string, party?: string, times?: number, fulfilled?: string[],
 *   violated?: string[], context?: Record<string, string | string[]>, part_of?: Record<string, string[]>}} Use
 * @typedef {{uses: Use[]}} History
 *
 * @typedef {{change: string, message: string, witness?: History}} Difference
 * @typedef {{first: string[], second: string[], forward: string[], backward: string[]}} Explanation
 * @typedef {Grounds & {verdict: string, only_first: History | null, only_second: History | null,
 *   differences?: Difference[], remarks: string[], proof?: object, explanation?: Explanation}} Comparison
 * @typedef {{licence?: string, licence_base64?: string, refusal?: Message}} Written
 * @typedef {Comparison & Written & {caveats: string[], extensions: string[], left_behind: string[]}} Translation
 * @typedef {Partial<Grounds> & {verdict: string, refusal?: Message, policy?: string, schema?: string | null,
 *   losses?: Message[], caveats?: string[], obligations?: string[]}} Compilation
 * @typedef {Written & {verdict: string, answer?: string, rights?: string[], duties?: string[], remarks?: string[],
 *   exclusions?: {message: string}[], report?: {verdict: string}}} Intersection
 *
 * @typedef {{duty: string, deadline?: string | null}} Owed
 * @typedef {Grounds & {decision?: string, reason: string, causes: Message[], refusal?: Message, owed?: Owed[],
 *   obligations?: string[], first_refused?: {number: number}}} Answer
 * @typedef {{line?: number, use: Use, reason: string, decision: string, refused: number}} Violation
 * @typedef {Owed & {state: string, kind: string, line?: number, use?: Use, done_line?: number}} Duty
 * @typedef {{licence: string, rule: string, right: string, limit: string, left: string, used?: number}} Limit
 * @typedef {Record<"violations" | "undecided" | "done" | "owed" | "overdue" | "limits" | "bad_rows" |
 *   "duty_rows", number>} Totals
 * @typedef {Grounds & {uses: number, at: string, totals: Totals, violations: Violation[], duties: Duty[],
 *   left: Limit[], bad_rows: Message[], ignored: string[], report?: string}} Audit
 *
 * @typedef {{rule: string, actions: string[] | null, assets: string[] | null, parties: string[] | null,
 *   from: string | null, until: string | null, conditions: string[], standing?: string | null,
 *   allowances: {meter: number, limit: string, left?: string | null}[]}} Right
 * @typedef {{language: string, syntax: string, id?: string | null, policy?: string, title?: string | null,
 *   void: Message | null, rights: Right[], obligations: string[], decoded?: string}} Description
 * @typedef {Description | {policies: Description[]}} Shown
 * @typedef {{use: Use, decision: string, reason: string, lost: Act[], perhaps_lost: Act[],
 *   set_aside: {licence: string}[]}} Step
 *
 * @typedef {{translate: Translation, compile: Compilation, compare: Comparison, intersect: Intersection,
 *   check: Answer, eval: Answer, audit: Audit, show: Shown, lint: {findings: (Message & {code: string})[]},
 *   choose: Grounds & {steps: Step[]}}} Replies
 * @typedef {keyof Replies} Operation
 * @typedef {<Name extends Operation>(operation: Name, fields: object) => Promise<Replies[Name]>} Ask
 */

/** The reason why there is no answer. */
export class Fault extends Error {
  /** @param {Message} details */
  constructor(details) {
    super(details.message);
    this.details = details;
  }
}

const [languages, openapi] = await Promise.all(
  ["playground/languages.json", "openapi.json"].map(async (path) => (await fetch(path)).json()),
);

/** @type {Language[]} */
export const LANGUAGES = languages;

/**
 * Whether an operation has a field, by the server's own description.
 * @param {Operation} operation
 * @param {string} field
 */
export function takes(operation, field) {
  const body = openapi.paths[`/v1/${operation}`]?.post.requestBody;
  return field in (body?.content["application/json"].schema.properties ?? {});
}

/**
 * @param {AbortSignal} signal Once it is aborted, no answer arrives.
 * @param {object} reading The options that go with every request.
 * @returns {Ask}
 */
export function asker(signal, reading) {
  return async (operation, fields) => {
    const body = JSON.stringify({ ...reading, ...fields });
    const request = { method: "POST", headers: { "content-type": "application/json" }, body, signal };
    const answer = await fetch(`v1/${operation}`, request)
      .then(async ({ ok, body }) => ({ ok, reply: JSON.parse(await new Response(body).text(), exactly) }))
      .catch(() => null);
    signal.throwIfAborted();
    if (!answer) throw new Fault({ message: "the server does not answer", help: "is `rel serve` running?" });
    if (!answer.ok) throw new Fault(answer.reply);
    return answer.reply;
  };
}

/**
 * Keeps the digits of a count that JavaScript would round, where the browser can.
 * @param {string} _key
 * @param {unknown} value
 * @param {{source?: string}} [context]
 */
function exactly(_key, value, context) {
  const { rawJSON } = /** @type {{rawJSON?: (text: string) => object}} */ (JSON);
  const isRounded = Number.isInteger(value) && !Number.isSafeInteger(value);
  return isRounded && rawJSON && context?.source ? rawJSON(context.source) : value;
}

/**
 * The answer or the fault, for a question on which the others do not depend.
 * @template Reply
 * @param {Promise<Reply>} asked
 * @returns {Promise<Reply | Fault>}
 */
export function attempt(asked) {
  return asked.catch((error) => (error instanceof Fault ? error : Promise.reject(error)));
}

/** @param {Shown} shown */
export function policiesOf(shown) {
  return "policies" in shown ? shown.policies : [shown];
}
