// A draft is written to the browser at every edit, and stays there until the server has it.

import { debounce } from "./dom.js";
import { request } from "./http.js";

const VERSION = 1;
const RETRY_MS = 5000;
const KEEPALIVE_BYTES = 30_000; // Browsers refuse to send much more from a page that is closing.

export class Drafts {
  /** Without a `url`, the browser's copy is the only one. */
  constructor({ key, url, headers, onSaved, onFailure }) {
    Object.assign(this, { key, url, headers, onSaved, onFailure, edited: 0, unsent: null });
    this.sendSoon = debounce(700, () => this.send());
    this.retry = debounce(RETRY_MS, () => this.send());
    addEventListener("online", () => this.send());
    document.addEventListener("visibilitychange", () => this.send());
    addEventListener("beforeunload", (event) => this.unsent && !this.kept && event.preventDefault());
  }

  /** The parts of the newer of the server's draft and the browser's. */
  open(remote) {
    const local = this.stored();
    const newer = local?.edited > (remote?.edited ?? 0) ? local : remote;
    if (newer?.version !== VERSION) return {};
    this.edited = newer.edited;
    if (newer === local) this.save(local.parts);
    return newer.parts ?? {};
  }

  stored() {
    try {
      return JSON.parse(localStorage.getItem(this.key));
    } catch {
      return null;
    }
  }

  save(parts) {
    this.edited = Math.max(Date.now(), this.edited + 1);
    this.unsent = { version: VERSION, edited: this.edited, parts };
    try {
      localStorage.setItem(this.key, JSON.stringify(this.unsent));
      this.kept = true;
    } catch {
      this.kept = false; // Storage is full, or is refused to a framed page.
    }
    if (this.url) this.sendSoon();
  }

  async send() {
    const draft = this.unsent;
    if (!draft || !this.url || this.sending) return;
    this.sending = true;
    try {
      const keepalive = JSON.stringify(draft).length < KEEPALIVE_BYTES;
      await request(this.url, { body: draft, headers: this.headers, keepalive });
      if (this.unsent !== draft) return this.sendSoon();
      this.unsent = null;
      if (this.stored()?.edited === draft.edited) localStorage.removeItem(this.key);
      this.onSaved();
    } catch (failure) {
      this.onFailure(failure);
      this.retry();
    } finally {
      this.sending = false;
    }
  }
}
