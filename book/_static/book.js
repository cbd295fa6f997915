(() => {
  const SCROLLERS = "pre, .highlight, .output, .cell_output, .pst-scrollable-table-container, .too-wide";

  // Whatever is wider than the page scrolls by itself, and the keyboard can reach it.
  function fit() {
    for (const formula of document.querySelectorAll(".bd-article span.math")) {
      formula.classList.remove("too-wide");
      const room = formula.closest("p, li, dd, div").clientWidth;
      if (room && formula.querySelector("mjx-math")?.offsetWidth > room) formula.classList.add("too-wide");
    }
    for (const equation of document.querySelectorAll(".bd-article div.math mjx-container")) {
      equation.classList.toggle("scrolls", equation.scrollWidth > equation.clientWidth + 2);
    }
    for (const box of document.querySelectorAll(`.bd-article :is(${SCROLLERS})`)) {
      if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
    }
  }

  // Excerpts in search results are fetched, which a page opened from disk may not do.
  if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;

  addEventListener("DOMContentLoaded", () => {
    const download = document.querySelector("a.btn-notebook");
    download?.setAttribute("download", "");
    download?.removeAttribute("target");
  });

  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    const article = document.querySelector(".bd-article");
    if (article) new ResizeObserver(() => requestAnimationFrame(fit)).observe(article);
  });
})();
