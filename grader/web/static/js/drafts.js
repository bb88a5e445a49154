// A draft is written to the browser at every edit, and stays there until the server has it.

import { debounce, randomKey } from "./dom.js";
import { request } from "./http.js";

const PREFIX = "parsegrade:draft:";
const PAUSE_MS = 1000;
const RETRY_MS = 5000;
const LIFETIME_MS = 60 * 24 * 3600 * 1000;
const KEEPALIVE_LENGTH = 20_000; // Browsers refuse to send much more from a page that is closing.

const stamp = (draft) => (draft ? `${draft.writer}:${draft.revision}` : "");

/** Storage may be full, or refused to a framed page. */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

const stored = (key) => withStorage((storage) => JSON.parse(storage.getItem(key)));

function forgetOldDrafts(storage) {
  for (const key of Object.keys(storage).filter((name) => name.startsWith(PREFIX))) {
    if (!(stored(key)?.at > Date.now() - LIFETIME_MS)) storage.removeItem(key);
  }
}

export class Drafts {
  /** Without a `url`, the browser's copy is the only one. */
  constructor({ key, url, headers, onSaved, onFailure, onClash }) {
    Object.assign(this, { key: PREFIX + key, url, headers, onSaved, onFailure, onClash });
    Object.assign(this, { writer: randomKey(), revision: 0, base: "", unsent: null });
    this.sendSoon = debounce(PAUSE_MS, () => this.send());
    this.retry = debounce(RETRY_MS, () => this.send());
    withStorage(forgetOldDrafts);
    addEventListener("online", () => this.send());
    document.addEventListener("visibilitychange", () => this.send());
    addEventListener("beforeunload", (event) => this.unsent && !this.kept && event.preventDefault());
  }

  /** The parts to begin with: the browser's if the server never got them, or else the server's. */
  open(remote) {
    const local = stored(this.key)?.draft;
    if (!local || (local.writer === remote?.writer && local.revision <= remote.revision)) {
      this.follow(remote);
      return remote?.parts;
    }
    Object.assign(this, { writer: local.writer, revision: local.revision, base: local.base });
    this.save(local.parts);
    return local.parts;
  }

  /** Goes on from the server's draft, giving up whatever was not sent. */
  follow(remote) {
    Object.assign(this, { base: stamp(remote), unsent: null, clash: null });
    withStorage((storage) => storage.removeItem(this.key));
  }

  save(parts) {
    this.revision += 1;
    this.unsent = { parts, writer: this.writer, revision: this.revision, base: this.base };
    this.kept = withStorage((storage) => {
      storage.setItem(this.key, JSON.stringify({ at: Date.now(), draft: this.unsent }));
      return true;
    }) ?? false;
    this.sendSoon();
  }

  async send() {
    const draft = this.unsent;
    if (!draft || !this.url || this.sending || this.clash) return;
    this.sending = true;
    try {
      const keepalive = JSON.stringify(draft).length < KEEPALIVE_LENGTH;
      const { clash } = await request(this.url, { body: draft, headers: this.headers, keepalive });
      this.clash = clash;
      if (clash) return this.onClash(clash);
      if (this.unsent !== draft) return this.sendSoon();
      this.unsent = null;
      if (stamp(stored(this.key)?.draft) === stamp(draft)) localStorage.removeItem(this.key);
      this.onSaved();
    } catch (failure) {
      this.onFailure(failure);
      this.retry();
    } finally {
      this.sending = false;
    }
  }
}
