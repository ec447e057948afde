// Taking something away from the page: a picture as a file, or its state as a link.

const PNG_SCALE = 3;

function download(href, name) {
  make("a", { href, download: name.replace(/[^\p{L}\p{N}.=-]+/gu, "_") }).click();
}

/** A chart with the heading that it needs away from the page, and a legend of [words, sample]. */
function standalone(element, heading, legend = []) {
  const chart = element.querySelector("svg").cloneNode(true);
  chart.querySelector(".cursor")?.remove();
  chart.setAttribute("y", 28);
  const width = Math.max(element.clientWidth, CHARACTER_WIDTH * heading.length + 20);
  chart.setAttribute("x", (width - element.clientWidth) / 2);
  let [x, y] = [12, element.clientHeight + 42];
  const entries = legend.map(([words, sample]) => {
    const room = 48 + CHARACTER_WIDTH * words.length;
    if (x > 12 && x + room > width) [x, y] = [12, y + 20];
    x += room;
    return svg("g", { transform: `translate(${x - room},${y})` }, sample, label(words, 30, 0, { "text-anchor": "start" }));
  });
  const size = { width, height: legend.length ? y + 16 : element.clientHeight + 32 };
  const parts = [svg("rect", { ...size, fill: "#fff" }), label(heading, width / 2, 16, { "font-size": 13 }), chart, ...entries];
  return svg("svg", { ...size, "font-family": FONT, "font-size": 12, fill: INK }, ...parts);
}

function diagramLegend() {
  const stroke = (colour, attributes) => svg("path", { d: "M0,0H24", stroke: colour, "stroke-width": 1.5, ...attributes });
  const lines = { proved: { "stroke-width": 4.5 }, computed: {}, unstable: { "stroke-dasharray": UNSTABLE_DASHES } };
  const key = [...$("key").children].filter((item) => !item.hidden).map(({ textContent, dataset: { kind } }) =>
    [textContent, lines[kind] ? stroke(MUTED, lines[kind]) : markShape(kind, 12, 0, MUTED)]);
  return [...data.branches.map(({ name, colour }) => [name, stroke(colour)]), ...key];
}

async function save(drawing, name, format) {
  const source = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(new XMLSerializer().serializeToString(drawing))}`;
  if (format === "svg") return download(source, `${name}.svg`);
  const image = make("img", { src: source });
  await image.decode();
  const canvas = make("canvas", { width: PNG_SCALE * image.width, height: PNG_SCALE * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  download(canvas.toDataURL(), `${name}.png`);
}

async function saveChart(id, format) {
  const { name } = data.branches[state.branch];
  const place = `${name}, ${$("place").textContent}`;
  if (id === "diagram") return save(standalone($(id), document.title, diagramLegend()), "diagram", format);
  if (id === "eigenvalues") return save(standalone($(id), `Eigenvalues along ${name}`), `eigenvalues ${name}`, format);
  if (!state.solid) return save(standalone($(id), `${$("shown").textContent}: ${place}`), place, format);
  download(await Plotly.toImage($("space"), { format, scale: PNG_SCALE, width: null, height: null }), `${place}.${format}`);
}

/** The state as the fragment of an address. `position` tells the sheets of a folded branch apart. */
function fragment(stop) {
  const { measure, window: view } = state;
  return `#${new URLSearchParams({
    branch: data.branches[state.branch].name,
    at: stop.parameter,
    position: Number(stop.position.toFixed(4)),
    measure,
    log: Number(state.logarithmic[measure] ?? false),
    stability: Number(state.stability),
    ...(state.field && { mode: state.field }),
    ...(state.solid && { view: "space" }),
    ...(view && { window: [...view.x, ...view.y].join("_") }),
  })}`;
}

function writeAddress(stop) {
  try {
    history.replaceState(null, "", fragment(stop));
  } catch {
    // Some browsers limit how often, and an embedded page may not at all; "Copy link" still works.
  }
}

/** Take from the address whatever of it makes sense for this diagram. */
function readAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const number = (name) => readNumber(asked.get(name) ?? "");
  if (Object.hasOwn(data.titles, asked.get("measure"))) state.measure = asked.get("measure");
  if (asked.has("log")) state.logarithmic[state.measure] = number("log") === 1 && extent(data, state.measure)[0] > 0;
  if (asked.has("stability")) state.stability = number("stability") === 1;
  state.solid = asked.get("view") === "space" && data.bounds?.length > 1;
  const [left, right, bottom, top] = (asked.get("window") ?? "").split("_").map(readNumber);
  const view = { x: [left, right], y: [bottom, top] };
  state.window = isWindow(view) ? view : null;
  const branch = data.branches.findIndex(({ name }) => name === asked.get("branch"));
  if (branch >= 0) Object.assign(state, { branch, stop: 0, typed: null });
  if (Number.isFinite(number("at"))) moveTo(number("at"), number("position") || 0);
  state.field = currentStop().modes[number("mode") - 1] ? number("mode") : 0;
}

/** Whether both ranges can be drawn in floating point. */
function isWindow({ x, y }) {
  const largest = [1e100, state.logarithmic[state.measure] ? 300 : 1e100];
  return [x, y].every(([low, high], k) => high - low > 1e-11 * Math.abs(high) + 1e-200 && Math.max(high, -low) < largest[k]);
}
