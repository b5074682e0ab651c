// The first page: verdicts as they arrive, and taking in a file.
import { ask } from "./asking.js";

const CASE_FILE = /\.(toml|json|ya?ml)$/i;
const [drop, picker, note] = ["drop", "picker", "upload-note"].map((id) => document.getElementById(id));

async function showVerdicts(rows) {
  for (const row of rows) {
    const answer = await ask(`/verdict?${new URLSearchParams({ file: row.dataset.file })}`);
    const status = row.querySelector(".status");
    status.className = `status ${answer.verdict ?? ""}`;
    status.textContent = answer.errors ? "? not checked" : `${answer.mark} ${answer.verdict}`;
    row.querySelector(".why").textContent = answer.sentence ?? answer.errors.join(" ");
  }
}

function say(text, isProblem = false) {
  note.textContent = text;
  note.classList.toggle("problem", isProblem);
}

async function takeIn(files) {
  const stored = [];
  for (const file of files) {
    say(`Copying ${file.name} into the folder…`);
    const url = `/upload?${new URLSearchParams({ name: file.name })}`;
    const answer = await ask(url, { method: "POST", body: file });
    if (answer.errors) return say(answer.errors.join(" "), true);
    stored.push(answer.file);
  }
  if (stored.length === 1 && !CASE_FILE.test(stored[0])) {
    location.assign(`/table/map?${new URLSearchParams({ file: stored[0] })}`);
  } else if (stored.length) {
    location.reload();
  }
}

// Tables have queues of their own, so that a large one holds up no case and no other table.
const tables = document.querySelectorAll("#files tr[data-table]").values();
showVerdicts(document.querySelectorAll("#files tbody tr:not([data-table])"));
showVerdicts(tables);
showVerdicts(tables);

document.getElementById("choose").addEventListener("click", () => picker.click());
picker.addEventListener("change", () => {
  takeIn([...picker.files]);
  picker.value = "";
});
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  drop.classList.add("over");
});
document.addEventListener("dragleave", () => drop.classList.remove("over"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  drop.classList.remove("over");
  takeIn([...event.dataTransfer.files]);
});
