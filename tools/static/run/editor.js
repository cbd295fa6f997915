// CodeMirror in the place of a cell's highlighted code.
bookCells.createEditor = (cell) => {
  const holder = cell.pre.parentElement;
  const keys = "Shift+Enter runs the cell, Tab indents, and Esc leaves the editor.";
  const blankBefore = (editor) => /^ +$/.test(editor.getRange({ line: editor.getCursor().line, ch: 0 }, editor.getCursor()));
  holder.classList.add("run-editing");
  const editor = CodeMirror(holder, {
    value: cell.source,
    mode: "python",
    theme: "book",
    indentUnit: 4,
    lineNumbers: true,
    lineWrapping: true,
    scrollbarStyle: "null",
    matchBrackets: true,
    viewportMargin: Infinity,
    inputStyle: "contenteditable", // which screen readers and phones' keyboards understand
    screenReaderLabel: `Python code. ${keys}`,
    extraKeys: {
      "Shift-Enter": () => cell.run(),
      "Ctrl-Enter": () => cell.run(),
      "Cmd-Enter": () => cell.run(),
      "Ctrl-/": "toggleComment",
      "Cmd-/": "toggleComment",
      Esc: () => cell.buttons.run.focus(),
      Tab: () => editor.execCommand(editor.somethingSelected() ? "indentMore" : "insertSoftTab"),
      "Shift-Tab": "indentLess",
      Backspace: () => (!editor.somethingSelected() && blankBefore(editor) ? editor.execCommand("indentLess") : CodeMirror.Pass),
    },
  });
  // Whoever only passes through with Tab is not caught: it indents once they have typed or clicked.
  const passing = { Tab: false, "Shift-Tab": false };
  const input = editor.getInputField();
  editor.on("blur", () => (editor.removeKeyMap(passing), editor.addKeyMap(passing)));
  editor.on("mousedown", () => editor.removeKeyMap(passing));
  editor.on("keydown", (_, event) => ["Tab", "Shift"].includes(event.key) || editor.removeKeyMap(passing));
  editor.addKeyMap(passing);
  Object.assign(input, { role: "textbox", ariaMultiLine: "true", tabIndex: 0 });
  editor.on("change", () => cell.change(editor.getValue()));
  // The theme turns the page on the arrow keys, and opens its search on others.
  holder.addEventListener("keydown", (event) => event.stopPropagation());
  new ResizeObserver(() => requestAnimationFrame(() => editor.refresh())).observe(holder);
  cell.bar.append(bookCells.make("span", { className: "run-keys" }, keys));
  return editor;
};
