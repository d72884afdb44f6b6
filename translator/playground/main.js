// Starts the page, and shows the view that the address names.

import { LANGUAGES, readingOptions } from "./api.js";
import * as choice from "./choice.js";
import * as compare from "./compare.js";
import { byId, el, fill } from "./dom.js";
import * as translate from "./translate.js";

const VIEWS = { translate, compare, choice };
const started = new Set();

function showView() {
  const wanted = Object.keys(VIEWS).find((name) => `#${name}` === location.hash) ?? "translate";
  for (const [name, view] of Object.entries(VIEWS)) {
    byId(`${name}-view`, HTMLElement).hidden = name !== wanted;
    if (name === wanted && !started.has(name)) {
      started.add(name);
      view.start();
    }
  }
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#${wanted}` ? "page" : null;
  }
}

/** Options change the meaning, so those that are set stay in sight when their box is closed. */
function showOptions() {
  const given = Object.values(readingOptions()).join(", ");
  fill(byId("reading-given", HTMLElement), given && `(${given})`);
}

byId("from", HTMLSelectElement).append(
  ...LANGUAGES.map(({ name, title }) => el("option", { value: name }, title)),
);
byId("reading", HTMLElement).addEventListener("input", showOptions);
addEventListener("hashchange", showView);
showOptions();
showView();
