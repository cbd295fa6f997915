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

  // For figures on dark pages. A pixel is a pure colour plus some white and some black. The filter keeps the colour,
  // drops the white and turns the black light, both less so the stronger the colour, so that orange stays orange.
  const DARK_FIGURES = `<svg aria-hidden="true" width="0" height="0" style="position: absolute">
    <filter id="dark-figure" x="0" y="0" width="1" height="1" color-interpolation-filters="sRGB">
      <feColorMatrix in="SourceGraphic" values="0 1 0 0 0  0 0 1 0 0  1 0 0 0 0  0 0 0 1 0" result="gbr"/>
      <feColorMatrix in="SourceGraphic" values="0 0 1 0 0  1 0 0 0 0  0 1 0 0 0  0 0 0 1 0" result="brg"/>
      <feBlend in="gbr" in2="brg" mode="darken"/><feBlend in2="SourceGraphic" mode="darken" result="white"/>
      <feBlend in="gbr" in2="brg" mode="lighten"/><feBlend in2="SourceGraphic" mode="lighten" result="most"/>
      <feBlend in="most" in2="white" mode="difference" result="chroma"/>
      <feBlend in="most" in2="chroma" mode="screen"/>
      <feColorMatrix values="-.88 0 0 0 .88  0 -.89 0 0 .89  0 0 -.91 0 .91  0 0 0 1 0" result="ink"/>
      <feComposite in="white" in2="chroma" operator="arithmetic" k1="1.1" result="tint"/>
      <feBlend in="SourceGraphic" in2="white" mode="difference"/>
      <feComposite in2="tint" operator="arithmetic" k2="1" k3="1"/>
      <feComposite in2="ink" operator="arithmetic" k2="1" k3="1"/>
    </filter></svg>`;

  // Excerpts in search results are fetched, which a page opened from disk may not do.
  if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;

  addEventListener("DOMContentLoaded", () => {
    document.body.insertAdjacentHTML("beforeend", DARK_FIGURES);
    for (const fold of document.querySelectorAll("details.scriptless")) {
      fold.firstElementChild.remove();
      fold.replaceWith(...fold.childNodes);
    }
    // A line may break after a formula, which would leave its comma alone on the next.
    for (const formula of document.querySelectorAll(".bd-article span.math")) {
      const text = formula.nextSibling;
      const marks = text?.nodeType === Node.TEXT_NODE && text.data.match(/^[,.;:?)]+/);
      if (!marks) continue;
      text.splitText(marks[0].length);
      formula.append(text);
    }
    // The theme gives every fold the same name.
    for (const summary of document.querySelectorAll(".cell details.hide > summary")) summary.removeAttribute("aria-label");
    for (const button of document.querySelectorAll(".admonition-title > .toggle-button")) {
      button.setAttribute("aria-label", button.parentElement.textContent.trim());
    }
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
