// The work page: reads answers as they are typed, keeps the draft, submits and shows feedback.

import { Alert } from "./alerts.js";
import { button, debounce, element, randomKey } from "./dom.js";
import { Drafts } from "./drafts.js";
import { carriedSession, request } from "./http.js";
import { Part } from "./part.js";

const root = document.querySelector("[data-work]");
const page = JSON.parse(root.dataset.work);
const headers = page.owner ? { "X-Owner": page.owner } : {};
const find = (selector) => root.querySelector(selector);
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const say = (message) => (find("[data-outcome]").textContent = message);
const saySaved = (message) => (find("[data-saved]").textContent = page.save ? message : "");

const parts = [...root.querySelectorAll("[data-kind]")].map((one) => new Part(one, page.grammar, changed));
const byKind = (get) => Object.fromEntries(parts.map((part) => [part.kind, get(part)]));
const alert = new Alert(find("[data-alert]"));
const unread = new Set();
let submitted = {}; // The answers of the last attempt.
let unconfirmed = null; // The key and the answers of an attempt that may or may not have arrived.
let busy = false;

const drafts = new Drafts({
  key: page.key,
  url: page.save,
  headers,
  onSaved() {
    saySaved("Draft saved.");
    alert.clear("draft");
  },
  onFailure(failure) {
    saySaved("Draft not yet on the server.");
    if (alert.about !== "submission") warn("draft", failure);
  },
  onClash(other) {
    saySaved("Draft not yet on the server.");
    const settle = (theirs) => () => {
      alert.clear("clash");
      drafts.follow(other);
      for (const part of theirs ? parts : []) part.replace(other.parts[part.kind] ?? {});
      saveDraft();
    };
    alert.show(
      "clash",
      "You changed this answer in another window or on another device.",
      button("Use that version", settle(true)),
      button("Keep this one", settle(false)),
    );
  },
});

const checkSoon = debounce(500, async () => {
  const waiting = [...unread];
  unread.clear();
  for (const part of waiting) {
    const answer = part.answer();
    const body = { answers: { [part.kind]: answer } };
    // Reading ahead is a courtesy, so a failure here is not worth a message.
    const reply = await request(page.check, { body, headers }).catch(() => null);
    if (part.holds(answer)) part.marks.takeReading(reply?.readings[part.kind] ?? {});
  }
});

function saveDraft() {
  drafts.save(byKind((part) => part.state()));
  if (!drafts.clash) saySaved("Saving…");
}

function changed(part) {
  saveDraft();
  unread.add(part);
  checkSoon();
}

function warn(about, failure, lead = "") {
  if (alert.about === "clash") return;
  const safe = drafts.kept === false ? "Keep this page open." : "Your work is kept in this browser.";
  const signIn = element("a", { href: page.sign_in, target: "_blank" }, "Sign in again in a new tab");
  const offers = failure.status === 401 && !carriedSession ? [signIn] : [];
  alert.show(about, `${lead}${failure.message} ${safe}`, ...offers, alert.dismissal());
}

function confirmed() {
  const dialog = find("dialog");
  if (!dialog) return true;
  const blank = parts.filter((part) => part.isBlank()).map((part) => part.find("h2").textContent);
  const cautions = [
    blank.length && `Still blank: ${blank.join(", ")}.`,
    parts.every((part) => part.holds(submitted[part.kind])) && "Nothing has changed since your last attempt.",
  ];
  dialog.querySelector("[data-cautions]").textContent = cautions.filter(Boolean).join(" ");
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "submit")));
}

/** Waits for the marks. The submission is safe by now, so failures only delay them. */
async function awaitMarks(reply) {
  for (let delay = 150; reply.pending; delay = Math.min(delay * 1.5, 5000)) {
    say(reply.message);
    await pause(delay);
    reply = await request(reply.pending, { headers }).catch((failure) => {
      if (failure.status === 401) warn("draft", failure);
      return reply;
    });
  }
  return reply;
}

function present({ message, feedback = {}, readings = {}, regions = {} }, answers) {
  say(message);
  for (const [name, html] of Object.entries(regions)) {
    document.querySelector(`[data-region=${name}]`).innerHTML = html;
  }
  if (Object.keys(feedback).length) submitted = answers;
  for (const part of parts) {
    const answer = answers[part.kind];
    if (feedback[part.kind]) part.takeFeedback(feedback[part.kind], answer);
    if (readings[part.kind] && part.holds(answer)) part.marks.takeReading(readings[part.kind]);
  }
}

/** Whoever has gone on working since is left at their work. */
function turnToResult({ feedback = {}, readings = {} }) {
  const unreadable = parts.find((part) => readings[part.kind]?.errors);
  const marked = parts.find((part) => feedback[part.kind] && part.holds(submitted[part.kind]));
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
  if (!parts.every((part) => part.holds(unconfirmed?.answers[part.kind]))) {
    unconfirmed = { key: randomKey(), answers: byKind((part) => part.answer()) };
  }
  const { key, answers } = unconfirmed;
  say("Sending…");
  alert.clear("submission");
  let accepted;
  try {
    accepted = await request(page.submit, { body: { answers }, headers: { ...headers, "Idempotency-Key": key } });
  } catch (failure) {
    const refused = failure.status >= 400 && failure.status < 500;
    const lead = refused ? "Not submitted. " : "Your submission was not confirmed: send it again. ";
    say(lead);
    return warn("submission", failure, lead);
  }
  unconfirmed = null;
  const reply = await awaitMarks(accepted);
  present(reply, answers);
  turnToResult(reply);
}

root.addEventListener("click", async ({ target }) => {
  if (!target.matches("[data-submit]") || busy) return;
  busy = true;
  target.setAttribute("aria-disabled", true);
  try {
    await submit();
  } finally {
    target.removeAttribute("aria-disabled");
    busy = false;
  }
});

const draft = drafts.open(page.draft);
const lastAnswers = page.latest?.answers ?? {};
for (const part of parts) {
  part.restore(draft?.[part.kind] ?? part.stateOf(lastAnswers[part.kind]));
  if (!part.isBlank()) unread.add(part);
}
checkSoon();
root.dataset.ready = "";
if (page.latest) present(await awaitMarks(page.latest), lastAnswers);
