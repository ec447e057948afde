// Views in space: a surface in 2D, three planes in 3D. Plotly is unpacked when one is first asked for.

let plotlyReady = null;

function loadPlotly() {
  plotlyReady ??= (async () => {
    if (document.readyState === "loading") await new Promise((done) => addEventListener("DOMContentLoaded", done));
    if (!document.createElement("canvas").getContext("webgl")) throw new Error("this browser has no WebGL");
    const stream = new Blob([bytesOf($("plotly").textContent)]).stream().pipeThrough(new DecompressionStream("gzip"));
    document.head.append(make("script", { textContent: await new Response(stream).text() }));
  })();
  return plotlyReady;
}

function drawInSpace(element, { sections, range }, bounds) {
  const [traces, options] = (bounds.length === 2 ? surface : planes)(sections, range, bounds);
  const colours = colourScale(range);
  const coloraxis = {
    cmin: range[0],
    cmax: range[1],
    colorscale: colours.map((colour, k) => [k / (colours.length - 1), `rgb(${colour})`]),
    showscale: bounds.length === 3,
    colorbar: { thickness: 9, outlinewidth: 0, xpad: 4, ypad: 0, len: 0.9, nticks: 6 },
  };
  const common = { font: { family: FONT, size: 12, color: MUTED }, margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false };
  return Plotly.react(element, traces, { ...common, coloraxis, ...options }, { displayModeBar: false, responsive: true, scrollZoom: false });
}

/** The two coordinates of each value: the grid, with its points beyond the rim drawn in to it. */
function mesh({ grid, rim }) {
  const middle = grid.map((axis) => (axis[0] + axis.at(-1)) / 2);
  const radii = rim?.map(([x, y]) => Math.hypot(x - middle[0], y - middle[1]));
  const place = (x, y) => {
    const [dx, dy] = [x - middle[0], y - middle[1]];
    if (!radii) return [x, y];
    const reach = radii[Math.round((Math.atan2(dy, dx) / (2 * Math.PI) + 0.5) * radii.length) % radii.length];
    const share = Math.min(1, reach / Math.hypot(dx, dy));
    return [middle[0] + share * dx, middle[1] + share * dy];
  };
  return [0, 1].map((k) => grid[1].map((y) => grid[0].map((x) => place(x, y)[k])));
}

function scene(lengths, titles, eye, zaxis = {}) {
  const frame = (text) => ({ title: { text }, nticks: 4, tickfont: { size: 10 }, showspikes: false });
  const [x, y, z] = lengths.map((length) => length / Math.max(...lengths));
  return {
    xaxis: frame(titles[0]),
    yaxis: frame(titles[1]),
    zaxis: { ...frame(titles[2]), ...zaxis },
    aspectmode: "manual",
    aspectratio: { x, y, z },
    camera: { eye, center: { x: 0, y: 0, z: -0.15 } },
    dragmode: "turntable",
    uirevision: "keep the camera",
  };
}

function surface([section], range, bounds) {
  const lift = 0.01 * (range[1] - range[0]);
  const lines = section.mirrors.map(({ ends: [from, to] }) => {
    const [x, y] = [0, 1].map((k) => spaced([from[k], to[k]], section.rows.length));
    const z = x.map((_, k) => valueAt(section, x[k], y[k]) + lift);
    return { type: "scatter3d", mode: "lines", x, y, z, line: { color: isSigned(range) ? INK : "#fff", width: 3 }, hoverinfo: "skip" };
  });
  const [x, y] = mesh(section);
  const sides = bounds.map(([low, high]) => high - low);
  const heights = { range: [range[0] - lift, range[1] + 2 * lift] };
  return [[{ type: "surface", x, y, z: section.rows, coloraxis: "coloraxis", hoverinfo: "skip" }, ...lines], {
    scene: scene([...sides, 0.65 * Math.max(...sides)], ["x", "y", ""], { x: 1.15, y: -1.7, z: 1.05 }, heights),
  }];
}

function planes(sections, range, bounds) {
  const traces = sections.map((section) => {
    const { rows, level } = section;
    const [x, y, z] = mesh(section).toSpliced(level[0], 0, rows.map((row) => row.map(() => level[1])));
    const lighting = { ambient: 0.9, diffuse: 0.25 };
    return { type: "surface", x, y, z, surfacecolor: rows, coloraxis: "coloraxis", lighting, hoverinfo: "skip" };
  });
  return [traces, { scene: scene(bounds.map(([low, high]) => high - low), AXIS_NAMES, { x: 1.75, y: 1.5, z: 1.05 }) }];
}
