// Confirming what a table's columns hold.
import { ask } from "./asking.js";

const [LEFT_OUT, UNDECIDED] = ["", "?"];
const byId = (id) => document.getElementById(id);
const copyOf = (id) => byId(id).content.cloneNode(true);
const form = byId("mapping");
const columns = [...form.querySelectorAll("[data-column]")].map((row) => ({
  row,
  select: row.querySelector("select"),
  unit: row.querySelector(".unit"),
}));
const isRead = ({ select }) => ![LEFT_OUT, UNDECIDED].includes(select.value);

function showState() {
  for (const column of columns) {
    const { row, select, unit } = column;
    const usual = select.selectedOptions[0].dataset.usual;
    row.className = isRead(column) ? "read" : select.value === UNDECIDED ? "undecided" : "left-out";
    unit.hidden = !usual && !unit.value;
    unit.placeholder = `such as ${usual}`;
  }
  const undecided = columns.filter(({ select }) => select.value === UNDECIDED).length;
  const warning = ` ${undecided} not decided: no row passes on an assumption that these may contradict.`;
  byId("count").textContent =
    `${columns.filter(isRead).length} of ${columns.length} columns are read.${undecided ? warning : ""}`;
}

for (const { row, select, unit } of columns) {
  const chosen = () => {
    unit.value = select.selectedOptions[0].dataset.unit ?? "";
    showState();
  };
  // Hundreds of quantities for each of many columns would make the page slow to load.
  const offerAll = () => select.querySelector("optgroup") ?? select.append(copyOf("more-meanings"));
  select.addEventListener("focus", offerAll);
  select.addEventListener("pointerdown", offerAll);
  select.addEventListener("change", chosen);
  for (const button of row.querySelectorAll("[data-offer]")) {
    button.addEventListener("click", () => {
      select.value = button.dataset.offer;
      chosen();
      (unit.hidden ? select : unit).focus();
    });
  }
}

byId("add-shared").addEventListener("click", () => {
  byId("shared").append(copyOf("new-shared"));
  byId("shared").lastElementChild.querySelector("select").focus();
});

function confirmed() {
  const choice = ({ row, select, unit }) => [row.dataset.column, { meaning: select.value, unit: unit.value }];
  return {
    choices: Object.fromEntries(columns.map(choice)),
    shared: [...byId("shared").children].map((pair) => [...pair.querySelectorAll("select, input:not(.narrow)")].map((field) => field.value)),
    missing: byId("missing").value,
    packs: new FormData(form).getAll("pack"),
    date_order: byId("date-order")?.value ?? "",
    case_name: byId("case-name")?.value ?? "",
    digest: form.dataset.digest,
  };
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  byId("save").disabled = true;
  byId("count").textContent = "Reading and checking the rows…";
  const answer = await ask(location.href, { method: "POST", body: JSON.stringify(confirmed()) });
  byId("save").disabled = false;
  if (!answer.errors) return location.assign(`${form.dataset.opens}?${new URLSearchParams({ file: answer.file })}`);
  showState();
  const line = (textContent) => Object.assign(document.createElement("p"), { textContent });
  byId("problems").replaceChildren(...answer.errors.map(line));
});

// Enter after a unit must not confirm the columns that are yet to be looked at.
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("table input, #shared input")) event.preventDefault();
});

showState();
