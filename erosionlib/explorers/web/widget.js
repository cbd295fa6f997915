// With a kernel: anywidget hands over each view that Python computes.

// ipywidgets gives the handle of a slider no name for screen readers.
function nameSliders(el) {
  for (const slider of el.closest(".ex")?.querySelectorAll(".widget-slider") ?? []) {
    const handle = slider.querySelector('[role="slider"]');
    handle?.setAttribute("aria-label", slider.querySelector("label").textContent);
    handle?.setAttribute("aria-valuetext", slider.querySelector(".widget-readout").textContent);
  }
}

function render({ model, el }) {
  const { name, description } = model.get("about");
  el.dataset.explorer = name;
  const drawing = createView(el, description);
  function update() {
    const { view, serial } = model.get("frame");
    drawing.show(view);
    el.dataset.serial = serial;
    requestAnimationFrame(() => nameSliders(el));
    model.send(serial);
  }
  model.on("change:frame", update);
  update();
  return () => {
    model.off("change:frame", update);
    drawing.close();
  };
}

export default { render };
