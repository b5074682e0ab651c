// The first page: a new case from pasted notes or a data sheet.
import { ask } from "./asking.js";

const byId = (id) => document.getElementById(id);
const [form, picker] = ["notes", "notes-picker"].map(byId);

async function draftFrom(body, name = "") {
  const answer = await ask(`/notes?${new URLSearchParams({ name })}`, { method: "POST", body });
  if (answer.errors) {
    byId("notes-error").textContent = answer.errors.join(" ");
    return;
  }
  sessionStorage.setItem("pumpcheck/drafted", answer.text);
  location.assign("/case?new=notes");
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  draftFrom(new Blob([byId("notes-text").value]));
});
byId("choose-notes").addEventListener("click", () => picker.click());
picker.addEventListener("change", () => draftFrom(picker.files[0], picker.files[0].name));
form.addEventListener("drop", (event) => {
  const [file] = event.dataTransfer.files;
  event.stopPropagation(); // elsewhere on the page, a dropped file is a register
  byId("drop").classList.remove("over");
  if (!file) return;
  event.preventDefault();
  draftFrom(file, file.name);
});
