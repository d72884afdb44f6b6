// Share links. The whole state of a view is in the fragment, which a browser never sends to a server.

import { fromBase64, toBase64 } from "./files.js";

/** @import { State } from "./fields.js" */

const VERSION = "1";
/** The most characters in a link, and the most bytes that they may inflate to. */
const [LONGEST, LARGEST] = [500_000, 2_000_000];
const DAMAGED = "it is damaged, or was cut short";

/**
 * @param {State} state
 * @returns {Promise<string | null>} Null if it is too large.
 */
export async function pack(state) {
  const plain = new Blob([JSON.stringify(state)]);
  if (plain.size > LARGEST) return null;
  const deflated = await new Response(
    plain.stream().pipeThrough(new CompressionStream("deflate")),
  ).arrayBuffer();
  const base64 = toBase64(new Uint8Array(deflated));
  const packed = `${VERSION}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  return packed.length > LONGEST ? null : packed;
}

/**
 * @param {string} packed
 * @returns {Promise<State | string>} The state, or why there is none.
 */
export async function unpack(packed) {
  if (packed.length > LONGEST) return "it is too long";
  const [, version, data] = /^(\d+)\.([\w-]*)$/.exec(packed) ?? [];
  if (!version) return DAMAGED;
  if (version !== VERSION) return "it was made by another version of rel";
  try {
    const deflated = new Blob([fromBase64(data.replaceAll("-", "+").replaceAll("_", "/"))]);
    const reader = deflated.stream().pipeThrough(new DecompressionStream("deflate")).getReader();
    const chunks = [];
    for (let size = 0, next; !(next = await reader.read()).done; chunks.push(next.value)) {
      size += next.value.length;
      if (size > LARGEST) return reader.cancel().then(() => "it holds too much");
    }
    const state = JSON.parse(await new Blob(chunks).text());
    return isState(state) ? state : DAMAGED;
  } catch {
    return DAMAGED;
  }
}

/**
 * @param {unknown} value
 * @returns {value is Record<string, unknown>}
 */
function isRecord(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * @param {unknown} value
 * @returns {value is State}
 */
export function isState(value) {
  const isValue = (/** @type {unknown} */ it) =>
    typeof it === "string" || (Array.isArray(it) && it.every(isContent));
  return isRecord(value) && Object.values(value).every(isValue);
}

/** @param {unknown} value */
function isContent(value) {
  if (!isRecord(value)) return false;
  const isKnown = (/** @type {string} */ key) => ["name", "text", "base64", "url"].includes(key);
  if (!Object.entries(value).every(([key, it]) => isKnown(key) && typeof it === "string")) return false;
  const base64 = String(value.base64 ?? "");
  return base64.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(base64);
}
