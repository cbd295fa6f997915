// The xy plot: axes, marks and legend. Sizes are in pixels, so text is as large on a phone as on a desk.

const CHARACTER = 7; // a generous width for one character of a tick

// From a value to a pixel: NaN for a gap, and far beyond the low end for zero on a log axis.
function scaleOf(axis, from, to) {
  const f = axis.log ? (v) => Math.log10(Math.max(v, 1e-300)) : (v) => v;
  const [low, high] = axis.range.map(f);
  return (v) => (v === null ? NaN : px(from + ((f(v) - low) / (high - low)) * (to - from)));
}

const roleOf = (mark, i = 0) => `ex-${typeof mark.color === "string" ? mark.color : (mark.color[i] ?? "ink")}`;

// The unbroken runs of indices at which every column has a number.
function runsOf(...columns) {
  const runs = [[]];
  columns[0].forEach((_, i) => {
    if (columns.every((column) => column[i] !== null)) runs.at(-1).push(i);
    else runs.push([]);
  });
  return runs.filter((run) => run.length);
}

const stroke = (mark, d) =>
  h("path", { class: `ex-line ${roleOf(mark)}${mark.dashed ? " ex-dashed" : ""}`, "stroke-width": mark.width, d });
const dot = (mark, i, cx, cy) =>
  h("circle", { class: `ex-dot ${roleOf(mark, i)}${mark.open ? " ex-open" : ""}`, cx, cy, r: mark.size });
const box = (style, x0, x1, y0, y1) =>
  h("rect", {
    class: style,
    x: Math.min(x0, x1),
    y: Math.min(y0, y1),
    width: px(Math.abs(x1 - x0)),
    height: px(Math.abs(y1 - y0)),
  });

// Each takes a mark and the frame {X, Y, width, height}, whose origin is the top left of the axes.
const MARKS = {
  line: (m, { X, Y }) =>
    stroke(m, runsOf(m.x, m.y).map((run) => "M" + run.map((i) => `${X(m.x[i])},${Y(m.y[i])}`).join("L")).join("")),
  hline: (m, { Y, width }) => m.y[0] !== null && stroke(m, `M0,${Y(m.y[0])}H${width}`),
  vline: (m, { X, height }) => m.x[0] !== null && stroke(m, `M${X(m.x[0])},0V${height}`),
  points: (m, { X, Y, width, height }) =>
    m.x.map((_, i) => {
      const [x, y] = [X(m.x[i]), Y(m.y[i])];
      return x >= -0.5 && x <= width + 0.5 && y >= -0.5 && y <= height + 0.5 && dot(m, i, x, y);
    }),
  stems: (m, frame) => [
    runsOf(m.x, m.y).flat().map((i) => {
      const [x, foot, head] = [frame.X(m.x[i]), frame.Y(0), frame.Y(m.y[i])];
      const d = `M${x},${clamp(foot, 0, frame.height)}V${clamp(head, 0, frame.height)}`;
      return x >= 0 && x <= frame.width && h("path", { class: `ex-line ${roleOf(m, i)}`, "stroke-width": 1.5, d });
    }),
    MARKS.points(m, frame),
  ].flat(),
  bars: (m, { X, Y, height }) =>
    runsOf(m.left, m.base, m.y).flat().map((i) => {
      const [foot, head] = [m.base[i], m.y[i]].map((v) => clamp(Y(v), -1, height + 1));
      return box(`ex-bar ${roleOf(m, i)}`, X(m.left[i]), X(m.right[i]), foot, head);
    }),
  area: (m, { X, Y }) =>
    runsOf(m.x, m.low, m.high).map((run) => {
      const side = (y) => run.map((i) => `${X(m.x[i])},${Y(y[i])}`);
      return h("path", { class: `ex-shade ${roleOf(m)}`, d: `M${[...side(m.low), ...side(m.high).reverse()].join("L")}Z` });
    }),
  band: (m, { X, Y, width, height }) => {
    const [low, high, style] = [m.low[0], m.high[0], `ex-shade ${roleOf(m)}`];
    if (low === null || high === null) return null;
    return m.along === "x" ? box(style, X(low), X(high), 0, height) : box(style, 0, width, Y(low), Y(high));
  },
  discs: (m, { X, Y }) =>
    runsOf(m.x, m.y, m.radius).flat().map((i) => {
      const [cx, cy] = [X(m.x[i]), Y(m.y[i])];
      const [rx, ry] = [px(X(m.x[i] + m.radius[i]) - cx), px(cy - Y(m.y[i] + m.radius[i]))];
      return h("ellipse", { class: `ex-disc ${roleOf(m, i)}`, cx, cy, rx, ry });
    }),
  text: (m, { X, Y }) =>
    runsOf(m.x, m.y).flat().map((i) =>
      h("text", { class: `ex-note ${roleOf(m)}`, x: X(m.x[i]), y: Y(m.y[i]) - 7, "text-anchor": m.anchor }, m.words),
    ),
};
const UNCLIPPED = ["points", "stems", "text"]; // so that a marker on the edge of the axes stays whole

function legendOf(panel) {
  const swatch = (mark) => {
    if ("size" in mark) return dot({ ...mark, size: Math.min(mark.size, 5) }, 0, 10, 6);
    if ("width" in mark) return stroke(mark, "M1,6H19");
    const style = { bars: "ex-bar", discs: "ex-disc" }[mark.kind] ?? "ex-shade";
    return box(`${style} ${roleOf(mark)}`, 3, 17, 1, 11);
  };
  const entry = (mark) => h("span", {}, h("svg", { width: 20, height: 12, "aria-hidden": true }, swatch(mark)), mark.label);
  return h("div", { class: "ex-legend" }, panel.marks.filter((mark) => mark.label).map(entry));
}

function drawPlot(panel, outerWidth, outerHeight) {
  const { x, y } = panel;
  const longest = (axis) => CHARACTER * Math.max(1, ...axis.texts.map((text) => text.length));
  let left = 26 + longest(y);
  let [width, height] = [outerWidth - left - 14, outerHeight - 50];
  if (panel.equal) {
    const shape = (y.range[1] - y.range[0]) / (x.range[1] - x.range[0]);
    const fitted = Math.min(width, (height + 50) / shape);
    left += (width - fitted) / 2;
    [width, height] = [px(fitted), px(fitted * shape)];
  }
  const frame = { X: scaleOf(x, 0, width), Y: scaleOf(y, height, 0), width, height };
  const { X, Y } = frame;
  const marks = panel.marks.map((mark) => {
    const attributes = { "data-mark": mark.kind, "data-label": mark.label, width, height };
    const overflow = UNCLIPPED.includes(mark.kind) ? "visible" : "hidden";
    return h("svg", { ...attributes, style: `overflow:${overflow}` }, MARKS[mark.kind](mark, frame));
  });
  const gaps = x.ticks.slice(1).map((tick, i) => Math.abs(X(tick) - X(x.ticks[i])));
  const every = Math.ceil(longest(x) / Math.max(1, Math.min(width, ...gaps))); // thin out crowded texts
  const grid = [...x.ticks.map((v) => `M${X(v)},0V${height}`), ...y.ticks.map((v) => `M0,${Y(v)}H${width}`)];
  const content = h(
    "g",
    { transform: `translate(${px(left)},8)` },
    h("path", { class: "ex-grid", d: grid.join("") }),
    h("path", { class: "ex-axes", d: `M0,0V${height}H${width}` }),
    x.ticks.map((v, i) => i % every === 0 && h("text", { class: "ex-tick-x", x: X(v), y: height + 17 }, x.texts[i])),
    y.ticks.map((v, i) => h("text", { class: "ex-tick-y", x: -7, y: Y(v) }, y.texts[i])),
    h("text", { class: "ex-label", x: width / 2, y: height + 36 }, x.label),
    h("text", { class: "ex-label", transform: `translate(${-13 - longest(y)},${height / 2}) rotate(-90)` }, y.label),
    marks,
  );
  return { content, height: height + 50, legend: legendOf(panel) };
}
