// Saving, signing and downloading the report.

import { ask } from "./case-server.js";

const byId = (id) => document.getElementById(id);
const CHANGED_ON_DISK = 409;

// One at a time: a second save would find the file changed by the first.
let queue = Promise.resolve();

function attempt(action, errorPlace = byId("trouble")) {
  queue = queue.then(async () => {
    byId("trouble").hidden = true;
    try {
      await action();
    } catch (error) {
      Object.assign(errorPlace, { textContent: error.message, hidden: false });
    }
  });
}

export function mountSaving(draft) {
  const dialog = byId("naming");
  const { file, cancel } = dialog.querySelector("form").elements;

  async function save(newName) {
    draft.savedAs(await ask("save", draft, { new_name: newName }));
    history.replaceState(null, "", `/case?${new URLSearchParams({ file: draft.file })}`);
    byId("file").textContent = draft.file;
    document.title = `${draft.file} · pumpcheck`;
    byId("restored").hidden = byId("conflict").hidden = true;
    dialog.close();
  }

  function askForName(suggestion) {
    file.value = suggestion.replace(/[^\p{L}\p{N}_]+/gu, "-").replace(/^-|-$/g, "");
    byId("naming-error").textContent = "";
    dialog.showModal();
    file.select();
  }

  function saveOrName() {
    if (!draft.digest) return askForName(byId("field-name")?.value || "pump");
    attempt(() =>
      save(null).catch((error) => {
        if (error.status !== CHANGED_ON_DISK) throw error;
        byId("conflict").hidden = false;
        throw new Error(`Not saved: ${error.message}`);
      }),
    );
  }

  byId("save").addEventListener("click", saveOrName);
  byId("save-copy").addEventListener("click", () => askForName(`${draft.file.replace(/^.*\/|\.\w+$/g, "")} copy`));
  cancel.addEventListener("click", () => dialog.close());
  dialog.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(async () => dialog.open && save(file.value), byId("naming-error"));
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    if (!dialog.open) saveOrName();
  });
}

export function mountSigning(draft, versionShown, checkAgain) {
  const form = byId("sign");
  byId("to-sign").addEventListener("click", () => form.elements.by.focus());
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!form.elements.by.value) return;
    const signature = { ...Object.fromEntries(new FormData(form)), version: versionShown() ?? "" };
    form.reset();
    attempt(() => ask("sign", draft, signature).finally(checkAgain));
  });
}

export function mountReport(draft) {
  async function download() {
    const { name, html } = await ask("report", draft);
    const href = URL.createObjectURL(new Blob([html], { type: "text/html" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  byId("report").addEventListener("click", () => attempt(download));
}
