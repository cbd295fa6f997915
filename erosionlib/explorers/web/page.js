// The static site: plain HTML controls choose among the views that the build computed.

const root = document.currentScript.parentElement;
const controls = JSON.parse(root.dataset.controls);
const { views, pool } = JSON.parse(root.querySelector('script[type="application/json"]').textContent);

// Undoes pack() in static.py: inside a pooled item, [i] stands for pool[i].
const unpacked = new Map();
function unpack(place) {
  if (!unpacked.has(place)) {
    const follow = (value) => (Array.isArray(value) ? unpack(value[0]) : value);
    let item = pool[place];
    if (Array.isArray(item)) item = item.map(follow);
    else if (typeof item === "object") item = Object.fromEntries(Object.entries(item).map(([k, v]) => [k, follow(v)]));
    unpacked.set(place, item);
  }
  return unpacked.get(place);
}

function describeControl({ kind, name, label, texts }) {
  const input =
    kind === "slider"
      ? [
          h("input", { type: "range", name, min: 0, max: texts.length - 1, step: 1, "aria-label": label }),
          h("span", { class: "ex-value", "aria-hidden": true, style: `min-width:${Math.max(...texts.map((t) => t.length))}ch` }),
        ]
      : h("select", { name, "aria-label": label }, texts.map((text, i) => h("option", { value: i }, text)));
  return h("label", { class: "ex-control" }, h("span", {}, label), input);
}

const form = build(h("div", { class: "ex-controls" }, controls.map(describeControl)));
const inputs = [...form.querySelectorAll("input, select")];
const picture = root.querySelector("img");
picture.replaceWith(build(h("div", { class: "ex-title" }, root.dataset.title)), form);
const drawing = createView(root, picture.alt);

function update() {
  let place = 0;
  controls.forEach(({ kind, texts }, i) => {
    const index = Number(inputs[i].value);
    place = place * texts.length + index;
    if (kind === "slider") {
      inputs[i].setAttribute("aria-valuetext", texts[index]);
      inputs[i].nextSibling.textContent = texts[index];
    }
  });
  drawing.show(unpack(views[place]));
}

inputs.forEach((input, i) => {
  input.autocomplete = "off";
  input.value = controls[i].start;
});
form.addEventListener("input", update);
// The theme turns the page on the arrow keys, which here belong to the controls.
form.addEventListener("keydown", (event) => event.key.startsWith("Arrow") && event.stopPropagation());
update();
