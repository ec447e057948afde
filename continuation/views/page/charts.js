// The two line charts: the diagram, and the eigenvalues along a branch.

const INK = "#1c2330";
const MUTED = "#5b6575";
const CONFIG = { displayModeBar: false, responsive: true, showTips: false };
const AXIS_TITLES = { h1_norm: "norm ‖∇u‖", peak: "peak max |u|", asymmetry: "asymmetry" };
// Later kinds are drawn over earlier ones.
const MARKS = {
  "proved-solution": { symbol: "circle", size: 11, name: "proved solution" },
  branch: { symbol: "diamond", size: 8, color: "#fff", name: "branch point" },
  "proved-bifurcation": { symbol: "diamond", size: 10, color: INK, name: "proved bifurcation" },
  fold: { symbol: "square", size: 8, color: "#fff", name: "fold" },
};

/** Plotly reads tags in its labels, so a user's text is escaped. */
function plain(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function axis(title, options = {}) {
  return {
    title: { text: title, standoff: 6 },
    automargin: true,
    gridcolor: "#edf0f4",
    linecolor: "#c5cbd4",
    zeroline: false,
    exponentformat: "power",
    ...options,
  };
}

function layout(options) {
  return {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: MUTED },
    margin: { l: 8, r: 8, t: 8, b: 8 },
    showlegend: false,
    hovermode: "closest",
    hoverlabel: { bgcolor: "#fff", bordercolor: "#c5cbd4", font: { color: INK } },
    dragmode: false,
    ...options,
  };
}

function parameterTitle(data) {
  return `<i>${plain(data.parameter)}</i>`;
}

function drawDiagram(element, data, state) {
  const { measure } = state;
  const chosen = data.branches[state.branch];
  const thick = [];
  const thin = []; // drawn over the thick lines, which must not hide that a neighbour is unproved
  const marked = [];
  // The chosen branch comes last, to lie on top of those that nearly coincide with it.
  for (const branch of [...data.branches.filter((other) => other !== chosen), chosen]) {
    const line = (curve, width, options) => ({
      x: curve.parameter,
      y: curve[measure],
      mode: "lines",
      line: { color: branch.colour, width, simplify: false },
      hoverinfo: "skip",
      ...options,
    });
    thin.push(line(branch.curve, 1.5, { hoverinfo: "text", hovertext: plain(branch.name) }));
    thick.push(...branch.proved.map((range) => line(range, 4.5, { meta: "proved" })));
    marked.push(...branch.stops.filter((stop) => stop.mark).map((stop) => ({ stop, branch })));
  }
  const marks = Object.entries(MARKS).map(([kind, { name, symbol, size, color }]) => {
    const points = marked.filter(({ stop }) => stop.mark === kind);
    const line = { color: color === "#fff" ? INK : "#fff", width: 1 };
    return {
      x: points.map(({ stop }) => stop.parameter),
      y: points.map(({ stop }) => stop[measure]),
      hovertext: points.map(({ branch }) => `${plain(branch.name)}: ${name}`),
      hoverinfo: "text",
      mode: "markers",
      marker: { symbol, size, color: color ?? points.map(({ branch }) => branch.colour), line },
    };
  });
  const stop = chosen.stops[state.stop];
  const cursor = {
    x: [stop.parameter],
    y: [stop[measure]],
    mode: "markers",
    hoverinfo: "skip",
    cliponaxis: Boolean(state.window),
    marker: { size: 20, color: `${chosen.colour}22`, line: { color: chosen.colour, width: 2 } },
  };
  const view = state.window ?? wholeWindow(data, state);
  const vertical = state.logarithmic[measure] ? { type: "log", ...logTicks(view.y) } : { type: "linear" };
  return Plotly.react(element, [...thick, ...thin, ...marks, cursor], layout({
    xaxis: axis(parameterTitle(data), { range: [...view.x] }),
    yaxis: axis(AXIS_TITLES[measure], { range: [...view.y], ...vertical }),
    hoverdistance: 24,
    // On a touch screen a drag must scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  }), { ...CONFIG, doubleClick: false });
}

/** The ranges of both axes that show every branch; on a log axis, in powers of ten. */
function wholeWindow(data, { measure, logarithmic }) {
  const heights = extent(data, measure);
  return {
    x: padded(extent(data, "parameter")),
    y: padded(logarithmic[measure] ? heights.map(Math.log10) : heights),
  };
}

function padded([low, high]) {
  const margin = 0.04 * (high - low || Math.abs(high)) || 0.5;
  return [low - margin, high + margin];
}

function extent(data, name) {
  return [
    Math.min(...data.branches.map((branch) => Math.min(...branch.curve[name]))),
    Math.max(...data.branches.map((branch) => Math.max(...branch.curve[name]))),
  ];
}

/** Ticks at 1, 2 and 5 in full, where Plotly would print bare digits. */
function logTicks([low, high]) {
  if (high - low < 1) return {};
  if (high - low > 4) return { dtick: Math.ceil((high - low) / 8) };
  const tickvals = [];
  for (let power = Math.floor(low); power <= high; power++) {
    tickvals.push(...[1, 2, 5].map((digit) => Number(`${digit}e${power}`)));
  }
  return { tickvals, ticktext: tickvals.map(String) };
}

/** The stop that a click at this pixel means: a mark if one is close, else the nearest curve's. */
function stopAtPixel(data, measure, axes, x, y) {
  const distance = (parameter, height) => Math.hypot(axes.x.d2p(parameter) - x, axes.y.d2p(height) - y);
  let best = { distance: Infinity };
  data.branches.forEach(({ curve, stops }, branch) => {
    const consider = (candidate, position) => {
      if (candidate < best.distance) best = { distance: candidate, branch, position };
    };
    curve.position.forEach((position, k) => consider(distance(curve.parameter[k], curve[measure][k]), position));
    for (const stop of stops.filter((stop) => stop.mark)) {
      const away = distance(stop.parameter, stop[measure]);
      if (away < 8) consider(away - 8, stop.position);
    }
  });
  return [best.branch, nearestStop(data.branches[best.branch], "position", best.position)];
}

function nearestStop({ stops }, name, value) {
  const distances = stops.map((stop) => Math.abs(stop[name] - value));
  return distances.indexOf(Math.min(...distances));
}

function drawEigenvalues(element, data, branch, stop) {
  const lines = branch.mu.map((y) => ({
    x: branch.curve.parameter,
    y,
    mode: "lines",
    line: { color: branch.colour, width: 1.4, simplify: false },
    hoverinfo: "skip",
  }));
  const dots = {
    x: stop.mu.map(() => stop.parameter),
    y: stop.mu,
    mode: "markers",
    // Filled dots are the negative ones, which the Morse index counts.
    marker: { color: stop.mu.map((mu) => (mu < -1e-6 ? branch.colour : "#fff")), size: 7, line: { color: branch.colour, width: 1.4 } },
    hoverinfo: "skip",
    cliponaxis: false,
  };
  // Where a branch blows up its lowest eigenvalue would flatten the rest, until the slider gets there.
  const values = branch.mu.flat();
  const low = Math.min(Math.max(Math.min(...values), -5), ...stop.mu, 0);
  const high = Math.max(...values, 0);
  const { parameter } = branch.curve;
  const rule = { type: "line", line: { color: MUTED, width: 1, dash: "3px,3px" } };
  return Plotly.react(element, [...lines, dots], layout({
    xaxis: axis(parameterTitle(data), { range: padded([Math.min(...parameter), Math.max(...parameter)]), fixedrange: true }),
    yaxis: axis("", { range: padded([low, high]), fixedrange: true }),
    shapes: [{ ...rule, xref: "paper", x0: 0, x1: 1, y0: 0, y1: 0 }],
  }), CONFIG);
}
