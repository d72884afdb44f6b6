// The examples that each view offers. The first of each list is loaded at the start.

import * as samples from "./samples.js";

/** @import { Example } from "./work.js" */

/** @param {...string} texts */
function files(...texts) {
  return texts.map((text) => ({ text }));
}

/**
 * A licence in OMA's abstract syntax.
 * @param {string} comment
 * @param {string} assets
 * @param {string} terms
 */
function agreement(comment, assets, terms) {
  return `# ${comment}\nagreement about {${assets}}\nwith ${terms}`;
}

const A_THEN_B = `uses:
- action: play
  asset: song-a
  at: 2026-01-05 10:00
- action: play
  asset: song-b
  at: 2026-01-05 10:05`;

const PARTNERS = samples.dataspace(["gold"], "2026-12-31");

/** @type {Example[]} */
export const TRANSLATIONS = [
  { title: "A film rental (MPEG-21)", state: { source: files(samples.RENTAL), to: "odrl" } },
  { title: "An album with a shared count (OMA)", state: { source: files(samples.ALBUM), to: "xrml" } },
  {
    title: "Three plays of a film (OMA)",
    state: { source: files(samples.FILM), to: "odrl", media_type: "video/mp4" },
  },
  {
    title: "Board papers (AD RMS)",
    state: { source: files(samples.BOARD_PAPERS), to: "odrl", syntax: "turtle" },
  },
  { title: "A dataspace policy for OPA (Catena-X)", state: { source: files(PARTNERS), to: "rego" } },
  { title: "A territory that OMA cannot say (ODRL)", state: { source: files(samples.TERRITORY), to: "oma" } },
  { title: "One print for two assets (OMA)", state: { source: files(samples.EITHER_ONCE), to: "xrml" } },
];

/** @type {Example[]} */
export const EVALUATIONS = [
  {
    title: "A print, with a duty (ODRL)",
    state: {
      licences: files(samples.PHOTOGRAPH),
      action: "print",
      asset: "cid:photo",
      at: "2026-03-02 10:00",
      context: "purpose=teaching",
      history: files(`- {action: print, asset: "cid:photo", at: 2026-02-02, context: {purpose: teaching}}`),
    },
  },
  {
    title: "A log of prints (ODRL)",
    state: {
      mode: "log",
      licences: files(samples.PHOTOGRAPH),
      log: files(samples.PRINT_LOG),
      audit_at: "2026-06-01",
    },
  },
  {
    title: "A partner in a dataspace (Catena-X)",
    state: {
      licences: files(PARTNERS),
      action: "use",
      asset: "urn:example:emissions",
      at: "2026-03-02 10:00",
      context: "BusinessPartnerGroup=gold\nUsagePurpose=cx.pcf.base:1",
    },
  },
  {
    title: "Printing too late (AD RMS)",
    state: {
      licences: files(samples.BOARD_PAPERS),
      action: "print",
      asset: "minutes.docx",
      party: "secretary@example.com",
      at: "2026-07-06 09:00",
    },
  },
  {
    title: "Two licences for one film",
    state: {
      licences: files(samples.FILM, samples.RENTAL),
      action: "play",
      asset: "cid:film",
      at: "2026-03-02 20:00",
      history: files(`- {action: play, asset: "cid:film", at: 2026-03-01 20:00, times: 4}`),
    },
  },
];

/** @type {(title: string, first: string, second: string) => Example} */
const comparison = (title, first, second) => ({
  title,
  state: { first: files(first), second: files(second) },
});

export const COMPARISONS = [
  comparison("An offer, and its revision", samples.offer(3, "2026-12-31"), samples.offer(5, "2026-06-30")),
  comparison("Either once, or each once", samples.EITHER_ONCE, samples.EACH_ONCE),
  comparison("A dataspace policy, extended", PARTNERS, samples.dataspace(["gold", "silver"], "2027-06-30")),
  comparison(
    "Two rentals of one film",
    samples.RENTAL,
    agreement("Two plays, within a week of the first.", "cid:film", "count 2 and interval P7D -> play"),
  ),
  comparison(
    "Two and three make five",
    agreement("Two plays, and three more.", "cid:film", "True -> or[count 2 -> play; count 3 -> play]"),
    agreement("Five plays.", "cid:film", "count 5 -> play"),
  ),
];

/** @type {Example[]} */
export const CHOICES = [
  {
    title: "Table 2: song B, lost or kept",
    state: {
      licences: files(
        agreement(
          "Song A or B, once, in January.",
          "song-a, song-b",
          "count 1 and until 2026-01-31\n-> play",
        ),
        agreement("Song A or D, ten times.", "song-a, song-d", "count 10\n-> play"),
      ),
      history: files(A_THEN_B),
    },
  },
  {
    title: "Every choice loses something",
    state: {
      licences: files(
        agreement("Song A or B, once.", "song-a, song-b", "count 1 -> play"),
        agreement("Song A or C, once.", "song-a, song-c", "count 1 -> play"),
      ),
      history: files(A_THEN_B),
    },
  },
];
