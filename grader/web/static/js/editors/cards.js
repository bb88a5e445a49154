// The shape `cards`: a card for each state, with a name and several lines in each field.

import { button, element } from "../dom.js";
import { Editor, fitLines } from "./editor.js";

export class Cards extends Editor {
  get fallbackColumn() {
    return 1;
  }

  draw() {
    const what = this.section.header[0].toLowerCase();
    this.fields = this.rows.map((row, r) =>
      row.map((_, c) =>
        c ? this.field("textarea", r, c, fitLines(c === 1 ? 3 : 1)) : this.field("input", r, c, () => {}),
      ),
    );
    this.element.replaceChildren(
      element("div", { class: "states" }, ...this.fields.map((fields, r) => this.card(fields, r, what))),
      element("div", { class: "row" }, button(`Add ${what}`, () => this.insertRow())),
    );
  }

  card([name, ...fields], row, what) {
    const header = this.section.header;
    const remove = { "aria-label": `Remove ${what}, row ${row + 1}`, title: `Remove this ${what}` };
    const onkeydown = (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) this.insertRow(row + 1);
    };
    return element(
      "div",
      { class: "state", onkeydown },
      element(
        "header",
        { role: "none" },
        header[0],
        element("div", { class: "cell" }, name),
        button("×", () => this.removeRow(row), remove),
      ),
      ...fields.flatMap((field, c) => [
        element("span", { class: "caption", "aria-hidden": true }, header[c + 1]),
        element("div", { class: "cell" }, field),
      ]),
    );
  }
}
