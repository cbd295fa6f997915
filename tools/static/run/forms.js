// The controls of bookpage/widgets.py, and their output.

import { Output } from "./output.js";

const { make } = window.bookCells;

function inputFor({ type, options, min, max, step, placeholder }) {
  if (type === "select") return make("select", {}, ...options.map((text, i) => new Option(text, i)));
  const input = make("input", { type: ["range", "number", "checkbox", "file"].includes(type) ? type : "text" });
  for (const [name, value] of Object.entries({ min, max, step, placeholder })) if (value != null) input[name] = value;
  return input;
}

async function valueOf(input) {
  if (input.type === "checkbox") return input.checked;
  if (input.type === "text") return input.value;
  if (input.type !== "file") return Number(input.value);
  const [file] = input.files;
  return file && { name: file.name, size: file.size, content: new Uint8Array(await file.arrayBuffer()) };
}

// update(change, onItem) hands a change to Python, and gives the controls as they then stand.
export function showForm(root, update) {
  const form = make("div", { className: "run-form" });
  const [inputs, changes] = [[], new Map()];
  let [shown, working] = [make("div", {}), false];
  root.append(form, shown);
  form.addEventListener("keydown", (event) => event.key.startsWith("Arrow") && event.stopPropagation());

  function addInput(control, index) {
    const [input, reading] = [inputFor(control), make("span", { ariaHidden: "true" })];
    form.append(make("label", {}, control.label, input, reading));
    input.addEventListener(control.type === "range" ? "input" : "change", async () => {
      if (control.type === "range") reading.textContent = input.value;
      const value = await valueOf(input);
      if (value !== undefined) apply(index, { index, value });
    });
    return input;
  }

  // While Python works, only the latest value of each control waits. The old output stays until the new is whole.
  async function apply(index, change) {
    changes.set(index, change);
    if (working) return;
    working = true;
    for (const [key, next] of changes) {
      changes.delete(key);
      const output = new Output(make("div", {}));
      const controls = await update(next, (item) => output.add(item));
      if (!controls) break;
      output.flush();
      shown.replaceWith(output.element);
      shown = output.element;
      controls.forEach((control, i) => {
        const input = (inputs[i] ??= addInput(control, i));
        if (control.type === "file" || changes.has(i) || input === document.activeElement) return;
        input[control.type === "checkbox" ? "checked" : "value"] = control.value;
        if (control.type === "range") input.nextSibling.textContent = input.value;
      });
    }
    working = false;
  }
  return apply(null, {});
}
