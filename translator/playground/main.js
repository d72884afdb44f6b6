// Starts the page, and shows the view or the shared link that the address names.

import * as choice from "./choice.js";
import * as compare from "./compare.js";
import { byId, notify } from "./dom.js";
import * as evaluate from "./evaluate.js";
import * as translate from "./translate.js";
import { refuseLink } from "./work.js";

/** @import { View } from "./view.js" */

const VIEWS = new Map(Object.entries({ translate, evaluate, compare, choice }));
/** @type {Map<string, View>} */
const started = new Map();

async function showView() {
  const [, named, packed] = /^#?([^/]*)(?:\/(.*))?/.exec(location.hash) ?? [];
  const wanted = VIEWS.has(named) ? named : "translate";
  notify();
  for (const [name, { start }] of VIEWS) {
    byId(`${name}-view`, HTMLElement).hidden = name !== wanted;
    if (name === wanted && !started.has(name)) started.set(name, start()).get(name)?.work.resume();
  }
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#${wanted}` ? "page" : null;
  }
  if (packed === undefined) return;
  if (named === wanted) await started.get(wanted)?.work.follow(packed);
  else refuseLink("it names no tab of this page", wanted);
}

// A file that misses an editor would otherwise take the place of the page.
for (const type of /** @type {const} */ (["dragover", "drop"])) {
  addEventListener(type, (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
}
addEventListener("hashchange", showView);
showView();
