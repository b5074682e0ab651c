// The text that was opened and the edits since, with their history. It outlives a reload.

// Each tab gets its own draft back. A new tab gets the one that was last worked on.
const STORES = ["sessionStorage", "localStorage"];

export class Draft {
  #past = [];
  #typingIn = null;

  constructor({ draft: { file, digest, ...edits }, folder, kind }, onChange) {
    Object.assign(this, { file, digest, edits, folder, kind, onChange });
    const [stored] = this.#inStores((store) => JSON.parse(store.getItem(this.#key))).filter(Boolean);
    this.isRestored = Boolean(stored);
    if (stored) Object.assign(this, { digest: stored.digest, edits: stored.edits });
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  toJSON() {
    return { file: this.file, digest: this.digest, ...this.edits };
  }

  // Keystrokes in one field are undone together.
  setValues(values, typingIn = null) {
    this.#change({ values: { ...this.edits.values, ...values } }, typingIn);
  }

  setText(text, typingIn = "the text") {
    this.#change({ text, values: {}, sections: {} }, typingIn);
  }

  setSection(name, text, values = {}) {
    const others = Object.entries(this.edits.values).filter(([id]) => !id.startsWith(`${name}_`));
    const sections = { ...this.edits.sections, [name]: text };
    this.#change({ sections, values: { ...Object.fromEntries(others), ...values } }, null);
  }

  undo() {
    if (!this.canUndo) return;
    this.edits = this.#past.pop();
    this.#typingIn = null;
    this.#changed();
  }

  // The edits stay, so that a save can be undone too and none made meanwhile is lost.
  savedAs({ file, digest }) {
    this.forget();
    Object.assign(this, { file, digest });
    this.#typingIn = null;
    this.#changed();
  }

  forget() {
    this.#inStores((store) => store.removeItem(this.#key));
  }

  get #key() {
    return `pumpcheck/${this.folder}/${this.digest ? `file/${this.file}` : `new/${this.kind}`}`;
  }

  #change(edits, typingIn) {
    if (!typingIn || typingIn !== this.#typingIn) this.#past.push(this.edits);
    this.#typingIn = typingIn;
    this.edits = { ...this.edits, ...edits };
    this.#changed();
  }

  #changed() {
    const stored = JSON.stringify({ digest: this.digest, edits: this.edits });
    this.isAtRisk = this.#inStores((store) => store.setItem(this.#key, stored)).length === 0;
    this.onChange();
  }

  // A browser may forbid storage, or have none left.
  #inStores(action) {
    return STORES.flatMap((name) => {
      try {
        return [action(window[name])];
      } catch {
        return [];
      }
    });
  }
}
