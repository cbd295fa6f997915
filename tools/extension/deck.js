// Starts a deck. Formulas are drawn as self-contained SVG, so they survive the copy into the speaker's window.
window.MathJax = {
  svg: { fontCache: "none" },
  options: { enableMenu: false },
  startup: {
    async pageReady() {
      await MathJax.startup.defaultPageReady();
      for (const spoken of document.querySelectorAll(".notes mjx-assistive-mml")) spoken.remove();
      await Reveal.initialize({
        width: 1024,
        height: 576,
        margin: 0.07,
        maxScale: 8,
        center: false,
        display: "flex",
        defaultTiming: 60, // switches the pacing clock on; each slide has its own time
        hash: true,
        slideNumber: "c/t",
        transition: "none",
        scrollActivationWidth: null,
        plugins: [RevealNotes],
      });
    },
  },
};

// A control keeps the keys that work it. A clicker's Page Up and Page Down turn the slide wherever the focus is.
document.addEventListener(
  "keydown",
  (event) => {
    const control = event.target.closest?.(".ex :is(input, select, button)");
    if (!control) return;
    if (["PageUp", "PageDown", "Escape"].includes(event.key)) {
      event.preventDefault();
      control.blur();
      if (event.key !== "Escape") return;
    }
    event.stopPropagation();
  },
  { capture: true },
);
