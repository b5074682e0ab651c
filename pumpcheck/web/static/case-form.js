// The fields. The server writes them, and they are updated in place so that typing goes on.

const rowsIn = (parent) => new Map([...parent.querySelectorAll("[data-id]")].map((row) => [row.dataset.id, row]));
const controlOf = (row) => row.querySelector("[data-control]");
const lastShown = new WeakMap();

export function showHtml(element, html) {
  if (lastShown.get(element) === html) return;
  lastShown.set(element, html);
  element.innerHTML = html;
}

export class Form {
  #toFocus = null;

  constructor(root, draft) {
    Object.assign(this, { root, draft });
    root.addEventListener("input", ({ target }) => this.#typed(target));
    root.addEventListener("click", ({ target }) => {
      if (target.matches("[data-quantities]")) this.offer(target.dataset.quantities.split(" "));
      if (target.matches("[data-means]")) this.#place(target.closest("[data-line]").dataset.line, target.dataset);
      if (target.matches("[data-add-item]")) this.#addItem(target.closest("[data-id]"));
    });
  }

  // A half-typed value makes the case invalid for a moment. The question stays meanwhile.
  show(html, isInvalid) {
    const template = document.createElement("template");
    template.innerHTML = html;
    const part = (name) => template.content.querySelector(`[data-for=${name}]`);
    const place = (name) => this.root.querySelector(`#${name}`);
    for (const name of ["name", "fields", "more"]) updateRows(place(name), part(name), isInvalid);
    for (const name of isInvalid ? ["kept", "unplaced", "parts"] : ["kept", "unplaced", "question", "parts", "waivable", "variable"]) {
      showHtml(place(name), part(name).innerHTML);
    }
    if (place("more").querySelector(".problem:not(:empty)")) place("settings").open = true;
    this.#focus();
  }

  // Fields for these quantities, with the cursor in the first.
  offer(names) {
    const isLasting = (row) => row && !("asked" in row.dataset);
    const missing = names.filter((name) => !isLasting(this.#rowFor(name)));
    this.#toFocus = names[0];
    if (missing.length) this.draft.setValues(Object.fromEntries(missing.map((name) => [name, ""])));
    if (this.#rowFor(names[0])) this.#focus();
  }

  // By field, for values by quantity. Each takes the place of whichever twin stated the same fact.
  editsFor(quantities) {
    const edits = Object.entries(quantities).flatMap(([name, value]) => {
      const twins = [...rowsIn(this.root).values()].filter((row) => row.dataset.twins?.split(" ").includes(name));
      return [...twins.map((row) => [row.dataset.id, ""]), [this.#rowFor(name)?.dataset.id ?? name, value]];
    });
    return Object.fromEntries(edits);
  }

  // An unplaced line goes, and its value becomes that of the quantity that was chosen, if any.
  #place(line, { means, value }) {
    this.draft.setValues({ [line]: "", ...this.editsFor(means ? { [means]: value } : {}) });
  }

  #rowFor(name) {
    const rows = rowsIn(this.root);
    return [...rows.values()].find((row) => row.dataset.quantity === name) ?? rows.get(name);
  }

  #focus() {
    const row = this.#toFocus && this.#rowFor(this.#toFocus);
    if (row) controlOf(row).focus();
    this.#toFocus = null;
  }

  #typed(control) {
    const row = control.closest("[data-id]");
    if (row?.dataset.id === "packs") {
      const packs = [...row.querySelectorAll(":checked")].map((box) => box.value).join(",");
      this.draft.setValues({ packs: packs === "auto" ? "" : packs });
    } else if (control.matches("[data-control]")) {
      this.draft.setValues({ [row.dataset.id]: control.value }, row.dataset.id);
    }
  }

  #addItem(row) {
    const [control, item] = [controlOf(row), row.querySelector("[data-item]").value];
    if (!item) return;
    control.value = ["", "none"].includes(control.value.trim()) ? item : `${control.value}, ${item}`;
    this.draft.setValues({ [row.dataset.id]: control.value });
  }
}

// A row that is there never moves, and a new one joins its section.
function updateRows(parent, wanted, keepsAsked) {
  const [oldRows, newRows] = [rowsIn(parent), rowsIn(wanted)];
  for (const [id, row] of oldRows) {
    const stays = "asked" in row.dataset && (keepsAsked || row.contains(document.activeElement));
    if (!newRows.has(id) && !stays) row.remove();
  }
  let previous = null;
  for (const [id, row] of newRows) {
    if (oldRows.has(id)) updateRow(oldRows.get(id), row);
    else if (previous) previous.after(row);
    else parent.prepend(row);
    previous = oldRows.get(id) ?? row;
  }
}

function updateRow(row, wanted) {
  Object.assign(row.dataset, wanted.dataset);
  row.toggleAttribute("data-asked", "asked" in wanted.dataset);
  const parts = wanted.querySelectorAll("[data-part]");
  row.querySelectorAll("[data-part]").forEach((part, index) => showHtml(part, parts[index].innerHTML));
  if (row.dataset.id === "packs") return updatePacks(row.querySelector(".packs"), wanted.querySelector(".packs"));

  const [control, other] = [controlOf(row), controlOf(wanted)];
  if (!control) return; // the heading of a section
  control.setAttribute("aria-invalid", other.getAttribute("aria-invalid"));
  if (control === document.activeElement) return;
  if (control.matches("select")) showHtml(control, other.innerHTML);
  else control.placeholder = other.placeholder;
  if (control.value.trim() !== other.value) control.value = other.value;
}

function updatePacks(list, wanted) {
  const boxes = (parent) => [...parent.querySelectorAll("input")];
  if (list.textContent !== wanted.textContent) return list.replaceWith(wanted);
  const ticks = boxes(wanted).map((box) => box.checked);
  boxes(list).forEach((box, index) => (box.checked = ticks[index]));
}
