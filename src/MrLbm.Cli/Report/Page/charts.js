// Okabe and Ito's colours, which the colour-blind can tell apart.
const palette = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"];
const dashes = ["", "6 3", "2 3"];

// Children that are strings become text, never markup.
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function format(value, digits = 4) {
  if (!Number.isFinite(value)) return "–";
  const [rounded, size] = [Number(value.toPrecision(digits)), Math.abs(value)];
  return size > 0 && (size < 1e-3 || size >= 1e7) ? rounded.toExponential() : String(rounded);
}

function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low <= high ? [low, high] : [0, 0];
}

// What is constant but for round-off is drawn as constant.
function widen([low, high], share = 0) {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > 1e-12 * size && size > 1e-100 ? share * (high - low) : Math.max(size, 1e-3) / 10;
  return [low - margin, high + margin];
}

// Round values in a range, as [value, label].
function ticks([low, high], count, whole = false) {
  const rough = Math.max((high - low) / count, whole ? 1 : 0), power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
  const [first, last] = [Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step)
    .map(value => [value, format(value, 13)]);
}

// An empty plot of the given size, with its scales.
function axes({ width, height, left = 72, right = 14, x, y, xLabel, yLabel = "", yTicks }) {
  const top = 8, bottom = top + height;
  const toX = value => left + width * (value - x[0]) / (x[1] - x[0]);
  const toY = value => bottom - height * (value - y[0]) / (y[1] - y[0]);
  const label = (text, x, y, anchor) => svg("text", { x, y, "text-anchor": anchor }, text);
  const root = svg("svg", { viewBox: `0 0 ${left + width + right} ${bottom + 38}` });
  for (const [value, text] of ticks(x, Math.max(2, width / 60))) {
    root.append(svg("path", { class: "grid", d: `M${toX(value)} ${top}V${bottom + 4}` }),
      label(text, toX(value), bottom + 17, "middle"));
  }
  for (const [value, text] of yTicks ?? ticks(y, Math.max(2, height / 30))) {
    root.append(svg("path", { class: "grid", d: `M${left - 4} ${toY(value)}H${left + width}` }),
      label(text, left - 7, toY(value) + 4, "end"));
  }
  root.append(svg("rect", { class: "frame", x: left, y: top, width, height }),
    label(xLabel, left + width / 2, bottom + 33, "middle"), label(yLabel, 0, top + height / 2, "start"));
  return { root, toX, toY, label, box: { x: left, y: top, width, height } };
}

// Curves are { name, points: [[x, y], …] }. A y that is not finite leaves a gap.
function chart(title, curves, { x, xLabel, y, log = false, whole = false }) {
  const scaled = curves.map(curve => curve.points.map(([at, value]) => [at, log ? Math.log10(value) : value]));
  const values = extent(scaled.flatMap(points => points.map(point => point[1])));
  y ??= log ? [Math.ceil(values[0]) - 1, Math.floor(values[1]) + 1] : widen(values, 0.05);
  const yTicks = ticks(y, 6, log || whole).map(([value, text]) => [value, log ? `1e${text}` : text]);
  const plot = axes({ width: 490, height: 190, x, y, xLabel, yTicks });

  const caption = html("figcaption", {}, title);
  scaled.forEach((points, index) => {
    const pen = { class: "curve", stroke: palette[index % palette.length], "stroke-dasharray": dashes[index % 3] };
    const isDrawn = at => Number.isFinite(points[at]?.[1]);
    const place = at => `${plot.toX(points[at][0]).toFixed(1)} ${plot.toY(points[at][1]).toFixed(1)}`;
    const drawn = [...points.keys()].filter(isDrawn);
    plot.root.append(svg("path", { ...pen, d: drawn.map(at => (isDrawn(at - 1) ? "L" : "M") + place(at)).join("") }));
    if (drawn.length <= 20) {
      const d = drawn.map(at => `M${place(at)}h0`).join("");
      plot.root.append(svg("path", { d, stroke: pen.stroke, "stroke-width": 5, "stroke-linecap": "round" }));
    }
    if (curves[index].name) {
      caption.append(html("span", {}, svg("svg", {}, svg("path", { ...pen, d: "M0 5H24" })), curves[index].name));
    }
  });

  const mark = plot.root.appendChild(svg("path", { class: "now" }));
  const figure = html("figure", {}, caption, plot.root);
  return { figure, markAt: at => mark.setAttribute("d", `M${plot.toX(at)} ${plot.box.y}v${plot.box.height}`) };
}
