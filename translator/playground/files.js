// The content of editors, as bytes and as text, and files that are opened or downloaded.

import { el, quietButton } from "./dom.js";

/**
 * What an editor holds: `text` that was typed, or in `base64` the bytes of a file that has not been edited.
 * With neither, it is a file that could not be read.
 * @typedef {{name?: string, text?: string, base64?: string, url?: string}} Content
 */

/** In Base64, a larger file would not fit into a request. */
export const MOST_MEGABYTES = 6;
/** @type {Record<string, string>} The extension of each syntax whose name is not its extension. */
const EXTENSIONS = {
  turtle: "ttl",
  dsp: "dsp.json",
  "1.0": "dr",
  wbxml: "drc",
  abstract: "oma",
  cafeobj: "cafe",
};

/**
 * @param {File} file
 * @returns {Promise<Content>}
 */
export async function open(file) {
  const buffer = file.size <= MOST_MEGABYTES * 1e6 && (await file.arrayBuffer().catch(() => null));
  return { name: file.name, ...(buffer && { base64: toBase64(new Uint8Array(buffer)) }) };
}

/** @param {Uint8Array} bytes */
export function toBase64(bytes) {
  const CHUNK = 8192;
  let binary = "";
  for (let at = 0; at < bytes.length; at += CHUNK) {
    binary += String.fromCharCode(...bytes.subarray(at, at + CHUNK));
  }
  return btoa(binary);
}

/** @param {string} base64 */
export function fromBase64(base64) {
  const binary = atob(base64);
  return new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
}

/**
 * Text in UTF-8. If it declares another encoding, a byte order mark overrules that.
 * @param {string} text
 */
export function encode(text) {
  const declaresOther = /<\?xml[^>]{0,200}encoding\s*=\s*["'](?!utf-8["'])|charset=(?!"?utf-8)/i.test(text);
  const needsMark = declaresOther && /\P{ASCII}/u.test(text) && !text.startsWith("\ufeff");
  return new TextEncoder().encode(needsMark ? `\ufeff${text}` : text);
}

/**
 * The text of a file, if it is Unicode or declares its encoding. The server knows the other encodings and the binary syntaxes.
 * @param {Uint8Array} bytes
 */
export function decode(bytes) {
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(String.fromCharCode(...bytes.subarray(0, 200)));
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  // A declaration that can be read so is not in UTF-16, whatever it says.
  const encoding = marked ?? declared?.[1].replace(/^utf-16.*/i, "utf-8") ?? "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return /(?![\t\n\r])\p{Cc}/u.test(text) ? null : text;
  } catch {
    return null;
  }
}

/**
 * A file's name without its extension and its language: `album.oma.xml` gives `album`.
 * @param {string} name
 */
export function stem(name) {
  return name.replace(/(?<=.)(\.(oma|odrl|xrml))?\.[^.]+(\.gz)?$/i, "");
}

/**
 * The name for a licence that is written from the file of this name, which it never replaces.
 * @param {string | undefined} source
 * @param {string} language
 * @param {string} syntax
 */
export function outputName(source, language, syntax) {
  const extension = syntax === "xml" ? `${language}.xml` : (EXTENSIONS[syntax] ?? syntax);
  const start = stem(source ?? "licence");
  return `${start}.${extension}` === source ? `${start}.translated.${extension}` : `${start}.${extension}`;
}

/**
 * @param {string} name
 * @param {BlobPart} content
 */
export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {string} label
 * @param {string} name
 * @param {() => BlobPart} content
 */
export function downloadButton(label, name, content) {
  const button = quietButton(label, () => download(name, content()));
  button.title = `Download ${name}`;
  return button;
}

/** @param {unknown} value */
export function json(value) {
  return `${JSON.stringify(value, null, 2)}\n`;
}
