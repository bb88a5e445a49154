// Undo and redo, by snapshots.

const DEPTH = 200;

export class History {
  constructor(take, restore) {
    Object.assign(this, { take, restore, past: [], future: [] });
  }

  /** Call before an edit. Edits in a row under one key, such as a field, are one step. */
  record(key) {
    if (key && key === this.key) return;
    this.key = key;
    this.past = [...this.past.slice(-DEPTH), this.take()];
    this.future = [];
  }

  undo() {
    this.travel(this.past, this.future);
  }

  redo() {
    this.travel(this.future, this.past);
  }

  travel(from, to) {
    if (!from.length) return;
    this.key = undefined;
    to.push(this.take());
    this.restore(from.pop());
  }
}
