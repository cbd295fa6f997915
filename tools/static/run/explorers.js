// Explorers whose views come from the page's Python.

import { mountExplorer, style } from "./view.js";

const LOST = { panels: [], reading: "", message: "Python has been stopped. Run this cell again." };

// Answers an explorer's controls. Only the latest setting is computed, and its drafts one by one.
// `number` is what Python calls the explorer; reopen(), if given, gets a new one after a restart.
function follow(python, number, reopen) {
  let [life, wanted, working] = [python.life, null, false];
  return async (indices, show) => {
    wanted = indices;
    if (working) return;
    working = true;
    try {
      if (life !== python.life) {
        if (!reopen) return show(LOST);
        show({ ...LOST, message: "Starting Python…" });
        [number, life] = [(await reopen()).number, python.life];
      }
      for (let view = true; wanted || view; ) {
        [indices, wanted] = [wanted, null];
        view = await python.call("bookpage.explorer.draft", { number, indices });
        if (view) show(view);
      }
    } catch (failure) {
      show({ ...LOST, message: reopen ? `${failure.message} Move a control to go on.` : LOST.message });
    } finally {
      working = false;
    }
  };
}

// Fills `root` with the explorer that a cell has shown. Returns a way to close it.
export function showExplorer(python, root, { number, name, title, description, controls }, key) {
  Object.assign(root, { className: "ex tex2jax_ignore mathjax_ignore", role: "group", ariaLabel: `Explorer: ${title}` });
  root.dataset.explorer = name;
  root.append(Object.assign(document.createElement("style"), { textContent: style }));
  const explorer = mountExplorer(root, { title, description, key });
  explorer.use(controls, follow(python, number));
  return explorer.close;
}

// Gives the main explorer, where the page has it, the controls that it has in a notebook.
export async function upgradeExplorers(python) {
  for (const root of document.querySelectorAll('.ex[id][data-explorer="erosion"]:not([data-live])')) {
    const open = () => python.call("bookpage.explorer.open_explorer", { name: "erosion" });
    const { number, controls } = await open();
    root.dataset.live = "";
    root.explorer.use(controls, follow(python, number, open));
  }
}
