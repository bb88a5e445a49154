// One message at a time at the top of the work page, about saving or submitting.

import { button, element } from "./dom.js";

export class Alert {
  constructor(root) {
    Object.assign(this, { root, about: "", text: "" });
  }

  /** The same text is not shown twice running, so a retry does not undo a dismissal. */
  show(about, text, ...controls) {
    this.about = about;
    if (this.text === text) return;
    this.text = text;
    const notice = element("div", { class: "alert notice warn" }, element("p", {}, text));
    notice.append(element("div", { class: "row" }, ...controls));
    this.root.replaceChildren(notice);
  }

  dismissal() {
    return button("Dismiss", () => this.root.replaceChildren());
  }

  clear(about) {
    if (about !== this.about) return;
    Object.assign(this, { about: "", text: "" });
    this.root.replaceChildren();
  }
}
