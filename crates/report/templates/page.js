"use strict";

const collator = new Intl.Collator("en", { numeric: true });

// A setting such as 0.05 is text, but must sort numerically.
function compareCells(a, b) {
  const difference = (a.dataset.value ?? a.textContent) - (b.dataset.value ?? b.textContent);
  return Number.isNaN(difference) ? collator.compare(a.textContent, b.textContent) : difference;
}

function sortByColumn(header) {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");

  const body = header.closest("table").tBodies[0];
  const cells = Array.from(body.rows, (row) => row.cells[header.cellIndex]);
  const isMissing = (cell) => "missing" in cell.dataset;
  cells.sort((a, b) => isMissing(a) - isMissing(b) || sign * compareCells(a, b));
  body.append(...cells.map((cell) => cell.parentElement));
}

document.addEventListener("click", (event) => {
  const header = event.target.closest("th");
  if (header) sortByColumn(header);
});

window.addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
});
