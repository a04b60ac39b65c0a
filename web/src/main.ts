import "katex/dist/katex.css";
import "./styles/frame.css";
import "./styles/forms.css";
import "./styles/paper.css";
import { el } from "./dom";
import { Engine, type Loading } from "./engine";
import { Check } from "./views/check";
import { Derive } from "./views/derive";
import { Solve } from "./views/solve";

const bar = el("progress", { "aria-label": "Loading symlife" });
const words = el("span");
const status = el("div", { id: "loading" }, words, bar);

function showLoading(loading: Loading): void {
  status.hidden = !loading;
  if (loading && loading.loaded < loading.total) {
    bar.value = loading.loaded / loading.total;
    words.textContent = `Loading ${(loading.loaded / 1e6).toFixed(1)} of ${(loading.total / 1e6).toFixed(1)} MB`;
  } else {
    bar.removeAttribute("value");
    words.textContent = "Starting";
  }
}

const engine = new Engine(showLoading);
const views = [new Check(engine), new Solve(engine), new Derive(engine)] as const;

/** The address ends in #view, or in #view/work for a link that was shared. */
function route(): void {
  const [name, link = ""] = location.hash.slice(1).split("/");
  const chosen = views.find((view) => view.name === name) ?? views[0];
  for (const view of views) {
    if (view !== chosen) view.hide();
    document
      .querySelector(`nav [href="#${view.name}"]`)
      ?.setAttribute("aria-current", view === chosen ? "page" : "false");
  }
  if (link) history.replaceState(null, "", `#${chosen.name}`); // or a reload would undo later edits
  void chosen.show(link);
}

document.querySelector("body > header")?.append(status);
document.querySelector("main")?.append(...views.map((view) => view.element));
window.addEventListener("hashchange", route);
route();
