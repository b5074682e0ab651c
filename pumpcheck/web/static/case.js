// The case page: each change to the draft is checked, and the answer shown beside the form.

import { mountReport, mountSaving, mountSigning } from "./case-actions.js";
import { mountAdditions } from "./case-additions.js";
import { Draft } from "./case-draft.js";
import { Form, showHtml } from "./case-form.js";
import { mountSearch } from "./case-search.js";
import { ask, latestOnly } from "./case-server.js";
import { mountPoints } from "./points.js";
import { mountSketch } from "./sketch.js";

const PAUSE_MS = 40;
const REST_MS = 120; // before the long answer, which would hold up the verdict on a further key
const MARKS = { pass: "✓ Pass", fail: "✗ Fail", incomplete: "? Incomplete", invalid: "! Invalid" };
const byId = (id) => document.getElementById(id);
const [page, result, text] = ["case", "result", "text"].map(byId);

const draft = new Draft(JSON.parse(page.dataset.opened), changed);
const form = new Form(page, draft);
const check = latestOnly(PAUSE_MS, verdictThenAll, show, showNoResult);
let shown = null;

async function verdictThenAll(isLatest) {
  if (shown) {
    const first = await ask("verdict", draft);
    if (isLatest()) showVerdict(first);
    if (first.verdict !== "invalid") await new Promise((resume) => setTimeout(resume, REST_MS));
  }
  return isLatest() ? ask("check", draft) : null;
}

function showVerdict({ banner, verdict }) {
  result.querySelector("[data-verdict]").outerHTML = banner;
  result.querySelector("[data-verdict]").classList.add("fresh");
  announce(verdict);
}

function changed() {
  result.querySelector(".fresh")?.classList.remove("fresh");
  result.setAttribute("aria-busy", true);
  byId("undo").disabled = !draft.canUndo;
  byId("applied").hidden = true;
  // Until the answer comes, the text and the form each lack the other's last edit.
  const isTypingText = document.activeElement === text;
  text.readOnly = !isTypingText;
  byId("form").inert = byId("settings").inert = isTypingText;
  check();
}

function show(answer) {
  shown = answer;
  const hasForm = answer.form !== null;
  showResult(answer.result, answer.verdict);
  showWhatCanBeEdited(hasForm);
  if (hasForm) form.show(answer.form, answer.verdict === "invalid");
  if (answer.sketch) showHtml(byId("sketch"), answer.sketch);
  byId("sketch").hidden = !byId("sketch").textContent.trim();
  byId("sketch").classList.toggle("outdated", !answer.sketch);
  if (document.activeElement !== text || text.readOnly) text.value = answer.text;
  showHtml(byId("signatures"), answer.signatures);
  showSigning(answer.whyNotSign);
  byId("saved").textContent = answer.isSaved ? "Saved" : "Not saved";
  byId("conflict").hidden = !answer.hasChangedOnDisk;
  if (answer.isSaved) draft.forget();
  byId("restored").hidden ||= answer.isSaved;
  text.readOnly = false;
}

// The last verdict must not stay up, as it is no longer about what is on the screen.
function showNoResult(error) {
  shown = null;
  showResult('<p class="problem"></p>', null);
  result.firstElementChild.textContent = byId("announcement").textContent = `Not checked: ${error.message}`;
  showHtml(byId("signatures"), "");
  showSigning("Only a case that has been checked can be signed.");
  byId("saved").textContent = "";
  byId("form").inert = byId("settings").inert = false;
}

// While the text is being typed it often does not parse, and the page must not jump then.
function showWhatCanBeEdited(hasForm) {
  page.classList.toggle("text-only", !hasForm);
  byId("no-form").hidden = hasForm;
  byId("source").open ||= !hasForm;
  for (const id of ["form", "curve", "test", "additions", "settings"]) {
    byId(id).hidden &&= !hasForm;
    byId(id).inert = !hasForm;
  }
}

function showResult(html, verdict) {
  const wasOpen = new Map([...result.querySelectorAll("details[id]")].map((it) => [it.id, it.open]));
  if (result.querySelector(".fresh")) showHtml(result, ""); // or the early verdict might stay
  showHtml(result, html);
  for (const it of result.querySelectorAll("details[id]")) it.open = wasOpen.get(it.id) ?? it.open;
  result.setAttribute("aria-busy", false);
  page.classList.toggle("of-a-test", Boolean(result.querySelector("[data-of-a-test]")));
  announce(verdict);
}

function announce(verdict) {
  const banner = result.querySelector("[data-verdict]");
  const isEmpty = !verdict || banner?.dataset.verdict === "empty";
  Object.assign(byId("chip"), { textContent: MARKS[verdict], className: `status ${verdict}`, hidden: isEmpty });
  const said = banner?.lastElementChild.textContent ?? "";
  if (byId("announcement").textContent !== said) byId("announcement").textContent = said;
}

function showSigning(whyNot) {
  byId("why-not-sign").textContent = whyNot;
  byId("sign").hidden = byId("to-sign").hidden = Boolean(whyNot);
}

function apply(values, notice) {
  draft.setValues(form.editsFor(values));
  byId("applied").firstElementChild.textContent = notice;
  byId("applied").hidden = false;
  byId("undo-remedy").focus();
}

function setSection(name, toml, quantities = {}) {
  draft.setSection(name, toml, form.editsFor(quantities));
}

function startAfresh() {
  draft.forget();
  location.reload();
}

result.addEventListener("click", ({ target }) => {
  const [remedy, candidate] = ["[data-remedy]", "[data-take]"].map((it) => target.closest(it));
  if (remedy) apply({ [remedy.dataset.name]: remedy.dataset.value }, `Applied: ${remedy.previousElementSibling.textContent}`);
  if (candidate) apply(JSON.parse(candidate.dataset.take), `Taken: ${candidate.dataset.label}`);
});
byId("undo-remedy").addEventListener("click", () => {
  result.focus({ preventScroll: true });
  draft.undo();
});
byId("undo").addEventListener("click", () => {
  byId("undo").focus(); // Safari leaves it in the field, which would then not be updated
  draft.undo();
});
byId("discard").addEventListener("click", startAfresh);
byId("load").addEventListener("click", startAfresh);
text.addEventListener("input", () => draft.setText(text.value));
// The file, its curve or its rules may have been changed in another window.
window.addEventListener("focus", check);
window.addEventListener("beforeunload", (event) => draft.isAtRisk && !shown?.isSaved && event.preventDefault());

// The bar wraps and holds notices, and must cover neither the verdict nor the field in focus.
new ResizeObserver(([{ target }]) => {
  document.documentElement.style.setProperty("--bar", `${target.offsetHeight}px`);
}).observe(document.querySelector(".bar"));

mountSearch(draft, (name) => form.offer([name]));
byId("view").addEventListener("change", () => {
  draft.view = { units: byId("units").value || null, window: byId("window").checked };
  check();
});
mountAdditions(byId("additions"), draft);
mountSaving(draft);
mountSigning(draft, () => shown?.version, check);
mountReport(draft);
mountSketch(byId("sketch"), byId("fields"));
for (const id of ["curve", "test"]) {
  mountPoints(byId(id), { file: () => draft.file, setSection });
}
const drafted = draft.kind === "notes" && sessionStorage.getItem("pumpcheck/drafted");
if (drafted) {
  sessionStorage.removeItem("pumpcheck/drafted");
  draft.setText(drafted);
}
byId("restored").hidden = !draft.isRestored || Boolean(drafted);
text.value = draft.edits.text;
check();
