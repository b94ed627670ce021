// What every page does beyond its theme: printing, closing the drawers, and opening a linked fold.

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

addEventListener("beforeprint", preparePrinting);
addEventListener("click", closeDrawer);
addEventListener("load", openLinkedFold);
addEventListener("hashchange", openLinkedFold);
