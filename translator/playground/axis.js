// A time axis, on which the windows of rights are drawn.

import { el } from "./dom.js";
import { day, moment } from "./words.js";

/** @import { Right } from "./api.js" */

/** The most ends that get a label, and the most that get a tick on every track. */
const [MOST_LABELS, MOST_TICKS] = [4, 24];

/**
 * Repeating windows, and alternatives between windows, come as conditions.
 * @param {Right} right
 */
function hasTimeConditions({ conditions }) {
  return conditions.some((condition) => /\bit is /.test(condition));
}

/** The ends of all windows, evenly spaced: to scale, one end in the year 9999 would squeeze out the rest. */
export class Axis {
  /** @param {Right[]} rights */
  constructor(rights) {
    const ends = new Set(rights.flatMap(({ from, until }) => [from, until]).filter((end) => end !== null));
    this.ends = [...ends].sort((one, other) => Date.parse(one) - Date.parse(other));
    this.isTimeless = ends.size === 0 && !rights.some(hasTimeConditions);
  }

  /** @param {string} end */
  place(end) {
    return `${(100 * (this.ends.indexOf(end) + 0.5)) / this.ends.length}%`;
  }

  /**
   * The style of something that stretches between two ends, either of which may be open.
   * @param {string | null} from
   * @param {string | null} until
   */
  stretch(from, until) {
    return { "--from": from ? this.place(from) : "0%", "--until": until ? this.place(until) : "100%" };
  }

  labels() {
    if (this.ends.length === 0) return el("span", {}, "When");
    const stride = Math.ceil(this.ends.length / MOST_LABELS);
    const labelled = this.ends.filter((_, index) => index % stride === 0);
    return el(
      "div",
      { class: "ticks" },
      labelled.map((end) => el("span", { "--from": this.place(end) }, day(end))),
    );
  }

  /**
   * @param {Right} right
   * @param {HTMLElement[]} marks What else to draw on its track.
   */
  window(right, marks = []) {
    const { from, until } = right;
    const isPartial = hasTimeConditions(right);
    const bar = el("span", {
      class: ["bar", !from && "no-start", !until && "no-end", isPartial && "partly"]
        .filter(Boolean)
        .join(" "),
      ...this.stretch(from, until),
    });
    const ticks = (this.ends.length > MOST_TICKS ? [] : this.ends).map((end) =>
      el("i", { "--from": this.place(end) }),
    );
    const words = [
      from && `from ${moment(from, "00:00:00")}`,
      until && `through ${moment(until, "23:59:59")}`,
      isPartial && "at the times that its conditions name",
    ];
    const caption = el("small", {}, words.filter(Boolean).join(" ") || "at any time");
    return el("div", { class: "when" }, el("div", { class: "track" }, ticks, bar, marks), caption);
  }
}
