// Parts, scenarios and waivers. The server writes them into the text of the case.
import { ask } from "./case-server.js";

export function mountAdditions(card, draft) {
  async function rewrite(edit) {
    const trouble = document.getElementById("trouble");
    trouble.hidden = true;
    try {
      draft.setText((await ask("rewrite", draft, edit)).text, null);
    } catch (error) {
      Object.assign(trouble, { textContent: error.message, hidden: false });
    }
  }

  card.addEventListener("click", ({ target }) => {
    if (!target.matches("[data-action]")) return;
    const { list } = target.closest("[data-list]").dataset;
    const number = Number(target.closest("[data-number]")?.dataset.number ?? 0);
    rewrite({ list_edit: { list, number, action: target.dataset.action } });
  });
  card.addEventListener("submit", (event) => {
    event.preventDefault();
    const filled = [...new FormData(event.target)].filter(([, value]) => value);
    rewrite({ [event.target.dataset.adds]: Object.fromEntries(filled) });
    event.target.reset();
  });
}
