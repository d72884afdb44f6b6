// The view that asks licences about one request, or about a whole log.

import * as audit from "./audit.js";
import { byId, el, fill } from "./dom.js";
import { Editors } from "./editors.js";
import { EVALUATIONS } from "./examples.js";
import { Field } from "./fields.js";
import { inspect } from "./inspect.js";
import { LOG } from "./options.js";
import * as request from "./request.js";
import { View } from "./view.js";

const mode = new Field({
  name: "mode",
  label: "Ask about",
  choices: { request: "One request", log: "A log of uses" },
});
const licences = new Editors("licences", "Licence");
const MODES = { request, log: audit };

export function start() {
  byId("evaluate-options", HTMLElement).append(mode.element, audit.at.element);
  fill(
    byId("evaluate-editors", HTMLElement),
    licences.element,
    el("div", { class: "asked" }, request.panel, audit.panel),
  );
  const current = () => (mode.value === "log" ? audit : request);
  return new View("evaluate", {
    controls: [mode, licences, ...request.controls, ...audit.controls],
    groups: [LOG, request.ASKING],
    examples: EVALUATIONS,
    arrange() {
      for (const part of Object.values(MODES)) part.panel.hidden = part !== current();
      audit.at.element.hidden = audit.panel.hidden;
      return [current() === audit ? "audit" : "eval"];
    },
    async update(run) {
      const held = await inspect(run, licences.editors, "together");
      const given = licences.editors.map(({ licence }) => licence);
      await current().update(run, given, held.flat());
    },
  });
}
