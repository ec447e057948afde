// A solution or a mode: a graph in 1D, a map or a surface in 2D, three slices in 3D.

const AXIS_NAMES = ["x", "y", "z"];
const DIVERGING = [[0, "#2166ac"], [0.25, "#7fb6d6"], [0.5, "#f7f7f7"], [0.75, "#ee9677"], [1, "#b2182b"]];
const MIRROR_DASHES = { 1: "6px,4px", "-1": "2px,3px" };
const CONTOURS = 12;

function hasWebGL() {
  return Boolean(document.createElement("canvas").getContext("webgl"));
}

/** Each section with its coordinates, and its values as rows of constant second coordinate. */
function decode(picture, sides) {
  const { points, unit } = picture;
  return picture.sections.map((section) => {
    const bytes = Uint8Array.from(atob(section.values), (character) => character.charCodeAt(0));
    const values = Array.from(new Int16Array(bytes.buffer), (level) => level * unit);
    const rows = [];
    for (let start = 0; start < values.length; start += points) rows.push(values.slice(start, start + points));
    const grid = section.axes.map((k) => Array.from({ length: points }, (_, i) => (sides[k] * i) / (points - 1)));
    return { ...section, rows, grid };
  });
}

function drawPicture(element, picture, sides, { solid, colour }) {
  const sections = decode(picture, sides);
  const draw = sides.length === 1 ? graph : !solid ? maps : sides.length === 2 ? surface : planes;
  const [traces, options] = draw(sections, picture.range, sides, colour);
  return Plotly.react(element, traces, layout(options), { ...CONFIG, scrollZoom: false });
}

function colourAxis([low, high], showscale = true) {
  return {
    cmin: low,
    cmax: high,
    colorscale: low < 0 ? DIVERGING : "Viridis",
    showscale,
    colorbar: { thickness: 9, outlinewidth: 0, xpad: 4, ypad: 0, len: 0.9, tickfont: { size: 11 }, nticks: 6 },
  };
}

function mirrorLine(mirror, colour, width = 1.2) {
  return { color: colour, width, dash: MIRROR_DASHES[mirror.sign] };
}

function graph([{ grid, rows, mirrors }], [low, high], sides, colour) {
  const trace = {
    x: grid[0],
    y: rows[0],
    mode: "lines",
    line: { color: colour, width: 2.2, simplify: false },
    fill: "tozeroy",
    fillcolor: `${colour}1c`,
    hovertemplate: "%{y:.4g} at x = %{x:.3g}<extra></extra>",
  };
  const shapes = mirrors.map((mirror) => {
    const [[x]] = mirror.ends;
    return { type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: mirrorLine(mirror, MUTED) };
  });
  return [[trace], {
    xaxis: axis("<i>x</i>", { range: [0, sides[0]], fixedrange: true }),
    yaxis: axis("", { range: [1.06 * low - 0.01 * high, 1.06 * high], fixedrange: true }),
    shapes,
  }];
}

function maps(sections, range, sides) {
  const isSliced = sections.length > 1;
  const options = { coloraxis: colourAxis(range), shapes: [], annotations: [] };
  const step = (range[1] - range[0]) / (range[0] < 0 ? CONTOURS - 1 : CONTOURS);
  const traces = sections.map(({ axes, grid, rows, mirrors, level }, k) => {
    const [x, y] = ["x", "y"].map((letter) => (k ? `${letter}${k + 1}` : letter));
    const [across, up] = axes.map((index) => AXIS_NAMES[index]);
    const frame = (index, anchor) => axis(isSliced ? "" : `<i>${AXIS_NAMES[index]}</i>`, {
      range: [0, sides[index]],
      anchor,
      constrain: "domain",
      fixedrange: true,
      showgrid: false,
      mirror: true,
      showticklabels: !isSliced,
      ticks: isSliced ? "" : "outside",
      nticks: 6,
    });
    const shape = sides[axes[0]] / sides[axes[1]];
    options[x.replace("x", "xaxis")] = { ...frame(axes[0], y), domain: isSliced ? [0.34 * k, 0.34 * k + 0.32] : [0, 1] };
    options[y.replace("y", "yaxis")] = {
      ...frame(axes[1], x),
      scaleanchor: x,
      scaleratio: shape / Math.min(Math.max(shape, 0.2), 5),
    };
    for (const mirror of mirrors) {
      const [[x0, y0], [x1, y1]] = mirror.ends;
      const line = mirrorLine(mirror, range[0] < 0 ? INK : "#fff");
      options.shapes.push({ type: "line", xref: x, yref: y, x0, y0, x1, y1, line });
    }
    if (level) {
      const text = `<i>${AXIS_NAMES[level[0]]}</i> = ${Number(level[1].toPrecision(3))}`;
      const below = { xref: `${x} domain`, yref: `${y} domain`, x: 0.5, y: 0, yanchor: "top" };
      options.annotations.push({ text, showarrow: false, ...below });
      options.margin = { l: 2, r: 8, t: 4, b: 20 };
    }
    return {
      type: "contour",
      x: grid[0],
      y: grid[1],
      z: rows,
      xaxis: x,
      yaxis: y,
      coloraxis: "coloraxis",
      contours: { coloring: "heatmap", start: range[0] + step, end: range[1] - step / 2, size: step },
      line: { color: range[0] < 0 ? "#00000030" : "#ffffff40", width: 0.7 },
      hovertemplate: `%{z:.4g} at ${across} = %{x:.3g}, ${up} = %{y:.3g}<extra></extra>`,
    };
  });
  return [traces, options];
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

function spaceCurve(points, line) {
  const [x, y, z] = [0, 1, 2].map((k) => points.map((point) => point[k]));
  return { type: "scatter3d", mode: "lines", x, y, z, line, hoverinfo: "skip" };
}

function surface([{ grid, rows, mirrors }], range, sides) {
  const last = rows.length - 1;
  const lift = 0.01 * range[1];
  // A mirror line of a box passes through grid points.
  const lines = mirrors.map(({ ends: [from, to] }) => {
    const points = rows.map((_, step) => {
      const [i, j] = [0, 1].map((k) => Math.round((from[k] * (last - step) + to[k] * step) / sides[k]));
      return [grid[0][i], grid[1][j], rows[j][i] + lift];
    });
    return spaceCurve(points, { color: range[0] < 0 ? INK : "#fff", width: 3 });
  });
  const sheet = { type: "surface", x: grid[0], y: grid[1], z: rows, coloraxis: "coloraxis", hoverinfo: "skip" };
  const heights = { range: [range[0] - lift, range[1] + 2 * lift] };
  return [[sheet, ...lines], {
    coloraxis: colourAxis(range, false),
    scene: scene([...sides, 0.65 * Math.max(...sides)], ["x", "y", ""], { x: 1.15, y: -1.7, z: 1.05 }, heights),
    margin: { l: 0, r: 0, t: 0, b: 0 },
  }];
}

function planes(sections, range, sides) {
  const traces = sections.map(({ axes, grid, rows, level }) => {
    const coordinate = (k) => rows.map((row, j) => row.map((_, i) =>
      k === axes[0] ? grid[0][i] : k === axes[1] ? grid[1][j] : level[1]));
    const [x, y, z] = [0, 1, 2].map(coordinate);
    const lighting = { ambient: 0.9, diffuse: 0.25 };
    return { type: "surface", x, y, z, surfacecolor: rows, coloraxis: "coloraxis", lighting, hoverinfo: "skip" };
  });
  return [traces, {
    coloraxis: colourAxis(range),
    scene: scene(sides, AXIS_NAMES, { x: 1.75, y: 1.5, z: 1.05 }),
    margin: { l: 0, r: 0, t: 0, b: 0 },
  }];
}
