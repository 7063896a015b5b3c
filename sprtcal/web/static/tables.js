// A table that is wider than its place is stacked, so that no column hides beyond the edge.
// One in a `.scroll.sideways` keeps its columns, as a sheet's own rows should.
"use strict";

{
  // By the letters in a column's longest cell. A Chinese character is as wide as two.
  const letters = (cell) => cell.textContent.trim().replace(/[\u2e80-\uffef]/g, "..").length;
  const room = (longest) => (longest > 30 ? "line" : longest > 14 ? "double" : "single");

  const label = (table) => {
    const headings = [...table.tHead.rows[0].cells];
    const rows = [...table.tBodies].flatMap((body) => [...body.rows]);
    const whole = rows.filter((row) => row.cells.length === headings.length);
    headings.forEach((heading, column) => {
      const cells = whole.map((row) => row.cells[column]);
      const [title, tick] = [heading.textContent.trim(), heading.querySelector("[aria-label]")];
      const longest = cells.reduce((most, cell) => Math.max(most, letters(cell)), 0);
      if (tick) heading.dataset.label = tick.getAttribute("aria-label");
      for (const cell of cells) {
        if (title) cell.dataset.label = title;
        cell.dataset.room = cell.children.length || letters(cell) ? room(longest) : "none";
      }
    });
  };

  const tables = [...document.querySelectorAll(".scroll:not(.sideways) > table:has(thead)")];
  const fit = () => {
    tables.forEach((table) => table.classList.remove("stacked"));
    for (const table of tables.filter((t) => t.offsetWidth > t.parentElement.clientWidth + 1)) {
      label(table);
      table.classList.add("stacked");
    }
  };
  let width = innerWidth; // a phone's height changes while it scrolls
  addEventListener("resize", () => width !== (width = innerWidth) && fit());
  addEventListener("toggle", fit, true);
  document.fonts.addEventListener("loadingdone", fit);
  fit();
}
