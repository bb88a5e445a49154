// The shape `text`, which also serves for any answer that is pasted whole.

import { element } from "../dom.js";
import { Editor, fitLines } from "./editor.js";

export class Text extends Editor {
  constructor(label, host, lines) {
    super({ shape: "text", header: ["", label], rows: [""], choices: {}, lines }, host);
  }

  labelOf() {
    return this.section.header[1];
  }

  value() {
    return this.rows[0][1];
  }

  rowsOf(value) {
    return [["", value]];
  }

  locate() {
    return this.fields[0][1];
  }

  draw() {
    this.fields = [[null, this.field("textarea", 0, 1, fitLines(this.section.lines))]];
    this.element.replaceChildren(element("div", { class: "cell" }, this.fields[0][1]));
  }
}
