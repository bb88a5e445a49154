// Marks in the editor itself: what cannot be read, and the findings that are not yet mended.

import { element } from "./dom.js";

export class Marks {
  constructor(part) {
    this.part = part;
    this.findings = [];
    this.placed = new Map();
    this.reading = {};
    part.root.addEventListener("focusin", () => this.explain());
  }

  /** Findings stay on a field for as long as it holds what was marked. */
  takeFindings(answer) {
    const unchanged = answer?.form && this.part.holds(answer);
    const all = unchanged ? this.part.root.querySelectorAll(".findings .finding") : [];
    this.findings = [...all].map((finding) => ({ finding, text: this.fieldOf(finding.dataset)?.value }));
    this.draw();
  }

  /** `reading` has the `errors` that stop the reader, or else its `warnings`. */
  takeReading(reading) {
    this.reading = reading;
    const messages = reading.errors?.map(({ message }) => `Cannot be read yet. ${message}`) ?? reading.warnings ?? [];
    const holder = this.part.find("[data-reading]");
    if (holder.textContent !== messages.join("")) {
      holder.replaceChildren(...messages.map((text) => element("p", { class: "notice warn" }, text)));
    }
    this.draw();
  }

  fieldOf({ section, row, column }) {
    const editors = this.part.editors.filter((editor) => section === undefined || editor.name === section);
    return editors.map((editor) => editor.locate(row, column)).find(Boolean);
  }

  draw() {
    for (const cell of this.part.root.querySelectorAll(".editor [data-verdict]")) {
      delete cell.dataset.verdict;
      cell.firstChild.removeAttribute("aria-invalid");
    }
    this.placed = new Map();
    for (const { finding, text } of this.findings) {
      const field = this.fieldOf(finding.dataset);
      if (!field || field.value !== text) continue;
      this.placed.set(field, [...(this.placed.get(field) ?? []), finding]);
      flag(field, finding.dataset.verdict);
    }
    for (const error of this.reading.errors ?? []) {
      const field = this.part.usesForm() ? this.fieldOf(error) : this.part.text.locate();
      if (field) flag(field, "unreadable");
    }
    this.explain();
  }

  explain() {
    const findings = this.placed.get(document.activeElement) ?? [];
    const reason = this.part.find(".toolbar .reason");
    reason.replaceChildren(...findings.map((finding) => finding.cloneNode(true)));
    reason.dataset.verdict = findings[0]?.dataset.verdict ?? "";
  }

  first() {
    return this.part.find(`[data-panel=${this.part.mode}] [aria-invalid]`);
  }
}

function flag(field, verdict) {
  field.parentElement.dataset.verdict = verdict;
  field.setAttribute("aria-invalid", true);
}
