// Small behaviours that any page may ask for in its markup.

import { centre, delegate } from "./dom.js";

delegate("submit", "form[data-confirm]", (form, event) => {
  if (!confirm(form.dataset.confirm)) event.preventDefault();
});

delegate("click", "[data-copy]", async (button) => {
  const source = document.getElementById(button.dataset.copy);
  source.select();
  try {
    await navigator.clipboard.writeText(source.value);
    button.textContent = "Copied";
  } catch {
    button.textContent = "Selected: now press Ctrl+C";
  }
});

delegate("click", "[data-print]", () => print());

delegate("click", "[data-fit]", (button) => {
  const fitted = button.parentElement.nextElementSibling.classList.toggle("fitted");
  button.setAttribute("aria-pressed", fitted);
});

delegate("click", ".marked [data-findings]", (button) => {
  const marked = button.closest(".marked");
  const opening = button.getAttribute("aria-expanded") === "false";
  marked.querySelector('[aria-expanded="true"]')?.setAttribute("aria-expanded", false);
  button.setAttribute("aria-expanded", opening);
  const numbers = opening ? button.dataset.findings.split(" ") : [];
  const reason = marked.querySelector(".reason");
  const findings = numbers.map((n) => marked.querySelector(`.findings [data-finding="${n}"]`));
  reason.replaceChildren(...findings.map((finding) => finding.cloneNode(true)));
  reason.dataset.verdict = button.parentElement.dataset.verdict;
  button.closest(".scroll, .states").after(reason);
  // On a small screen the reason can be long enough to scroll.
  reason.tabIndex = opening ? 0 : -1;
  const covered = button.getBoundingClientRect().bottom + 8 - reason.getBoundingClientRect().top;
  if (opening && covered > 0) scrollBy(0, covered);
});

function showMove(player, number) {
  const slider = player.querySelector('input[type="range"]');
  slider.value = number;
  for (const selector of ["[data-frame]", "[data-forest]"]) {
    player.querySelectorAll(selector).forEach((one, i) => (one.hidden = i !== slider.value - 1));
  }
  player.querySelector(".current")?.classList.remove("current");
  const [row, column] = player.querySelector("[data-frame]:not([hidden])").dataset.cell?.split(" ") ?? [];
  if (row) player.querySelector("tbody").rows[row].cells[column].classList.add("current");
  centre(player.querySelector(".current"));
}

delegate("input", ".playback input", (slider) => showMove(slider.closest(".playback"), slider.value));

delegate("click", ".playback [data-step]", (button) => {
  const player = button.closest(".playback");
  showMove(player, player.querySelector("input").valueAsNumber + Number(button.dataset.step));
});

document.addEventListener(
  "toggle",
  ({ target }) => {
    const player = target.querySelector(".playback");
    if (player) showMove(player, player.querySelector("input").value);
  },
  true,
);

if (matchMedia("(max-width: 52rem)").matches) {
  for (const fold of document.querySelectorAll("[data-wide-only]")) fold.open = false;
}
