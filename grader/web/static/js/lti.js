// The steps of an LTI launch that only a browser can take.

const PATIENCE_MS = 4000;
const POLL_MS = 2000;
const lms = window.parent === window ? window.opener : window.parent;

/** One message to the LMS's storage. It rejects if no good reply comes from the LMS's origin. */
function ask({ target, origin }, subject, fields) {
  return new Promise((resolve, reject) => {
    const id = crypto.getRandomValues(new Uint32Array(4)).join("-");
    addEventListener("message", ({ data, origin: from }) => {
      if (from !== origin || data?.message_id !== id || data.subject !== `${subject}.response`) return;
      (data.error ? reject : resolve)(data);
    });
    setTimeout(reject, PATIENCE_MS);
    const frame = target === "_parent" ? lms : lms.frames[target];
    frame.postMessage({ subject, message_id: id, ...fields }, origin);
  });
}

/** The reply, or null. Older platforms know each subject under a longer name. */
function storage(where, subject, fields) {
  const names = where ? [subject, `org.imsglobal.${subject}`] : [];
  return Promise.any(names.map((name) => ask(where, name, fields))).catch(() => null);
}

function hasCookie(key) {
  try {
    return document.cookie.includes(`${key}=`);
  } catch {
    return false; // A frame that may have no cookies may not even ask.
  }
}

const steps = {
  async login(page, { key, proof, storage: where, auth_url: next }) {
    const stored = await storage(where, "lti.put_data", { key, value: proof });
    if (stored || hasCookie(key)) return location.replace(next);
    for (const part of page.children) part.hidden = !part.hidden;
  },

  async launch(form, { key, storage: where }) {
    form.elements.proof.value = (await storage(where, "lti.get_data", { key }))?.value ?? "";
    form.submit();
  },

  answer: (form) => form.submit(),

  wait: (link) => setTimeout(() => link.click(), POLL_MS),

  close(button) {
    button.addEventListener("click", () => lms?.postMessage({ subject: "org.imsglobal.lti.close" }, "*"));
  },
};

const element = document.querySelector("[data-lti]");
if (element) steps[element.dataset.lti](element, JSON.parse(element.dataset.step ?? "{}"));
