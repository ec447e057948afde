// The two line charts: the diagram, and the eigenvalues along a branch.

// Later kinds are drawn over earlier ones.
const MARKS = {
  "proved-solution": { d: "M-5.5,0a5.5,5.5 0 1,0 11,0a5.5,5.5 0 1,0 -11,0", name: "proved solution" },
  branch: { d: "M0,-5L5,0L0,5L-5,0Z", fill: "#fff", name: "branch point" },
  "proved-bifurcation": { d: "M0,-6.5L6.5,0L0,6.5L-6.5,0Z", fill: INK, name: "proved bifurcation" },
  fold: { d: "M-4,-4H4V4H-4Z", fill: "#fff", name: "fold" },
  "proved-fold": { d: "M-5,-5H5V5H-5Z", fill: INK, name: "proved fold" },
};
const UNSTABLE_DASHES = "7 4";
const REACH = 24; // pixels within which the pointer means a curve

/** One of a curve's arrays at a position. */
function along({ position }, values, place) {
  if (position.length === 1) return values[0];
  const steps = (place * (position.length - 1)) / position.at(-1);
  const k = Math.min(Math.floor(steps), position.length - 2);
  return values[k] + (steps - k) * (values[k + 1] - values[k]);
}

/** A branch cut wherever its line changes: { start, stop, proved, unstable }. */
function pieces({ curve, proved, stretches }, stability) {
  const unstable = stability ? stretches.filter(({ morse_index }) => morse_index > 0) : [];
  const ends = [0, curve.position.at(-1), ...[...proved, ...unstable].flatMap(({ start, stop }) => [start, stop])];
  const breaks = [...new Set(ends)].sort((a, b) => a - b);
  return breaks.slice(1).map((stop, k) => {
    const holds = (range) => range.start <= breaks[k] && stop <= range.stop;
    return { start: breaks[k], stop, proved: proved.some(holds), unstable: unstable.some(holds) };
  });
}

function markShape(kind, x, y, colour) {
  const { d, fill } = MARKS[kind];
  return svg("path", { d, fill: fill ?? colour, stroke: fill === "#fff" ? INK : "#fff", transform: `translate(${x},${y})` });
}

function drawDiagram(element, data, state, stop) {
  const { measure } = state;
  const chosen = data.branches[state.branch];
  const view = state.window ?? wholeWindow(data, state);
  const vertical = { range: view.y, log: state.logarithmic[measure], title: data.titles[measure] };
  const chart = (element.chart = axes(sheet(element), { range: view.x, title: data.parameter, italic: true }, vertical));
  // The chosen branch comes last, to lie on top of those that nearly coincide with it.
  const branches = [...data.branches.filter((other) => other !== chosen), chosen];
  for (const thick of [true, false]) { // a thick line must not hide that a neighbour is unproved
    for (const branch of branches) {
      const { curve } = branch;
      for (const { start, stop, unstable } of pieces(branch, state.stability).filter(({ proved }) => proved === thick)) {
        const places = [start, ...curve.position.filter((place) => start < place && place < stop), stop];
        chart.line(...[curve.parameter, curve[measure]].map((values) => places.map((place) => along(curve, values, place))), {
          class: `${thick ? "proved" : "computed"}${unstable ? " unstable" : ""}`,
          stroke: branch.colour,
          "stroke-width": thick ? 4.5 : 1.5,
          "stroke-dasharray": unstable ? UNSTABLE_DASHES : "none",
        });
      }
    }
  }
  for (const kind of Object.keys(MARKS)) {
    for (const { stops, colour } of branches) {
      const marked = stops.filter(({ mark }) => mark === kind);
      chart.layer.append(...marked.map((point) => markShape(kind, chart.px(point.parameter), chart.py(point[measure]), colour)));
    }
  }
  const ring = { class: "cursor", r: 10, fill: `${chosen.colour}22`, stroke: chosen.colour, "stroke-width": 2 };
  (state.window ? chart.layer : chart.root).append(svg("circle", { cx: chart.px(stop.parameter), cy: chart.py(stop[measure]), ...ring }));
}

/** The ranges of both axes that show every branch; on a log axis, in powers of ten. */
function wholeWindow(data, { measure, logarithmic }) {
  const heights = extent(data, measure);
  return {
    x: padded(extent(data, "parameter")),
    y: padded(logarithmic[measure] ? heights.map(Math.log10) : heights),
  };
}

function extent({ branches }, name) {
  return [
    Math.min(...branches.map((branch) => Math.min(...branch.curve[name]))),
    Math.max(...branches.map((branch) => Math.max(...branch.curve[name]))),
  ];
}

/** What the pointer means at this pixel: a mark if one is close, else the nearest curve, or null. */
function placeAtPixel(data, measure, { px, py }, x, y) {
  let best = { distance: REACH };
  data.branches.forEach(({ curve, stops }, branch) => {
    const consider = (distance, position, mark) => {
      if (distance < best.distance) best = { distance, branch, position, mark };
    };
    const points = curve.parameter.map((value, k) => [px(value) - x, py(curve[measure][k]) - y]);
    points.forEach(([a, b], k) => { // the segment to the next point, which a zoom can make long
      const next = Math.min(k + 1, points.length - 1);
      const [da, db] = [points[next][0] - a, points[next][1] - b];
      const share = Math.min(Math.max(-(a * da + b * db) / (da * da + db * db) || 0, 0), 1);
      consider(Math.hypot(a + share * da, b + share * db), curve.position[k] + share * (curve.position[next] - curve.position[k]));
    });
    for (const stop of stops.filter((stop) => stop.mark)) {
      const away = Math.hypot(px(stop.parameter) - x, py(stop[measure]) - y);
      if (away < 8) consider(away - 8, stop.position, stop.mark);
    }
  });
  return best.distance < REACH ? best : null;
}

function nearestStop({ stops }, name, value) {
  const distances = stops.map((stop) => Math.abs(stop[name] - value));
  return distances.indexOf(Math.min(...distances));
}

/** A click chooses a place, and a drag a window. On a touch screen a drag scrolls the page. */
function connectDiagram(element, placeAt, choose, zoom) {
  let from = null;
  const band = svg("rect", { fill: "#0072b218", stroke: "#0072b2" });
  const isDrag = ([x, y]) => from && Math.abs(x - from[0]) > 6 && Math.abs(y - from[1]) > 6;
  element.onpointerdown = (event) => {
    if (event.button) return;
    from = pointerAt(element, event);
    element.setPointerCapture(event.pointerId);
  };
  element.onpointermove = (event) => {
    const [x, y] = pointerAt(element, event);
    const place = from ? null : placeAt(x, y);
    element.classList.toggle("pointing", Boolean(place));
    showTip(event, place?.words);
    if (!isDrag([x, y])) return band.remove();
    const box = { x: Math.min(x, from[0]), y: Math.min(y, from[1]), width: Math.abs(x - from[0]), height: Math.abs(y - from[1]) };
    for (const [name, value] of Object.entries(box)) band.setAttribute(name, value);
    element.chart.layer.append(band);
  };
  element.onpointerup = (event) => {
    const to = pointerAt(element, event);
    const span = (pixel, k) => [from[k], to[k]].map(pixel.back).sort((a, b) => a - b);
    if (isDrag(to)) zoom({ x: span(element.chart.px, 0), y: span(element.chart.py, 1) });
    else if (from && placeAt(...to)) choose(placeAt(...to));
    from = null;
  };
  element.onpointercancel = () => {
    from = null;
    band.remove();
  };
}

function drawEigenvalues(element, data, branch, stop) {
  const { colour, curve: { parameter } } = branch;
  // Where a branch blows up its lowest eigenvalue would flatten the rest, until the slider gets there.
  const values = branch.mu.flat();
  const low = Math.min(Math.max(Math.min(...values), -5), ...stop.mu, 0);
  const range = padded(extent({ branches: [branch] }, "parameter"));
  const chart = axes(sheet(element), { range, title: data.parameter, italic: true }, { range: padded([low, Math.max(...values, 0)]) });
  chart.line(range, [0, 0], { stroke: MUTED, "stroke-dasharray": "3 3" });
  for (const mu of branch.mu) chart.line(parameter, mu, { stroke: colour, "stroke-width": 1.4 });
  for (const mu of stop.mu) { // filled dots are the negative ones, which the Morse index counts
    const dot = { r: 3.5, fill: mu < -1e-6 ? colour : "#fff", stroke: colour, "stroke-width": 1.4 };
    chart.root.append(svg("circle", { cx: chart.px(stop.parameter), cy: chart.py(mu), ...dot }));
  }
}
