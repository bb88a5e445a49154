// A file in place of typed text. Its bytes are kept in the draft, as base64.

export class Upload {
  constructor(root, host) {
    Object.assign(this, { root, host, file: null, input: root.querySelector("input") });
    this.input.addEventListener("change", () => this.take(this.input.files[0]));
    root.querySelector("[data-chosen] button").addEventListener("click", () => {
      this.change(null);
      this.input.focus();
    });
  }

  take(file) {
    if (!file) return;
    const limit = Number(this.root.dataset.upload);
    const refuse = (why) => {
      this.input.value = "";
      this.host.marks.takeReading({ warnings: [`${file.name} was not added: ${why}`] });
    };
    if (file.size > limit) {
      refuse(`it is over ${Math.floor(limit / 1024)} KB. Save the answer alone as CSV or text.`);
      return;
    }
    const reader = new FileReader();
    reader.onerror = () => refuse("it could not be opened.");
    reader.onload = () => this.change({ name: file.name, data: reader.result.split("base64,")[1] ?? "" });
    reader.readAsDataURL(file);
  }

  change(file) {
    this.host.before();
    this.restore(file);
    this.host.changed();
  }

  restore(file) {
    this.file = file;
    this.input.value = "";
    this.root.querySelector("[data-chosen]").hidden = !file;
    this.root.querySelector("[data-chosen] strong").textContent = file?.name ?? "";
    this.host.text.element.hidden = Boolean(file);
  }
}
