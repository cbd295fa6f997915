// The buttons under each code cell, and the reader's edits. All else is in run/, and loads on a click.
(() => {
  const folder = new URL("run/", document.currentScript.src);
  const data = JSON.parse(document.getElementById("book-cells").textContent);
  const loading = new Map();

  function make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  }

  const button = (text, onclick) => make("button", { type: "button", className: "run-button", onclick }, text);

  // Plain scripts and styles, because a page opened from disk may load those and may not load modules.
  function load(name) {
    const url = new URL(name, folder);
    if (!loading.has(name)) {
      const tag = name.endsWith(".css") ? make("link", { rel: "stylesheet", href: url }) : make("script", { src: url });
      const done = new Promise((resolve, reject) => {
        tag.onload = resolve;
        tag.onerror = () => (loading.delete(name), reject(new Error(`${name} did not load`)));
      });
      loading.set(name, done);
      document.head.append(tag);
    }
    return loading.get(name);
  }

  class Cell {
    constructor(about, number) {
      this.about = about;
      this.box = document.querySelector(`.cell.tag_run-${number}`);
      this.pre = this.box?.querySelector(".cell_input pre");
      about.code ??= this.pre.textContent.replace(/\n$/, "");
      this.key = about.id; // where its edit is stored; an earlier edition may have used another
      this.source = about.code;
      if (this.pre) this.addButtons(number);
    }

    get edited() {
      return this.source !== this.about.code;
    }

    addButtons(number) {
      this.highlighted = [...this.pre.childNodes];
      this.buttons = {
        run: button("Run", () => this.run()),
        edit: button("Edit", async () => (await this.openEditor())?.focus()),
        stop: button("Stop", () => book.stop()),
        reset: button("Reset", () => this.reset()),
        undo: button("Undo", () => this.change(this.discarded)),
      };
      this.status = make("span", { className: "run-status", role: "status" });
      this.progress = make("progress", { hidden: true, ariaLabel: "Download of Python" });
      const cost = `The first run downloads Python, about ${this.about.size} MB.`;
      const note = make("span", { className: "run-cost", id: `run-cost-${number}` }, cost);
      this.buttons.run.setAttribute("aria-describedby", note.id);
      this.bar = make("div", { className: "run-bar" }, ...Object.values(this.buttons), this.progress, this.status, note);
      this.box.querySelector(".cell_input").append(this.bar);
      this.refresh();
    }

    say(...words) {
      this.status.replaceChildren(...words);
    }

    refresh() {
      const shown = {
        edit: !this.editor,
        stop: this.busy,
        reset: !this.busy && (this.edited || this.output),
        undo: !this.edited && this.discarded !== undefined,
      };
      for (const [name, show] of Object.entries(shown)) {
        if (!show && document.activeElement === this.buttons[name]) this.buttons.run.focus({ preventScroll: true });
        this.buttons[name].hidden = !show;
      }
      this.buttons.run.ariaDisabled = this.busy ? "true" : null;
    }

    show(source) {
      this.source = source;
      this.pre.replaceChildren(...(this.edited ? [source] : this.highlighted));
      if (this.editor && this.editor.getValue() !== source) this.editor.setValue(source);
      this.refresh();
    }

    change(source) {
      if (source === this.source) return;
      this.show(source);
      const { id, code } = this.about;
      const saved = bookStore.set("edit", id, this.edited ? { code: source, original: code } : null);
      if (saved && this.key !== id) bookStore.set("edit", this.key, null);
      if (saved) this.key = id;
      const words = this.edited ? "Edited, and not yet run." : "";
      if (!this.busy && this.status.textContent !== words) this.say(words);
    }

    reset() {
      if (this.edited) this.discarded = this.source;
      this.change(this.about.code);
      this.output?.remove();
      this.output = null;
      this.say("");
      this.refresh();
    }

    async openEditor() {
      try {
        await Promise.all(["codemirror.js", "codemirror.css", "editor.js"].map(load));
      } catch {
        return this.say("The editor did not load: check your connection, and try again.");
      }
      this.editor ??= book.createEditor(this);
      this.refresh();
      return this.editor;
    }

    async run() {
      if (!this.editor) this.openEditor();
      await (await loadRunner(this))?.run(this);
    }
  }

  // The module that calls Python. If there can be none, `caller` is made to say why.
  async function loadRunner(caller) {
    if (location.protocol === "file:") {
      return void caller.say("Python cannot start in a page opened from disk: run “make serve” in the book's folder, and open the address it prints.");
    }
    // A browser remembers a module that failed, so each attempt asks under a new address.
    book.runner ??= import(new URL(`runner.js${book.retry ?? ""}`, folder));
    return book.runner.catch(() => {
      [book.runner, book.retry] = [null, `?${Date.now()}`];
      caller.say("Python did not load: check your connection, and reload the page.");
    });
  }

  function likeness(a, b) {
    const [x, y] = [a, b].map((code) => new Set(code.match(/[\w.]+/g)));
    const shared = [...x].filter((word) => y.has(word)).length;
    return shared / (x.size + y.size - shared || 1);
  }

  // Gives each stored edit to its cell: by id, or else to the cell most like the one that was edited.
  function restore() {
    const stored = Object.entries(bookStore.all("edit")).filter(([, edit]) => typeof edit.code === "string");
    const left = new Map(stored);
    const free = new Set(book.cells.filter((cell) => cell.pre));
    const pairs = stored.flatMap(([key, edit]) =>
      [...free].map((cell) => [cell.about.id === key ? 2 : likeness(String(edit.original), cell.about.code), key, edit, cell]),
    );
    for (const [score, key, edit, cell] of pairs.sort((a, b) => b[0] - a[0])) {
      if (score < 0.6 || !left.has(key) || !free.delete(cell)) continue;
      left.delete(key);
      cell.key = key;
      if (edit.code === cell.source) continue;
      cell.show(edit.code);
      const changed = edit.original === cell.about.code ? "" : " The book's own code has changed since; Reset shows it.";
      cell.say(`Your edit, not yet run.${changed}`);
    }
    for (const cell of [...free].filter((cell) => cell.edited)) {
      cell.show(cell.about.code);
      cell.say("");
    }
    book.strays = [...left.values()];
    document.querySelector(".run-strays")?.remove();
    const strays = [...left].flatMap(([key, { code }]) => [
      make("pre", {}, code),
      button("Delete", () => (bookStore.set("edit", key, null), restore())),
    ]);
    if (!strays.length) return;
    const about = make("p", {}, "You edited these cells, which the page no longer has.");
    document.querySelector(".bd-article").append(make("div", { className: "run-strays" }, about, ...strays));
  }

  const book = (window.bookCells = { make, button, load, loadRunner, drop: data.drop, cells: data.cells.map((about, number) => new Cell(about, number)) });
  book.cells.find((cell) => cell.bar && !cell.bar.closest("details"))?.bar.classList.add("run-first");
  restore();
  document.addEventListener("bookstore", ({ detail }) => {
    if (detail.elsewhere && detail.kind === "edit" && detail.page === bookStore.page) restore();
  });

  document.querySelector("a.btn-notebook")?.addEventListener("click", async (event) => {
    if (!["edit", "answer"].some((kind) => Object.keys(bookStore.all(kind)).length)) return;
    event.preventDefault();
    try {
      await Promise.all([`notebooks/${bookStore.page}.js?${data.notebook}`, "notebook.js"].map(load));
    } catch {
      return alert("The notebook did not load: check your connection, and try again.");
    }
    book.download();
  });
})();
