// A solution or a mode, flat: a graph in 1D, a map in 2D, three slices in 3D.

const AXIS_NAMES = ["x", "y", "z"];
const MIRROR_DASHES = { 1: "6 4", "-1": "2 3" };
const BANDS = 16;
const BAR_ROOM = 62;
const MOST_PIXELS = 640;

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return bytes;
}

function spaced([low, high], count) {
  return Array.from({ length: count }, (_, k) => low + ((high - low) * k) / (count - 1));
}

function isSigned([low, high]) {
  return low < 0 && 0 < high;
}

function colourScale(range) {
  return data.colours[isSigned(range) ? "signed" : "unsigned"];
}

/** Each section gets its coordinates, and its values as rows of constant second coordinate. */
function decode({ points, unit, offset, range, sections }, bounds) {
  return {
    range,
    sections: sections.map((section) => {
      const values = Array.from(new Int16Array(bytesOf(section.values).buffer), (level) => offset + level * unit);
      const rows = [];
      for (let start = 0; start < values.length; start += points) rows.push(values.slice(start, start + points));
      return { ...section, rim: data.rims[section.rim], rows, grid: section.axes.map((k) => spaced(bounds[k], points)) };
    }),
  };
}

/** The cubic through four evenly spaced values, at a fractional index of a list. */
function cubic(value, count, index) {
  const k = Math.min(Math.max(Math.floor(index) - 1, 0), count - 4);
  const t = index - k;
  return ((t - 2) * (t - 3) * (3 * t * value(k + 1) - (t - 1) * value(k)) + t * (t - 1) * ((t - 2) * value(k + 3) - 3 * (t - 3) * value(k + 2))) / 6;
}

function valueAt({ grid, rows }, ...place) {
  const [i, j] = grid.map((axis, k) => ((place[k] - axis[0]) / (axis.at(-1) - axis[0])) * (axis.length - 1));
  const inRow = (row) => cubic((k) => rows[row][k], grid[0].length, i);
  return grid.length === 1 ? inRow(0) : cubic(inRow, rows.length, j);
}

function drawPicture(element, picture, colour) {
  element.picture = picture;
  const paper = sheet(element);
  const charts = picture.sections[0].axes.length === 1 ? [graph(paper, picture, colour)] : maps(paper, picture);
  charts.forEach(({ layer, px, py }, k) => {
    const section = picture.sections[k];
    layer.onpointermove = (event) => {
      const place = pointerAt(element, event).map((pixel, axis) => [px, py][axis].back(pixel));
      const where = section.axes.map((axis, j) => `${AXIS_NAMES[axis]} = ${decimal(place[j], 3)}`);
      showTip(event, `${decimal(valueAt(section, ...place), 3)} at ${where.join(", ")}`);
    };
  });
}

function graph(paper, { sections: [{ grid: [x], rows: [u], mirrors }], range }, colour) {
  const heights = padded(range);
  const chart = axes(paper, { range: [x[0], x.at(-1)], title: "x", italic: true }, { range: heights });
  const ground = Math.min(Math.max(0, heights[0]), heights[1]);
  chart.layer.append(svg("rect", { ...chart.box, fill: "none", "pointer-events": "all" }));
  chart.line([x[0], ...x, x.at(-1)], [ground, ...u, ground], { fill: colour, "fill-opacity": 0.11 });
  chart.line(x, u, { stroke: colour, "stroke-width": 2.2 });
  for (const { ends: [[at]], sign } of mirrors) chart.line([at, at], heights, { stroke: MUTED, "stroke-dasharray": MIRROR_DASHES[sign] });
  return chart;
}

function maps(paper, { sections, range }) {
  const width = (paper.width - BAR_ROOM) / sections.length;
  const charts = sections.map((section, k) => {
    const { grid, mirrors, level, rim } = section;
    const [x, y] = grid.map((axis, j) => ({ range: [axis[0], axis.at(-1)], title: level ? "" : AXIS_NAMES[j], italic: true }));
    if (level) x.title = `${AXIS_NAMES[level[0]]} = ${decimal(level[1], 3)}`;
    const shape = Math.min(Math.max((x.range[1] - x.range[0]) / (y.range[1] - y.range[0]), 0.2), 5);
    const chart = axes({ ...paper, width, start: k * width }, x, y, { shape, bare: Boolean(level), grid: false });
    const columns = (points) => [0, 1].map((j) => points.map((point) => point[j]));
    const outline = rim ? svg("path", { d: `${chart.path(...columns(rim))}Z` }) : svg("rect", chart.box);
    const image = svg("image", { ...chart.box, preserveAspectRatio: "none", href: painted(section.rows, range, chart.box) });
    chart.layer.appendChild(clipped(paper.root, outline.cloneNode())).append(image);
    paper.root.append(svg("g", { fill: "none", stroke: MUTED, "stroke-width": 0.6 }, outline));
    for (const { ends, sign } of mirrors) {
      chart.line(...columns(ends), { stroke: isSigned(range) ? INK : "#fff", "stroke-width": 1.2, "stroke-dasharray": MIRROR_DASHES[sign] });
    }
    return chart;
  });
  const tallest = charts.map(({ box }) => box).reduce((a, b) => (b.height > a.height ? b : a));
  const height = Math.max(tallest.height, 90);
  const { box } = charts.at(-1);
  colourBar(paper.root, range, { x: box.x + box.width + 12, y: tallest.y + (tallest.height - height) / 2, width: 9, height });
  return charts;
}

function colourBar(root, range, box) {
  const id = `colours-${clips++}`;
  const stops = colourScale(range).map((colour, k, all) => svg("stop", { offset: k / (all.length - 1), "stop-color": `rgb(${colour})` }));
  root.append(svg("linearGradient", { id, x1: 0, x2: 0, y1: 1, y2: 0 }, ...stops), svg("rect", { ...box, class: "colour-bar", fill: `url(#${id})` }));
  const pixel = scale({ range }, box.y + box.height, box.y);
  for (const value of ticks({ range }, Math.max(3, box.height / 55))) {
    root.append(label(tickText(value), box.x + 13, pixel(value), { "text-anchor": "start", "font-size": 11 }));
  }
}

/** A map as an image, with a contour wherever a pixel is within its own slope of a level. */
function painted(rows, range, box) {
  const [width, height] = [box.width, box.height].map((side) => Math.max(2, Math.min(Math.round(side * devicePixelRatio), MOST_PIXELS)));
  const count = rows.length;
  const wide = rows.map((row) => spaced([0, count - 1], width).map((i) => cubic((k) => row[k], count, i)));
  const shares = new Float32Array(width * height);
  spaced([count - 1, 0], height).forEach((j, y) => {
    for (let x = 0; x < width; x++) shares[y * width + x] = (cubic((k) => wide[k][x], count, j) - range[0]) / (range[1] - range[0]);
  });
  const [colours, bands] = [colourScale(range), BANDS - isSigned(range)]; // no contour at u = 0
  const image = new ImageData(width, height);
  for (let k = 0; k < shares.length; k++) {
    const share = Math.min(Math.max(shares[k], 0), 1);
    const across = shares[k % width ? k - 1 : k + 1] - shares[k];
    const down = shares[k < width ? k + width : k - width] - shares[k];
    const level = Math.min(Math.max(Math.round(share * bands), 1), bands - 1) / bands;
    const line = 0.28 * Math.max(0, 1 - Math.abs(share - level) / (Math.sqrt(across * across + down * down) + 1e-12));
    const place = share * (colours.length - 1);
    const below = Math.min(Math.floor(place), colours.length - 2);
    const ink = isSigned(range) || share > 0.6 ? 0 : 255;
    for (let c = 0; c < 3; c++) {
      const ground = colours[below][c] + (place - below) * (colours[below + 1][c] - colours[below][c]);
      image.data[4 * k + c] = ground + line * (ink - ground);
    }
    image.data[4 * k + 3] = 255;
  }
  const canvas = make("canvas", { width, height });
  canvas.getContext("2d", { willReadFrequently: true }).putImageData(image, 0, 0); // stays off the GPU
  return canvas.toDataURL();
}
