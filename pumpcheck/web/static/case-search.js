// Finding any quantity of the rules, as a combobox.

import { ask, latestOnly } from "./case-server.js";

const PAUSE_MS = 60;

export function mountSearch(draft, onChoice) {
  const [input, list, message] = ["search", "found", "none-found"].map((id) => document.getElementById(id));
  let [found, active, isWaiting, takesFirst] = [[], 0, false, false];

  function show(quantities, note = "") {
    found = quantities;
    list.replaceChildren(...found.map(option));
    list.hidden = found.length === 0;
    input.setAttribute("aria-expanded", found.length > 0);
    message.textContent = note;
    activate(0);
    list.scrollIntoView({ block: "nearest" });
  }

  function option({ name, title }, index) {
    const item = Object.assign(document.createElement("li"), { id: `found-${index}`, role: "option" });
    item.append(`${title} `, Object.assign(document.createElement("code"), { textContent: name }));
    item.addEventListener("mousedown", (event) => event.preventDefault()); // a blur would close the list
    item.addEventListener("click", () => choose(index));
    return item;
  }

  function activate(index) {
    active = index;
    [...list.children].forEach((item, at) => item.setAttribute("aria-selected", at === index));
    input.setAttribute("aria-activedescendant", list.children[index]?.id ?? "");
  }

  function choose(index) {
    const { name } = found[index];
    input.value = "";
    show([]);
    onChoice(name);
  }

  function answered(quantities) {
    isWaiting = false;
    const isFruitless = input.value.trim() && !quantities.length;
    show(quantities, isFruitless ? "No quantity has those words. Try fewer, or others." : "");
    if (takesFirst && found.length) choose(0);
  }

  const question = () => ask("search", draft, { query: input.value });
  const search = latestOnly(PAUSE_MS, question, answered, (error) => show([], error.message));
  input.addEventListener("input", () => {
    [isWaiting, takesFirst] = [true, false];
    search();
  });
  input.addEventListener("blur", () => show([]));
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && found.length) activate((active + step + found.length) % found.length);
    else if (event.key === "Enter" && isWaiting) takesFirst = true;
    else if (event.key === "Enter" && found.length) choose(active);
    else return;
    event.preventDefault();
  });
}
