// What all editors share: rows of strings, each string shown in a field.

import { element } from "../dom.js";

const MAX_ROWS = 1000;
const STATE_PREFIX = /^(state|[isq])[\s_]*(?=[{\d])/i;

/** A state's name as reports give it: `I_6` is `6`. */
const bare = (name) => name.normalize("NFKC").trim().replace(STATE_PREFIX, "").replace(/[{}]/g, "");

/**
 * `section` is a `Section` of the kind's form. `host` is told of edits by `before(key)` and
 * `changed()`; edits in a row with the same key are undone as one.
 */
export class Editor {
  constructor(section, host) {
    this.section = section;
    this.host = host;
    this.growing = !section.rows.length && section.shape !== "text";
    this.named = this.growing && section.shape !== "steps";
    this.element = element("div");
    this.position = [0, this.firstColumn];
    this.restore(null);
  }

  get width() {
    return this.section.header.length;
  }

  get firstColumn() {
    return this.named ? 0 : 1;
  }

  /** Takes up the rows of a draft, or starts afresh where they are of another form. */
  restore(rows) {
    const isRow = (row) => row?.length === this.width && row.every?.((cell) => typeof cell === "string");
    const counted = Array.isArray(rows) && (this.growing ? rows.length : rows.length === this.section.rows.length);
    const fits = counted && rows.every(isRow);
    this.rows = fits ? structuredClone(rows) : [];
    if (!fits && this.growing) this.rows.push(this.blankRow());
    if (!fits) this.rows.push(...this.section.rows.map((name) => this.blankRow(name)));
    this.draw();
  }

  /** A new state is offered the number after the last one's, or the next that is free. */
  blankRow(name) {
    if (name === undefined && this.named) {
      const [, prefix, last] = /^(\D*)(\d+)$/.exec(this.rows.at(-1)?.[0] ?? "") ?? ["", "", -1];
      const taken = new Set(this.rows.map((row) => row[0]));
      let number = Number(last) < 1e6 ? Number(last) + 1 : 0;
      while (taken.has(prefix + number)) number += 1;
      name = prefix + number;
    }
    return [name ?? "", ...Array(this.width - 1).fill("")];
  }

  /** The rows that count, each with its label and its place in `rows`. */
  written() {
    const all = this.rows.map((row, index) => ({ label: row[0], cells: row.slice(1), index }));
    if (!this.growing) return all;
    const filled = ({ cells }) => cells.some((cell) => cell.trim());
    if (!this.named) return all.filter(filled).map((row, step) => ({ ...row, label: String(step + 1) }));
    // A named row that is still empty is a state all the same, unless it only trails the rest.
    return all.slice(0, all.findLastIndex(filled) + 1).filter((row) => row.label.trim() || filled(row));
  }

  /** What the kind reads. */
  value() {
    return [this.section.header, ...this.written().map(({ label, cells }) => [label, ...cells])];
  }

  /** The rows that give this value. */
  rowsOf(value) {
    return Array.isArray(value) ? value.slice(1) : null;
  }

  isBlank() {
    return this.rows.every((row) => row.slice(1).every((cell) => !cell.trim()));
  }

  /** The field that a finding or an error names, if there is one. */
  locate(row, column) {
    const written = this.written();
    const found =
      written.find(({ label }) => label === row) ??
      written.find(({ label }) => this.named && bare(label) === row);
    if (!found) return undefined;
    const header = this.section.header;
    let index = header.indexOf(column, 1);
    if (index < 0) index = header.findIndex((name, i) => i && name.toLowerCase() === column?.toLowerCase());
    return this.fields[found.index][index < 0 ? this.fallbackColumn : index];
  }

  get fallbackColumn() {
    return this.firstColumn;
  }

  /** The field for one string. `fit` sizes it to its text. */
  field(tag, row, column, fit) {
    const label = this.labelOf(row, column);
    const choices = column ? this.section.choices[this.section.header[column]] : undefined;
    const plain = { autocomplete: "off", autocapitalize: "off", autocorrect: "off", spellcheck: "false" };
    const text = this.rows[row][column];
    const options = [...new Set(["", ...(choices ?? []), text])].map((c) => element("option", {}, c));
    const field = choices
      ? element("select", { "aria-label": label }, ...options)
      : element(tag, { "aria-label": label, ...plain });
    field.value = text;
    if (!choices) fit(field);
    field.addEventListener("focus", () => (this.position = [row, column]));
    field.addEventListener("input", (event) => {
      this.host.before(field);
      this.host.typed(this, field, event);
      this.rows[row][column] = field.value;
      if (!choices) fit(field);
      if (!column) this.fields[row].forEach((one, c) => one?.setAttribute("aria-label", this.labelOf(row, c)));
      this.host.changed();
    });
    return field;
  }

  labelOf(row, column) {
    const [corner] = this.section.header;
    if (!column) return `Name of ${corner.toLowerCase() || "row"}, row ${row + 1}`;
    const name = this.growing && !this.named ? row + 1 : this.rows[row][0];
    return `${corner} ${name}, ${this.section.header[column]}`.trim();
  }

  focus(row, column) {
    const within = (n, low, high) => Math.max(low, Math.min(n, high));
    const cells = this.fields[within(row, 0, this.rows.length - 1)];
    const field = cells[within(column, this.firstColumn, cells.length - 1)];
    field.focus();
    if (field.tagName === "INPUT") field.select();
  }

  /** Changes the rows as one step that can be undone, and moves to the place that `edit` returns. */
  change(edit) {
    this.host.before();
    const place = edit();
    this.draw();
    this.focus(...place);
    this.host.changed();
  }

  insertRow(at = this.rows.length) {
    if (this.rows.length >= MAX_ROWS) return;
    this.change(() => {
      this.rows.splice(at, 0, this.blankRow());
      return [at, 1];
    });
  }

  removeRow(at) {
    this.change(() => {
      this.rows.splice(at, 1);
      if (!this.rows.length) this.rows.push(this.blankRow());
      return [at, this.position[1]];
    });
  }

  /** Writes a block of strings, adding rows as needed. Returns false, unchanged, if it cannot fit. */
  write(block, top, left) {
    const height = this.growing ? MAX_ROWS : this.rows.length;
    const beyond = (line) => line.slice(this.width - left).some((text) => text);
    if (top + block.length > height || block.some(beyond)) return false;
    this.change(() => {
      block.forEach((line, down) => {
        if (top + down === this.rows.length) this.rows.push(this.blankRow());
        line.slice(0, this.width - left).forEach((text, across) => {
          this.rows[top + down][left + across] = text;
        });
      });
      return [top, left];
    });
    return true;
  }
}

export function fitLines(least) {
  return (field) => (field.rows = Math.max(least, field.value.split("\n").length + 1));
}
