// Folds and filters the rows. A topic holds groups, and under each group is its case.

const words = /** @type {HTMLInputElement} */ (document.getElementById("words"));
const disagreements = /** @type {HTMLInputElement} */ (document.getElementById("disagreements"));
const shown = /** @type {HTMLOutputElement} */ (document.getElementById("shown"));

/** @param {HTMLElement} row */
const buttonOf = (row) => /** @type {HTMLButtonElement} */ (row.querySelector("button"));
/** @param {HTMLElement} row */
const isOpen = (row) => buttonOf(row).ariaExpanded === "true";

const topics = [...document.querySelectorAll("tr")].filter((row) => row.matches(".topic")).map((row) => {
  const body = /** @type {HTMLTableSectionElement} */ (row.parentElement);
  const groups = [...body.rows].filter((it) => it.matches(".group")).map((group) => {
    const details = /** @type {HTMLElement} */ (group.nextElementSibling);
    // Every implementation is named under every case, so only those that deviate are searched.
    const parts = [group.cells[0], ...details.querySelectorAll("div > div, li:has(details)")];
    return { row: group, details, text: parts.map((it) => it.textContent).join(" ").toLowerCase() };
  });
  return { row, body, groups };
});

function update() {
  const wanted = words.value.toLowerCase().split(/\s+/);
  let [matching, all] = [0, 0];
  for (const topic of topics) {
    const matches = topic.groups.filter(({ row, text }) =>
      wanted.every((word) => text.includes(word)) && (!disagreements.checked || "disagreement" in row.dataset));
    for (const group of topic.groups) {
      group.row.hidden = !isOpen(topic.row) || !matches.includes(group);
      group.details.hidden = group.row.hidden || !isOpen(group.row);
    }
    topic.body.hidden = matches.length === 0;
    matching += matches.length;
    all += topic.groups.length;
  }
  shown.value = `${matching} of ${all} cases and sweeps`;
}

for (const button of document.querySelectorAll("button")) {
  button.addEventListener("click", () => {
    button.ariaExpanded = `${button.ariaExpanded !== "true"}`;
    update();
  });
}
for (const filter of [words, disagreements]) {
  filter.addEventListener("input", () => {
    const isFiltered = disagreements.checked || words.value.trim() !== "";
    for (const topic of topics) buttonOf(topic.row).ariaExpanded = `${isFiltered}`;
    update();
  });
}
update();
