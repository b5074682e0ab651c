// Pasting or dropping the maker's curve, or the readings of a test. The server reads them; this only
// carries them there and back.

const CONTROLS = `
  <div data-present></div>
  <div class="drop">
    <textarea rows="2" spellcheck="false"></textarea>
    <span class="soft">or drop a file here, or</span> <button type="button" data-pick>Choose a file</button>
    <button type="button" data-read hidden>Read these cells</button>
    <input type="file" hidden>
  </div>
  <div data-confirm></div>
  <div class="problem" role="alert" data-errors></div>`;

// The diameter of a pump that the case had before would hold for every candidate.
const AMONG_ALL = { model: "?", impeller_outlet_diameter: "" };

async function post(url, body) {
  try {
    const response = await fetch(url, { method: "POST", body });
    return await response.json();
  } catch {
    return { errors: ["pumpcheck does not answer. Is it still running?"] };
  }
}

function valuesBy(table, key) {
  const fields = [...table.querySelectorAll(`[data-${key}]`)];
  return Object.fromEntries(fields.map((field) => [field.dataset[key], field.value]));
}

function answersIn(table) {
  return {
    choices: [...table.querySelectorAll("[data-column]")].map((row) => ({
      quantity: row.querySelector("select").value,
      unit: row.querySelector("input").value.trim(),
    })),
    labels: valuesBy(table, "label"),
    where: valuesBy(table, "where"),
    flow_unit: table.querySelector("[data-flow-unit]")?.value.trim() ?? "",
  };
}

// The card's id is the section that it writes. `file` gives the case's name, which changes when it
// is first saved.
export function mountPoints(element, { file, setSection }) {
  const section = element.id;
  const box = document.createElement("div");
  box.className = "curve";
  box.innerHTML = CONTROLS;
  element.append(box);
  const part = (selector) => box.querySelector(selector);
  const [cells, picker, table] = ["textarea", "[type=file]", "[data-confirm]"].map(part);
  cells.setAttribute("aria-label", element.dataset.action);
  cells.placeholder = `Paste cells from a spreadsheet here: ${element.dataset.columns}`;
  let source = null; // the text or the upload that is being confirmed
  let labels = {}; // what the section now states once for all its points

  function showErrors(errors = []) {
    const lines = errors.map((textContent) => Object.assign(document.createElement("p"), { textContent }));
    part("[data-errors]").replaceChildren(...lines);
  }

  function reset() {
    source = null;
    cells.value = "";
    part("[data-read]").hidden = true;
    table.replaceChildren();
    showErrors();
    cells.focus({ preventScroll: true });
  }

  async function ask(about, answers = null, quantities = {}) {
    source = about;
    const reply = await post("/curve", JSON.stringify({ ...about, section, case: file(), labels, answers }));
    if (source !== about) return;
    if (reply.section) {
      reset();
      setSection(section, reply.section, quantities);
      return;
    }
    if (!answers) table.innerHTML = reply.table ?? "";
    showErrors(reply.errors);
  }

  async function upload(dropped) {
    if (!dropped) return;
    reset();
    const reply = await post(`/upload?name=${encodeURIComponent(dropped.name)}`, dropped);
    picker.value = "";
    if (reply.file) await ask({ upload: reply.file });
    else showErrors(reply.errors);
  }

  // The fields here are no inputs of the case, so the form must not hear of them.
  for (const type of ["input", "change"]) box.addEventListener(type, (event) => event.stopPropagation());
  cells.addEventListener("input", (event) => {
    part("[data-read]").hidden = !cells.value.trim();
    if (event.inputType === "insertFromPaste") ask({ text: cells.value });
  });
  picker.addEventListener("change", () => upload(picker.files[0]));
  box.addEventListener("dragover", (event) => event.preventDefault());
  box.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    event.stopPropagation();
    upload(event.dataTransfer.files[0]);
  });
  box.addEventListener("click", ({ target }) => {
    if (target.matches("[data-pick]")) picker.click();
    if (target.matches("[data-read]")) ask({ text: cells.value });
    if (target.matches("[data-use]")) ask(source, answersIn(table));
    if (target.matches("[data-choose]")) ask(source, { ...answersIn(table), labels: {} }, AMONG_ALL);
    if (target.matches("[data-cancel]")) reset();
    if (target.matches("[data-remove]")) {
      cells.focus({ preventScroll: true });
      setSection(section, null);
    }
  });

  const result = document.querySelector("#result");
  function showPresent() {
    const present = result.querySelector(`[data-present-points="${section}"]`);
    labels = JSON.parse(present?.dataset.labels ?? "{}");
    const shown = part("[data-present]");
    if (shown.innerHTML !== (present?.innerHTML ?? "")) shown.innerHTML = present?.innerHTML ?? "";
  }
  new MutationObserver(showPresent).observe(result, { childList: true });
  showPresent();
}
