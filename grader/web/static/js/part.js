// One part of an exercise: its editors, its text or file, and its feedback, each under a tab.

import { centre, element } from "./dom.js";
import { Cards } from "./editors/cards.js";
import { Grid } from "./editors/grid.js";
import { History } from "./editors/history.js";
import { expand, insert, keepIndent, usableShortcuts } from "./editors/shortcuts.js";
import { Text } from "./editors/text.js";
import { Marks } from "./marks.js";
import { Upload } from "./upload.js";

export class Part {
  constructor(root, grammar, onChange) {
    Object.assign(this, { root, grammar, onChange, kind: root.dataset.kind, mode: "form" });
    const { sections, keys } = JSON.parse(root.dataset.form);
    this.shortcuts = usableShortcuts(keys, [...grammar.terminals, ...grammar.nonterminals]);
    this.history = new History(
      () => this.state(),
      (state) => this.travel(state),
    );
    const holders = root.querySelectorAll("[data-editor]");
    this.editors = sections.map((section, i) => this.build(section, holders[i]));
    this.text = new Text("Your answer as text", this, 8);
    this.find("[data-text]").append(this.text.element);
    this.upload = new Upload(this.find("[data-upload]"), this);
    this.marks = new Marks(this);
    this.describeShortcuts();
    this.listen();
  }

  find(selector) {
    return this.root.querySelector(selector);
  }

  build(section, holder) {
    let editor;
    if (section.shape === "text") editor = new Text(section.title || "Your answer", this, 3);
    else if (section.shape === "cards") editor = new Cards(section, this);
    else editor = new Grid(section, this, holder.querySelector("table"));
    editor.name = section.name;
    holder.append(editor.element);
    return editor;
  }

  describeShortcuts() {
    for (const [typed, key] of this.shortcuts) {
      const keys = [...this.root.querySelectorAll("[data-key]")];
      keys.find(({ dataset }) => dataset.key === key).append(element("small", {}, typed));
      this.find(".keys-help ul").append(element("li", {}, element("kbd", {}, typed), ` types ${key}`));
    }
  }

  listen() {
    this.root.addEventListener("click", ({ target }) => {
      const { tab, key, action } = target.closest("button")?.dataset ?? {};
      if (tab) this.choose(tab);
      if (key) insert(this.lastField(), key);
      if (action === "edit") this.edit();
      if (action === "undo" || action === "redo") this.history[action]();
    });
    this.root.addEventListener("focusin", ({ target }) => {
      if (target.matches(".cell > :is(input, textarea)")) this.focused = target;
    });
    // Pressing a key must not take the caret, nor close a phone's keyboard.
    this.root.addEventListener("mousedown", (event) => event.target.closest("[data-key]") && event.preventDefault());
    this.root.addEventListener("keydown", (event) => this.onKey(event));
  }

  onKey(event) {
    const key = event.key.toLowerCase();
    if (event.target.matches("[role=tab]") && ["arrowleft", "arrowright"].includes(key)) {
      const tabs = [...this.root.querySelectorAll("[role=tab]:not([hidden])")];
      const next = tabs.at((tabs.indexOf(event.target) + (key === "arrowleft" ? -1 : 1)) % tabs.length);
      this.choose(next.dataset.tab);
      next.focus();
    } else if (!event.target.closest(".editor")) {
      return;
    } else if (key === "escape") {
      this.find("[data-action=undo]").focus();
    } else if ((event.ctrlKey || event.metaKey) && !event.altKey && ["z", "y"].includes(key)) {
      event.preventDefault();
      this.history[key === "y" || event.shiftKey ? "redo" : "undo"]();
    }
  }

  lastField() {
    if (this.focused?.checkVisibility()) return this.focused;
    return this.find(`[data-panel=${this.mode}] .cell > :is(input, textarea)`);
  }

  choose(tab) {
    const switched = tab !== "feedback" && tab !== this.mode;
    if (switched) this.mode = tab;
    this.show(tab);
    if (switched && !this.isBlank()) this.changed();
  }

  show(name) {
    for (const tab of this.root.querySelectorAll("[role=tab]")) {
      tab.setAttribute("aria-selected", tab.dataset.tab === name);
      tab.tabIndex = tab.dataset.tab === name ? 0 : -1;
    }
    for (const panel of this.root.querySelectorAll("[data-panel]")) panel.hidden = panel.dataset.panel !== name;
    this.find(".toolbar").hidden = this.find(".keys-help").hidden = name === "feedback";
    this.find("[data-both]").hidden = this.formIsBlank() || this.textIsBlank();
  }

  edit() {
    this.show(this.mode);
    const field = this.marks.first() ?? this.lastField();
    field?.focus();
    if (field?.tagName === "INPUT") field.select();
  }

  // What the editors ask of their host.

  before(key) {
    this.history.record(key);
  }

  /** Text that is typed whole may be LaTeX or CSV, so it is left as it is. */
  typed(editor, field, event) {
    if (editor === this.text) return;
    if (event.inputType === "insertText") expand(field, this.shortcuts);
    if (event.inputType === "insertLineBreak") keepIndent(field);
  }

  changed() {
    this.marks.draw();
    this.onChange(this);
  }

  isNonterminal(symbol) {
    return this.grammar.nonterminals.includes(symbol);
  }

  takeText(text) {
    this.replace({ ...this.state(), mode: "text", text, file: null, focus: null });
  }

  // The answer, and the draft of it.

  formIsBlank() {
    return this.editors.every((editor) => editor.isBlank());
  }

  textIsBlank() {
    return this.text.isBlank() && !this.upload.file;
  }

  isBlank() {
    return this.formIsBlank() && this.textIsBlank();
  }

  /** The open tab counts, unless it is empty and the other is not. */
  usesForm() {
    return this.textIsBlank() || (this.mode === "form" && !this.formIsBlank());
  }

  answer() {
    if (this.isBlank()) return { text: "" };
    if (this.usesForm()) return { form: Object.fromEntries(this.editors.map((e) => [e.name, e.value()])) };
    return this.upload.file ? { file: this.upload.file.data } : { text: this.text.value() };
  }

  holds(answer) {
    return JSON.stringify(answer) === JSON.stringify(this.answer());
  }

  /** The state in which the part holds an answer that was submitted. */
  stateOf({ form, text, file } = {}) {
    if (form) return { rows: this.editors.map((editor) => editor.rowsOf(form[editor.name])) };
    if (file) return { mode: "text", file: { name: "that you last submitted", data: file } };
    return text ? { mode: "text", text } : {};
  }

  state() {
    const index = this.editors.findIndex((editor) => editor.element.contains(document.activeElement));
    return {
      mode: this.mode,
      rows: this.editors.map((editor) => structuredClone(editor.rows)),
      text: this.text.value(),
      file: this.upload.file,
      focus: index < 0 ? null : [index, ...this.editors[index].position],
    };
  }

  restore({ mode, rows, text, file }) {
    this.mode = mode === "text" ? "text" : "form";
    this.editors.forEach((editor, i) => editor.restore(rows?.[i]));
    this.text.restore([["", text ?? ""]]);
    this.upload.restore(file ?? null);
    this.show(this.mode);
  }

  /** As one step that can be undone. */
  replace(state) {
    this.before();
    this.travel(state);
  }

  travel(state) {
    const typing = document.activeElement.closest(".editor");
    this.restore(state);
    const [index, ...place] = state.focus ?? [0, ...this.editors[0].position];
    if (typing && this.mode === "text") this.text.focus(0, 1);
    else if (typing) this.editors[index].focus(...place);
    this.changed();
  }

  /** `html` is the server's own rendering of the report on `answer`. */
  takeFeedback(html, answer) {
    this.find("[data-feedback]").innerHTML = html;
    this.find("[data-tab=feedback]").hidden = false;
    this.marks.takeFindings(answer);
    if (this.holds(answer) || this.isBlank()) this.show("feedback");
    centre(this.find(".marked [data-findings]"));
  }
}
