// Axes in SVG. The flat charts use no library, since loading one took most of the page's time.
// All style is in attributes, so that a chart can be saved as it is.

const INK = "#1c2330";
const MUTED = "#5b6575";
const FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, Helvetica, Arial, sans-serif';
const CHARACTER_WIDTH = 7.4;
let clips = 0;

function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function label(text, x, y, attributes = {}) {
  return svg("text", { x, y, dy: "0.35em", "text-anchor": "middle", ...attributes }, text);
}

/** An empty drawing that fills an element. */
function sheet(element) {
  const [width, height] = [element.clientWidth, element.clientHeight];
  const root = svg("svg", { width, height, "font-family": FONT, "font-size": 12, fill: MUTED });
  element.replaceChildren(root);
  return { root, width, height };
}

function tickText(value) {
  const size = Math.abs(value);
  const short = Number(value.toPrecision(12));
  return (size && (size < 1e-4 || size >= 1e6) ? short.toExponential() : String(short)).replace("e+", "e").replaceAll("-", "−");
}

/** About `count` round values of an axis. The range of a logarithmic one is in powers of ten. */
function ticks({ range: [low, high], log }, count) {
  if (log && high - low >= 1) {
    const stride = Math.ceil((high - low) / count);
    const digits = 3 * (high - low) <= count + 2 ? [1, 2, 5] : [1];
    const powers = Array.from({ length: (high - low) / stride + 2 }, (_, k) => stride * (Math.floor(low / stride) + k));
    const values = powers.flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)));
    return values.filter((value) => low <= Math.log10(value) && Math.log10(value) <= high);
  }
  if (log) [low, high] = [10 ** low, 10 ** high];
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= (high - low) / (count + 0.5)) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step);
}

/** Pixels from values, and `back` from pixels to the units of the range. */
function scale({ range: [low, high], log }, from, to) {
  const pixel = (value) => from + ((to - from) * ((log ? Math.log10(Math.max(value, 1e-300)) : value) - low)) / (high - low);
  return Object.assign(pixel, { back: (place) => low + ((high - low) * (place - from)) / (to - from) });
}

/** Draw axes in a region of a sheet. `shape` fixes width over height; `bare` leaves out ticks. */
function axes({ root, width, height, start = 0 }, x, y, { shape, bare = false, grid = true } = {}) {
  const tall = shape ? Math.min(height, width / shape) : height;
  const yTicks = bare ? [] : ticks(y, Math.max(2, tall / 55));
  const labels = CHARACTER_WIDTH * Math.max(0, ...yTicks.map((value) => tickText(value).length));
  let [left, right] = [start + (bare ? 4 : labels + (y.title ? 30 : 10)), start + width - (bare ? 4 : 12)];
  let [top, bottom] = [8, height - (bare ? 22 : 40)];
  if (shape) {
    const across = Math.min(right - left, shape * (bottom - top));
    [left, top] = [(left + right - across) / 2, (top + bottom - across / shape) / 2];
    [right, bottom] = [left + across, top + across / shape];
  }
  const [px, py] = [scale(x, left, right), scale(y, bottom, top)];
  const longest = Math.max(...ticks(x, 8).map((value) => tickText(value).length));
  const rule = (d, stroke) => svg("path", { d, stroke, fill: "none", "shape-rendering": "crispEdges" });
  for (const value of bare ? [] : ticks(x, Math.max(1.5, (right - left) / (CHARACTER_WIDTH * longest + 45)))) {
    root.append(rule(`M${px(value)},${grid ? top : bottom}V${bottom + 4}`, "#e4e8ee"), label(tickText(value), px(value), bottom + 13));
  }
  for (const value of yTicks) {
    const text = label(tickText(value), left - 6, py(value), { "text-anchor": "end" });
    root.append(rule(`M${left - 4},${py(value)}H${grid ? right : left}`, "#e4e8ee"), text);
  }
  if (grid) root.append(rule(`M${left},${top}V${bottom}H${right}`, "#c5cbd4"));
  const title = (axis) => ({ "font-size": 14, "font-style": axis.italic ? "italic" : "normal" });
  if (x.title) root.append(label(x.title, (left + right) / 2, bottom + (bare ? 12 : 31), title(x)));
  if (y.title) {
    const transform = `translate(${left - labels - 20},${(top + bottom) / 2}) rotate(-90)`;
    root.append(label(y.title, 0, 0, { ...title(y), transform }));
  }
  const box = { x: left, y: top, width: right - left, height: bottom - top };
  const path = (xs, ys) => xs.map((value, k) => `${k ? "L" : "M"}${px(value).toFixed(2)},${py(ys[k]).toFixed(2)}`).join("");
  const layer = root.appendChild(clipped(root, svg("rect", box)));
  const line = (xs, ys, attributes) => layer.appendChild(svg("path", { d: path(xs, ys), fill: "none", "stroke-linejoin": "round", ...attributes }));
  return { root, layer, box, px, py, path, line };
}

/** A group whose contents are cut to a shape. */
function clipped(root, shape) {
  const id = `clip-${clips++}`;
  root.append(svg("clipPath", { id }, shape));
  return svg("g", { "clip-path": `url(#${id})` });
}

function padded([low, high]) {
  const margin = 0.04 * (high - low > 1e-10 * Math.abs(high) ? high - low : Math.abs(high)) || 0.5;
  return [low - margin, high + margin];
}

/** Where a pointer is, in the pixels of an element's drawing. */
function pointerAt(element, { clientX, clientY }) {
  const { left, top } = element.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

/** A few words beside the pointer, or none. */
function showTip(event, text) {
  Object.assign($("tip"), { textContent: text ?? "", hidden: !text });
  if (!text) return;
  const left = Math.min(event.clientX + 14, document.documentElement.clientWidth - $("tip").offsetWidth - 4);
  $("tip").style.translate = `${Math.max(left, 0)}px ${event.clientY + 14}px`;
}
