// A long list of quantities gets a search field, which hides the entries without its words.
const LONG = 40;

function addSearch(select) {
  if (select.options.length < LONG || select.previousElementSibling?.matches(".narrow")) return;
  const input = Object.assign(document.createElement("input"), { type: "search", className: "narrow" });
  input.placeholder = input.ariaLabel = "Search the quantities";
  select.before(input);
}

document.addEventListener("input", ({ target }) => {
  if (!target.matches(".narrow")) return;
  const select = target.nextElementSibling;
  const words = target.value.toLowerCase().split(/\s+/);
  for (const option of select.options) {
    const text = `${option.text} ${option.value}`.toLowerCase();
    option.hidden = !words.every((word) => text.includes(word));
  }
  const first = [...select.options].find((option) => !option.hidden);
  if (!first || !select.selectedOptions[0]?.hidden) return;
  first.selected = true;
  for (const type of ["input", "change"]) select.dispatchEvent(new Event(type, { bubbles: true }));
});

const addSearches = () => document.querySelectorAll("select").forEach(addSearch);
new MutationObserver(addSearches).observe(document.body, { childList: true, subtree: true });
addSearches();
