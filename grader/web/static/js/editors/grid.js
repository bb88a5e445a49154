// The shapes `grid`, `steps` and `fields`: a table that behaves like a spreadsheet.

import { button, element } from "../dom.js";
import { readBlock, writeBlock } from "./clipboard.js";
import { Editor } from "./editor.js";

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const span = (a, b) => Array.from({ length: Math.abs(a - b) + 1 }, (_, i) => Math.min(a, b) + i);

export class Grid extends Editor {
  /** `table` comes from the server with its head in place. */
  constructor(section, host, table) {
    super(section, host);
    this.table = table;
    this.body = table.appendChild(element("tbody"));
    this.element.append(element("div", { class: "scroll" }, table));
    if (this.growing) this.element.append(this.rowButtons());
    this.body.addEventListener("keydown", (event) => this.onKey(event));
    this.body.addEventListener("paste", (event) => this.onPaste(event));
    this.body.addEventListener("copy", (event) => this.onCopy(event));
    this.body.addEventListener("cut", (event) => this.onCopy(event) && this.clearChosen());
    this.body.addEventListener("focusin", () => this.highlight());
    this.body.addEventListener("focusout", ({ relatedTarget }) => {
      if (!this.body.contains(relatedTarget)) this.tabbedFrom = null;
      this.highlight();
    });
    this.body.addEventListener("input", () => this.choose(null));
    this.body.addEventListener("mousedown", (event) => {
      this.tabbedFrom = null;
      this.choose(event.shiftKey ? (this.anchor ?? this.position) : null);
    });
    this.draw();
  }

  rowButtons() {
    const what = this.named ? "row" : "step";
    return element(
      "div",
      { class: "row" },
      button(`Add ${what}`, () => this.insertRow()),
      button("Insert above", () => this.insertRow(Math.min(this.position[0], this.rows.length))),
      button(`Remove ${what}`, () => this.removeRow(Math.min(this.position[0], this.rows.length - 1))),
    );
  }

  draw() {
    if (!this.body) return;
    this.anchor = null;
    this.headings = [...[...this.table.tHead.rows].at(-1).cells];
    const least = this.section.shape === "grid" ? 3 : 10;
    const fit = (field) => (field.size = Math.max(least, field.value.length + 1));
    this.fields = this.rows.map((row, r) =>
      row.map((_, c) => (c < this.firstColumn ? null : this.field("input", r, c, fit))),
    );
    const cell = (field, r, c) => {
      const divide = this.headings[c].classList.contains("divide") ? " divide" : "";
      if (c) return element("td", { class: `cell${divide}` }, field);
      if (field) return element("th", { scope: "row", class: "cell" }, field);
      const name = this.growing ? String(r + 1) : this.rows[r][0];
      return element("th", { scope: "row" }, this.host.isNonterminal(name) ? element("i", {}, name) : name);
    };
    this.body.replaceChildren(
      ...this.fields.map((row, r) => element("tr", {}, ...row.map((field, c) => cell(field, r, c)))),
    );
  }

  onKey(event) {
    const command = event.ctrlKey || event.metaKey;
    if (command && !event.altKey && event.key === "d") return this.copyDown(event);
    if (event.isComposing || event.altKey || command) return;
    const [row, column] = this.position;
    const move = MOVES[event.key];
    if (event.key === "Enter") {
      this.choose(null);
      if (event.shiftKey) this.focus(row - 1, column);
      else if (this.growing && row === this.rows.length - 1) this.insertRow();
      else this.focus(row + 1, this.tabbedFrom ?? column);
    } else if (move && this.leavesField(event.target, move, event.shiftKey)) {
      this.anchor = event.shiftKey ? (this.anchor ?? this.position) : null;
      this.focus(row + move[0], column + move[1]);
      this.highlight();
    } else if (this.anchor && ["Delete", "Backspace"].includes(event.key)) {
      this.clearChosen();
    } else {
      if (event.key !== "Tab") return;
      // As in a spreadsheet, Enter goes back to the column where a run of Tabs began.
      const wraps = event.shiftKey || column === this.width - 1;
      this.tabbedFrom = wraps ? null : (this.tabbedFrom ?? column);
      return this.choose(null);
    }
    this.tabbedFrom = null;
    event.preventDefault();
  }

  /** Left and right move the caret while there is text that way, unless all of it is selected. */
  leavesField(field, [down, across], extending) {
    if (field.tagName === "SELECT") return !down;
    const { selectionStart: start, selectionEnd: end, value } = field;
    if (down || (start === 0 && end === value.length)) return true;
    if (start !== end && !extending) return false;
    return across < 0 ? start === 0 : end === value.length;
  }

  choose(anchor) {
    this.anchor = anchor;
    this.highlight();
  }

  /** The places from the anchor to the focus, row by row. */
  chosen() {
    const [row, column] = this.position;
    if (!this.anchor) return [];
    return span(this.anchor[0], row).map((r) => span(this.anchor[1], column).map((c) => [r, c]));
  }

  highlight() {
    for (const lit of this.table.querySelectorAll(".lit, .chosen")) lit.classList.remove("lit", "chosen");
    if (!this.body.contains(document.activeElement)) return;
    const [row, column] = this.position;
    this.headings[column].classList.add("lit");
    this.body.rows[row].cells[0].classList.add("lit");
    for (const [r, c] of this.chosen().flat()) this.body.rows[r].cells[c].classList.add("chosen");
  }

  clearChosen() {
    const places = this.chosen();
    this.write(places.map((line) => line.map(() => "")), ...places[0][0]);
  }

  /** Fills the chosen cells from their first row, or a single row from the one above it. */
  copyDown(event) {
    event.preventDefault();
    const places = this.anchor ? this.chosen() : [[this.position]];
    const source = this.rows[places[0][0][0] - (places.length === 1 ? 1 : 0)];
    if (source) this.write(places.map((line) => line.map(([, c]) => source[c])), ...places[0][0]);
  }

  onCopy(event) {
    if (!this.anchor) return false;
    const block = this.chosen().map((line) => line.map(([r, c]) => this.rows[r][c]));
    event.clipboardData.setData("text/plain", writeBlock(block));
    event.preventDefault();
    return true;
  }

  /** A table with a header, or one that does not fit, goes whole to the reader of text. */
  onPaste(event) {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\n]/.test(text.replace(/[\r\n]+$/, ""))) return;
    event.preventDefault();
    const block = readBlock(text);
    const place = this.chosen()[0]?.[0] ?? this.position;
    if (!this.isBareBlock(block) || !this.write(block, ...place)) this.host.takeText(text);
  }

  isBareBlock(block) {
    const header = this.section.header.slice(1).map((name) => name.toLowerCase());
    const isHeader = (line) =>
      new Set(line.filter((cell) => header.includes(cell.toLowerCase()))).size > header.length / 2;
    const laidOutByHand = block.every((line) => line.length === 1) &&
      block.some(([line]) => /\S {2,}\S|\|.*\||[&│=]|,.*,.*,/.test(line));
    return !block.slice(0, 3).some(isHeader) && !laidOutByHand;
  }
}
