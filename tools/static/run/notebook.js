// Downloads the page's notebook, with the reader's edits and answers in their places.
bookCells.download = () => {
  const notebook = structuredClone(window.bookNotebook);
  for (const cell of notebook.cells) cell.source = [cell.source].flat().join("");
  const rest = [];

  // Inside a longer run of backticks than any it holds, the reader's text is never read as Markdown.
  const ticks = (text, least) => "`".repeat((text.match(/`+/g) ?? []).reduce((n, run) => Math.max(n, run.length + 1), least));
  const block = (text, language) => `${ticks(text, 3)}${language}\n${text}\n${ticks(text, 3)}`;

  const free = new Set(notebook.cells.filter((cell) => cell.cell_type === "code"));
  for (const { about, source, edited } of bookCells.cells) {
    // The notebook may open a cell with a comment of its own.
    const opening = (cell) => cell.source.trimEnd().slice(0, -about.code.length);
    const same = (cell) => cell.source.trimEnd().endsWith(about.code) && /^(#.*\n)*\n*$/.test(opening(cell));
    const place = !about.solution && [...free].find(same);
    free.delete(place);
    if (edited && place) {
      place.source = opening(place) + source;
      delete place.metadata.jupyter;
    } else if (edited) rest.push(`${about.solution ? "Your edit of a solution" : "Your edit"}:\n\n${block(source, "python")}`);
  }
  for (const { code } of bookCells.strays) rest.push(`Your edit of a cell that the page no longer has:\n\n${block(code, "python")}`);

  for (const [id, { text, label }] of Object.entries(bookStore.all("answer"))) {
    if (typeof text !== "string" || !text.trim()) continue;
    const [mark, answer] = [`<!-- ${id} -->`, `**Your answer:**\n\n${block(text, "text")}`];
    const place = notebook.cells.find((cell) => cell.cell_type === "markdown" && cell.source.includes(mark));
    const fill = (line) => answer.split("\n").map((part) => line.slice(0, line.indexOf(mark)) + part);
    if (place) place.source = place.source.split("\n").flatMap((line) => (line.includes(mark) ? fill(line) : line)).join("\n");
    else rest.push(`${block(String(label ?? id), "text")}\n\n${answer}`);
  }

  if (rest.length) {
    const source = ["## More of your work", ...rest].join("\n\n");
    notebook.cells.push({ cell_type: "markdown", id: "your-work", metadata: {}, source });
  }
  const href = URL.createObjectURL(new Blob([JSON.stringify(notebook, null, 1)], { type: "application/x-ipynb+json" }));
  bookCells.make("a", { href, download: `${bookStore.page}.ipynb` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
};
