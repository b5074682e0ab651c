// The sketch points at the quantity of the field that has the cursor.

export function mountSketch(sketch, fields) {
  function point() {
    const name = document.activeElement?.closest("[data-quantity]")?.dataset.quantity;
    for (const part of sketch.querySelectorAll("[data-quantity]")) {
      part.classList.toggle("focused", part.dataset.quantity === name);
    }
  }
  for (const type of ["focusin", "focusout"]) fields.addEventListener(type, point);
  new MutationObserver(point).observe(sketch, { childList: true });
}
