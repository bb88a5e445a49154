// Inside an LMS's frame there may be no cookies, so each link and form carries the session.

import { element } from "./dom.js";
import { carriedSession } from "./http.js";

const hidden = (name, value) => element("input", { type: "hidden", name, value });
const isOurs = (url) => url.origin === location.origin;

/** Fetches a page by a POST that the server reads as a GET: the token stays out of the address. */
function visit(url, target = "_self", announcements = "") {
  url.search += `${url.search ? "&" : ""}carried`;
  const form = element(
    "form",
    { method: "post", action: url, target, hidden: "" },
    hidden("carried_session", carriedSession),
    hidden("announcements", announcements),
  );
  document.body.append(form);
  HTMLFormElement.prototype.submit.call(form);
}

function address(text) {
  const url = new URL(text, location.href);
  url.search = url.search.replace(/[?&]carried$/, "");
  return url;
}

// These listen on the window, so that the page's own handlers have had their say.
addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (!link || event.defaultPrevented || link.getAttribute("href").startsWith("#")) return;
  const url = address(link.href);
  if (!isOurs(url)) return;
  event.preventDefault();
  visit(url, link.target || "_self");
});

addEventListener("submit", (event) => {
  const form = event.target;
  const action = event.submitter?.getAttribute("formaction") ?? form.getAttribute("action");
  const url = address(action ?? "");
  const method = event.submitter?.formMethod || form.getAttribute("method") || "get";
  if (event.defaultPrevented || method === "dialog" || !isOurs(url)) return;
  if (method === "post") {
    if (!action) form.setAttribute("action", url);
    form.append(hidden("carried_session", carriedSession));
  } else {
    event.preventDefault();
    url.search = new URLSearchParams(new FormData(form, event.submitter));
    visit(url);
  }
});

const onward = document.querySelector("[data-onward]");
if (onward && window.top === window && "cookie" in onward.dataset) location.replace(onward.href);
else if (onward) visit(address(onward.href), "_self", onward.dataset.announcements);
