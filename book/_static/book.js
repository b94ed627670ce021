// What every page does beyond its theme: printing, closing the drawers, opening a linked fold,
// and marking a table that is wider than its frame.

/** Print in the light theme, with the tables unfolded. Code and solutions stay as they are. */
function preparePrinting() {
  const settings = document.documentElement.dataset;
  const theme = settings.theme;
  const folded = document.querySelectorAll("article details:not([open], .solution, .hide):has(table, ul)");
  settings.theme = "light";
  folded.forEach((fold) => fold.setAttribute("open", ""));

  const restore = () => {
    settings.theme = theme;
    folded.forEach((fold) => fold.removeAttribute("open"));
  };
  addEventListener("afterprint", restore, { once: true });
}

/**
 * On a phone the contents are a dialog, which would cover the place that its link leads to.
 * @param {MouseEvent} click
 */
function closeDrawer({ target }) {
  if (target instanceof Element) target.closest("a[href]")?.closest("dialog")?.close();
}

function openLinkedFold() {
  document.querySelector(":target")?.closest("details")?.setAttribute("open", "");
}

/** A phone shows no scroll bar, so such a table would seem to end at the screen's edge. */
function markWideTables() {
  const observer = new ResizeObserver((changes) => {
    for (const { target: table } of changes) {
      const frame = table.closest(".pst-scrollable-table-container, .text_html");
      table.classList.toggle("too-wide", table.clientWidth > (frame?.clientWidth ?? Infinity) + 1);
    }
  });
  document.querySelectorAll("article table").forEach((table) => observer.observe(table));
}

addEventListener("load", markWideTables);
addEventListener("beforeprint", preparePrinting);
addEventListener("click", closeDrawer);
addEventListener("load", openLinkedFold);
addEventListener("hashchange", openLinkedFold);
