// Small behaviours of the teaching pages.

import { delegate, element } from "./dom.js";
import { request } from "./http.js";

const POLL_MS = 1000;
const all = (selector) => document.querySelectorAll(selector);

function showChosen(select) {
  for (const section of all(`[data-shown-by="${select.dataset.shows}"]`)) {
    section.hidden = section.dataset.for !== select.value;
  }
}

delegate("change", "[data-shows]", showChosen);
// Going back restores a form's choices after the scripts have run.
addEventListener("pageshow", () => all("[data-shows]").forEach(showChosen));
all("[data-shows]").forEach(showChosen);

for (const select of all("[data-local-zone]")) {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if ([...select.options].some((option) => option.value === zone)) select.value = zone;
}

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

for (const finder of all("[data-finder]")) {
  finder.hidden = false;
  finder.addEventListener("input", () => {
    for (const row of finder.closest(".card").querySelectorAll("tbody tr")) {
      row.hidden = !folded(row.textContent).includes(folded(finder.value.trim()));
    }
  });
}

delegate("click", "[data-save]", (button) => {
  // The byte-order mark is for Excel.
  const href = URL.createObjectURL(new Blob(["\ufeff", button.dataset.save], { type: "text/csv" }));
  element("a", { href, download: button.dataset.name }).click();
});

let typing = false;
delegate("input", "form", () => (typing = true));

async function follow(job) {
  try {
    const bar = job.querySelector("progress");
    const { running, value = bar.max } = await request(job.dataset.poll);
    bar.value = job.querySelector("output").value = value;
    // A link, unlike a reload, keeps the session in an LMS's frame.
    if (!running) return typing || job.querySelector("a").click();
  } catch (failure) {
    if (failure.status >= 400 && failure.status < 500) return;
  }
  setTimeout(follow, POLL_MS, job);
}

all("[data-poll]").forEach((job) => setTimeout(follow, POLL_MS / 2, job));

// A form's button may lead to a place far down the page, while the complaint is at the top.
addEventListener("load", () => document.querySelector('main > [role="alert"]')?.scrollIntoView());
