// The work page: reads answers as they are typed, keeps the draft, submits and shows feedback.

import { debounce, element } from "./dom.js";
import { Drafts } from "./drafts.js";
import { carriedSession, request } from "./http.js";
import { Part } from "./part.js";

const root = document.querySelector("[data-work]");
const page = JSON.parse(root.dataset.work);
const headers = page.owner ? { "X-Owner": page.owner } : {};
const find = (selector) => root.querySelector(selector);
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

const parts = [...root.querySelectorAll("[data-kind]")].map((one) => new Part(one, page.grammar, changed));
const byKind = (get) => Object.fromEntries(parts.map((part) => [part.kind, get(part)]));
const unread = new Set();
let attemptKey = null;
let busy = false;

const drafts = new Drafts({
  key: `parsegrade:${page.key}`,
  url: page.save,
  headers,
  onSaved() {
    find("[data-saved]").textContent = "Draft saved.";
    if (find("[data-alert]").dataset.alert === "draft") warn(null);
  },
  onFailure(failure) {
    find("[data-saved]").textContent = "Draft not yet on the server.";
    if (find("[data-alert]").dataset.alert !== "submission") warn(failure, "draft");
  },
});

const checkSoon = debounce(500, async () => {
  const waiting = [...unread];
  unread.clear();
  for (const part of waiting) {
    const answers = { [part.kind]: part.answer() };
    // Reading ahead is a courtesy, so a failure here is not worth a message.
    const reply = await request(page.check, { body: { answers }, headers }).catch(() => null);
    const current = JSON.stringify(answers[part.kind]) === JSON.stringify(part.answer());
    if (current) part.marks.takeReading(reply?.readings[part.kind] ?? {});
  }
});

function changed(part) {
  attemptKey = null;
  drafts.save(byKind((one) => one.state()));
  if (page.save) find("[data-saved]").textContent = "Saving…";
  unread.add(part);
  checkSoon();
}

function warn(failure, about = "", lead = "") {
  const alert = find("[data-alert]");
  const safe = drafts.kept === false ? "Keep this page open." : "Your work is kept in this browser.";
  const text = failure ? `${lead}${failure.message} ${safe} ` : "";
  alert.dataset.alert = about;
  if (alert.dataset.text === text) return;
  alert.dataset.text = text;
  alert.replaceChildren();
  if (!failure) return;
  const notice = element("p", { class: "alert notice warn" }, text);
  if (failure.status === 401 && !carriedSession) {
    notice.append(element("a", { href: page.sign_in, target: "_blank" }, "Sign in again in a new tab"));
  }
  notice.append(element("button", { type: "button", class: "small", onclick: () => notice.remove() }, "Dismiss"));
  alert.append(notice);
}

function confirmed() {
  const dialog = find("dialog");
  if (!dialog) return true;
  const blank = parts.filter((part) => part.isBlank()).map((part) => part.find("h2").textContent);
  dialog.querySelector("[data-blank]").textContent = blank.length ? `Still blank: ${blank.join(", ")}.` : "";
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "submit")));
}

/** Waits for the marks. The submission is safe by now, so failures only delay them. */
async function awaitMarks(reply) {
  for (let delay = 200; reply.pending; delay = Math.min(delay * 1.5, 5000)) {
    say(reply.message);
    await pause(delay);
    reply = await request(reply.pending, { headers }).catch((failure) => {
      if (failure.status === 401) warn(failure, "draft");
      return reply;
    });
  }
  return reply;
}

function say(message) {
  find("[data-outcome]").textContent = message;
}

function present({ message, feedback = {}, readings = {}, regions = {} }, answers) {
  say(message);
  for (const [name, html] of Object.entries(regions)) {
    document.querySelector(`[data-region=${name}]`).innerHTML = html;
  }
  for (const part of parts) {
    if (feedback[part.kind]) part.showFeedback(feedback[part.kind], answers[part.kind] ?? {});
    if (readings[part.kind]) part.marks.takeReading(readings[part.kind]);
  }
}

function turnToResult({ feedback = {}, readings = {} }) {
  const unreadable = parts.find((part) => readings[part.kind]?.error);
  const marked = parts.find((part) => feedback[part.kind]);
  if (unreadable) unreadable.edit();
  else if (marked) {
    marked.find("[data-panel=feedback]").focus({ preventScroll: true });
    marked.root.scrollIntoView();
  }
}

async function submit() {
  if (parts.every((part) => part.isBlank())) return say("There is nothing to submit yet.");
  if (!(await confirmed())) return;
  // Sending the same answers again after a failure must not use a second attempt.
  attemptKey ??= crypto.getRandomValues(new Uint32Array(4)).join("-");
  const answers = byKind((part) => part.answer());
  say("Sending…");
  try {
    const accepted = await request(page.submit, {
      body: { answers },
      headers: { ...headers, "Idempotency-Key": attemptKey },
    });
    warn(null);
    const reply = await awaitMarks(accepted);
    attemptKey = null;
    present(reply, answers);
    turnToResult(reply);
  } catch (failure) {
    const lead = failure.status ? "Not submitted. " : "Your submission was not confirmed: send it again. ";
    say(lead);
    warn(failure, "submission", lead);
  }
}

root.addEventListener("click", async ({ target }) => {
  if (!target.matches("[data-submit]") || busy) return;
  busy = true;
  target.setAttribute("aria-disabled", true);
  await submit();
  target.removeAttribute("aria-disabled");
  busy = false;
});

const draft = drafts.open(page.draft);
for (const part of parts.filter(({ kind }) => draft[kind])) {
  part.restore(draft[part.kind]);
  unread.add(part);
}
checkSoon();
root.dataset.ready = "";

if (page.latest) {
  const reply = await awaitMarks(page.latest);
  const answers = reply.answers ?? {};
  present(reply, answers);
  // Whoever has gone on working since is returned to their work, not to old marks.
  for (const part of parts) {
    const same = JSON.stringify(answers[part.kind]) === JSON.stringify(part.answer());
    if (!same && !part.isBlank()) part.show(part.mode);
  }
}
