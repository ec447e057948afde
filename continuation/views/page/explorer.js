// The page's state, its text and its controls. A user's text enters only as text nodes.

const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const FRAME_MILLISECONDS = 140;
const ZOOM_FACTOR = 4;

const state = {
  branch: 0,
  stop: 0,
  field: 0, // 0 is the solution, k the k-th mode of a bifurcation point
  measure: "h1_norm",
  logarithmic: { ...data.logarithmic },
  window: null,
  solid: false,
  timer: null,
};

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function decimal(value, digits = 7) {
  return value === null ? "unknown" : String(Number(value.toPrecision(digits))).replace(/^-/, "−");
}

function counted(count, one, many = `${one}s`) {
  return `${count} ${count === 1 ? one : many}`;
}

function press(group, value) {
  for (const button of group.children) button.setAttribute("aria-pressed", button.value === String(value));
}

function select(branch, stop, { showMode = true } = {}) {
  const { stops } = data.branches[branch];
  state.branch = branch;
  state.stop = Math.min(Math.max(stop, 0), stops.length - 1);
  const { modes, mark } = stops[state.stop];
  state.field = showMode && modes.length && mark !== "fold" ? 1 : 0;
  if (showMode) pause();
  render();
}

function render() {
  const branch = data.branches[state.branch];
  const stop = branch.stops[state.stop];
  writeBranch(branch);
  writeNumbers(stop);
  writeVerdict(stop.verdict);
  press($("measures"), state.measure);
  $("logarithmic").checked = state.logarithmic[state.measure];
  $("logarithmic-label").hidden = extent(data, state.measure)[0] <= 0;
  $("zoom-out").disabled = !state.window;
  drawDiagram($("diagram"), data, state);
  drawEigenvalues($("eigenvalues"), data, branch, stop);
  if (stop.picture) showPicture(branch, stop);
}

function writeBranch(branch) {
  $("point").style.setProperty("--colour", branch.colour);
  $("branch-name").textContent = branch.name;
  const facts = [branch.symmetry === "V" ? "No symmetry" : `Symmetry ${branch.symmetry}`, counted(branch.copies, "copy", "copies")];
  if (branch.parent !== null) facts.push(`born on ${branch.parent}`);
  $("lineage").textContent = [...facts, branch.end].filter(Boolean).join(" · ");
  const last = branch.stops.length - 1;
  Object.assign($("slider"), { max: last, value: state.stop });
  [...$("rows").children].forEach((row, k) => row.classList.toggle("chosen", k === state.branch));
}

function writeNumbers(stop) {
  $("parameter").textContent = decimal(stop.parameter);
  $("slider").setAttribute("aria-valuetext", $("place").textContent);
  $("h1_norm").textContent = decimal(stop.h1_norm);
  $("peak").textContent = decimal(stop.peak, 6);
  $("asymmetry").textContent = decimal(stop.asymmetry < 1e-9 ? 0 : stop.asymmetry, 4);
  $("morse-index").textContent = stop.kernel ? `${stop.morse_index}, nullity ${stop.kernel}` : stop.morse_index;
  $("note").textContent = stop.note;
  $("special").hidden = !stop.note;
  $("mu").replaceChildren(...stop.mu.map((mu, k) => {
    const value = mu === null ? "unknown" : decimal(Number(mu.toFixed(5)));
    return make("span", {}, `μ${"₁₂₃₄₅"[k]} = ${value}`);
  }));
}

function writeVerdict({ proved, heading, sentences, commands }) {
  $("verdict").className = proved ? "proved" : "";
  $("verdict").replaceChildren(
    make("h3", {}, heading),
    ...sentences.map((sentence) => make("p", {}, sentence)),
    ...commands.map(([purpose, command]) => {
      // Words are kept whole, or a line could break after a hyphen.
      const code = make("code", {}, ...command.split(/(?<= )/).map((word) => make("span", {}, word)));
      const copy = make("button", { onclick: () => copyText(code, copy) }, "Copy");
      return make("div", { className: "command" }, make("span", {}, purpose), code, copy);
    }),
  );
}

async function copyText(code, button) {
  getSelection().selectAllChildren(code);
  try {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = "Copied";
  } catch {
    button.textContent = "Selected"; // the browser keeps the clipboard from this page
  }
}

function showPicture(branch, stop) {
  const modes = stop.modes.map((_, k) => (stop.modes.length > 1 ? `Mode ${k + 1}` : "Mode"));
  const names = ["Solution", ...modes];
  if ($("fields").children.length !== names.length) {
    $("fields").replaceChildren(...names.map((name, value) => make("button", { value }, name)));
  }
  press($("fields"), state.field);
  $("shown").textContent = state.field ? `${names[state.field]} of the kernel` : "Solution";
  if (data.sides.length === 3) $("shown").append(", cut at its peak");
  press($("views"), state.solid ? "solid" : "flat");
  if ($("picture").classList.contains("solid") !== state.solid) {
    Plotly.purge($("picture")); // its size and its kind of axes both change
    $("picture").classList.toggle("solid");
  }
  const picture = [stop.picture, ...stop.modes][state.field];
  drawPicture($("picture"), picture, data.sides, { solid: state.solid, colour: branch.colour });
}

/** A branch's name, and a bar over the parameter that shows what is proved on it. */
function branchRow(branch, index) {
  const [low, high] = extent(data, "parameter");
  const share = (value) => (100 * (value - low)) / (high - low || 1);
  const stroke = ({ parameter }, className) => {
    const [left, right] = [share(Math.min(...parameter)), share(Math.max(...parameter))];
    return make("i", { className, style: `left: ${left}%; width: ${right - left}%` });
  };
  const marks = branch.stops.flatMap((stop, k) => {
    if (!stop.mark) return [];
    const title = `${MARKS[stop.mark].name} at ${data.parameter} = ${decimal(stop.parameter)}`;
    const style = `left: ${share(stop.parameter)}%`;
    return make("button", { className: `mark ${stop.mark}`, title, style, onclick: () => select(index, k) });
  });
  const ranges = branch.proved.map((range) => stroke(range, "stroke thick"));
  const track = make("div", { className: "track" }, stroke(branch.curve, "stroke"), ...ranges, ...marks);
  track.onclick = (event) => {
    if (marks.includes(event.target)) return;
    const { left, width } = track.getBoundingClientRect();
    select(index, nearestStop(branch, "parameter", low + ((high - low) * (event.clientX - left)) / width));
  };
  const label = [make("i", { className: "swatch" }), make("span", {}, branch.name), make("small", {}, branch.symmetry)];
  const name = make("button", { title: branch.name, onclick: () => changeBranch(index) }, ...label);
  return make("div", { className: "row", style: `--colour: ${branch.colour}` }, name, track);
}

function changeBranch(index) {
  const { parameter } = data.branches[state.branch].stops[state.stop];
  select(index, nearestStop(data.branches[index], "parameter", parameter));
}

function play() {
  const last = data.branches[state.branch].stops.length - 1;
  const advance = () => {
    select(state.branch, state.stop === last ? 0 : state.stop + 1, { showMode: false });
    if (state.stop === last) pause();
  };
  state.timer = setInterval(advance, FRAME_MILLISECONDS);
  $("play").textContent = "Pause";
}

function pause() {
  clearInterval(state.timer);
  state.timer = null;
  $("play").textContent = "Play";
}

function zoomIn() {
  const stop = data.branches[state.branch].stops[state.stop];
  const { x, y } = state.window ?? wholeWindow(data, state);
  const around = (middle, [low, high]) => [-1, 1].map((side) => middle + (side * (high - low)) / (2 * ZOOM_FACTOR));
  const height = state.logarithmic[state.measure] ? Math.log10(stop[state.measure]) : stop[state.measure];
  change({ window: { x: around(stop.parameter, x), y: around(height, y) } });
}

function change(changes) {
  Object.assign(state, changes);
  render();
}

function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const along = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const across = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (along) {
    select(state.branch, state.stop + along);
  } else if (across && event.target.closest("main")) { // elsewhere these keys scroll
    changeBranch((state.branch + across + data.branches.length) % data.branches.length);
  } else {
    return;
  }
  event.preventDefault();
}

function connectControls() {
  const onChoice = (id, act) => {
    $(id).onclick = ({ target }) => target.matches("button") && act(target.value);
  };
  onChoice("measures", (measure) => change({ measure, window: null }));
  onChoice("fields", (field) => change({ field: Number(field) }));
  onChoice("views", (view) => change({ solid: view === "solid" }));
  $("logarithmic").onchange = ({ target }) =>
    change({ logarithmic: { ...state.logarithmic, [state.measure]: target.checked }, window: null });
  $("zoom-in").onclick = zoomIn;
  $("zoom-out").onclick = () => change({ window: null });
  $("slider").oninput = ({ target }) => select(state.branch, Number(target.value));
  $("previous").onclick = () => select(state.branch, state.stop - 1);
  $("next").onclick = () => select(state.branch, state.stop + 1);
  $("play").onclick = () => (state.timer ? pause() : play());
  document.addEventListener("keydown", onKey);

  const diagram = $("diagram");
  diagram.on("plotly_click", ({ points: [{ xaxis, yaxis }], event }) => {
    const { left, top } = diagram.querySelector(".nsewdrag").getBoundingClientRect();
    const axes = { x: xaxis, y: yaxis };
    select(...stopAtPixel(data, state.measure, axes, event.clientX - left, event.clientY - top));
    diagram.focus({ preventScroll: true, focusVisible: false });
  });
  diagram.on("plotly_hover", () => diagram.classList.add("pointing"));
  diagram.on("plotly_unhover", () => diagram.classList.remove("pointing"));
  diagram.on("plotly_relayout", (changes) => {
    if (!Object.keys(changes).some((name) => name.includes("range"))) return;
    change({ window: { x: [...diagram.layout.xaxis.range], y: [...diagram.layout.yaxis.range] } });
  });
}

function writeOverview() {
  const marks = data.branches.flatMap((branch) => branch.stops.map((stop) => stop.mark));
  const count = (...kinds) => marks.filter((mark) => kinds.includes(mark)).length;
  const ranges = data.branches.flatMap((branch) => branch.proved).length;
  const listed = (...items) => items.filter(([n]) => n).map((item) => counted(...item)).join(", ");
  const found = listed(
    [data.branches.length, "branch", "branches"],
    [count("branch", "proved-bifurcation"), "branch point"],
    [count("fold"), "fold"],
  );
  const proved = listed([ranges, "range"], [count("proved-bifurcation"), "bifurcation"], [count("proved-solution"), "solution"]);
  $("summary").textContent = [found, proved && `proved: ${proved}`, ...data.warnings].filter(Boolean).join(" · ");

  const shown = new Set([...marks, "computed", ranges && "proved"]);
  for (const item of $("key").children) item.hidden = !shown.has(item.dataset.kind);
  $("rows").append(...data.branches.map(branchRow));
  const scale = extent(data, "parameter").map((end) => make("span", {}, `${data.parameter} = ${decimal(Number(end.toFixed(6)), 4)}`));
  $("scale").append(...scale);
  // The first paragraph states the equation, and holds no name of the user's.
  const raised = (text) => text.split(/\^(\w+)/).map((part, k) => (k % 2 ? make("sup", {}, part) : part));
  $("statement").append(...data.theorem.map((text, k) => make("p", {}, ...(k ? [text] : raised(text)))));
  $("theorem").hidden = !data.theorem.length;
}

function start() {
  const dimension = data.sides?.length ?? 0;
  $("parameter-name").textContent = data.parameter;
  $("picture").hidden = !dimension;
  $("no-picture").hidden = Boolean(dimension);
  $("views").hidden = dimension < 2 || !hasWebGL();
  if (dimension === 3) {
    $("panels").classList.add("slices");
    ["Slices", "In the box"].forEach((name, k) => ($("views").children[k].textContent = name));
  }
  writeOverview();
  // Open on something worth seeing: the last branch, at its last proved solution or two thirds along.
  const branch = data.branches.length - 1;
  const { stops } = data.branches[branch];
  const proved = stops.findLastIndex((stop) => stop.mark === "proved-solution");
  select(branch, proved >= 0 ? proved : Math.floor((2 * stops.length) / 3));
  connectControls();
}

start();
