// The page's state and its controls.

const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const FRAME_MILLISECONDS = 140;
const ZOOM_FACTOR = 4;

const state = {
  branch: 0,
  stop: 0,
  typed: null, // a stop at a typed value, shown in place of the nearest solved one
  field: 0, // 0 is the solution, k the k-th mode of a bifurcation point
  measure: "h1_norm",
  logarithmic: { ...data.logarithmic },
  stability: data.stability,
  window: null,
  solid: false,
  timer: null,
};

function press(group, value) {
  for (const button of group.children) button.setAttribute("aria-pressed", button.value === String(value));
}

function select(branch, stop, { showMode = true } = {}) {
  const { stops } = data.branches[branch];
  Object.assign(state, { branch, typed: null });
  state.stop = Math.min(Math.max(stop, 0), stops.length - 1);
  const { modes, mark } = stops[state.stop];
  state.field = showMode && modes.length && !mark?.endsWith("fold") ? 1 : 0;
  if (showMode) pause();
  render();
}

function currentStop() {
  return state.typed ?? data.branches[state.branch].stops[state.stop];
}

/** Go to a value on the chosen branch, near a position; false if the branch never takes it. */
function moveTo(value, near) {
  const branch = data.branches[state.branch];
  const position = positionOf(branch, value, near);
  if (position === undefined) return false;
  state.stop = nearestStop(branch, "position", position);
  state.typed = branch.stops[state.stop].position === position ? null : interpolatedStop(branch, value, position);
  return true;
}

/** The next solved stop; from a typed value, the one on that side of it. */
function step(direction) {
  const { stops } = data.branches[state.branch];
  const forward = Math.sign(stops.at(-1).position - stops[0].position) * direction;
  const isAhead = state.typed && (stops[state.stop].position - state.typed.position) * forward > 0;
  select(state.branch, state.stop + (isAhead ? 0 : direction));
}

function onTyped(event) {
  event.preventDefault();
  const [branch, value] = [data.branches[state.branch], readNumber($("value").value)];
  pause();
  if (Number.isFinite(value) && moveTo(value, currentStop().position)) return change({ field: 0 });
  const [low, high] = extent({ branches: [branch] }, "parameter").map((end) => decimal(end));
  say(`Type a number from ${low} to ${high}, which is where ${branch.name} runs.`);
}

function say(message) {
  Object.assign($("message"), { textContent: message, hidden: !message });
}

function render({ address = !state.timer } = {}) {
  const [branch, stop] = [data.branches[state.branch], currentStop()];
  say("");
  writeBranch(branch);
  writeNumbers(stop);
  writeVerdict(stop.verdict);
  press($("measures"), state.measure);
  $("logarithmic").checked = state.logarithmic[state.measure];
  $("logarithmic-label").hidden = extent(data, state.measure)[0] <= 0;
  $("stability").checked = state.stability;
  $("zoom-out").disabled = !state.window;
  if (stop.picture) showPicture(branch, stop);
  drawDiagram($("diagram"), data, state, stop);
  $("key").querySelector("[data-kind=unstable]").hidden = !$("diagram").querySelector(".unstable");
  drawEigenvalues($("eigenvalues"), data, branch, stop);
  if (address) writeAddress(stop);
}

function showPicture(branch, stop) {
  const modes = stop.modes.map((_, k) => (stop.modes.length > 1 ? `Mode ${k + 1}` : "Mode"));
  const names = ["Solution", ...modes];
  if ($("fields").children.length !== names.length) {
    $("fields").replaceChildren(...names.map((name, value) => make("button", { value }, name)));
  }
  press($("fields"), state.field);
  $("shown").textContent = state.field ? `${names[state.field]} of the kernel` : "Solution";
  if (data.bounds.length === 3) $("shown").append(", cut at its peak");
  if (stop.interpolated) $("shown").append(" (interpolated)");
  press($("views"), state.solid ? "solid" : "flat");
  $("picture").hidden = state.solid;
  $("space").hidden = !state.solid;
  const picture = stop.interpolated ? blended(stop.interpolated, data.bounds) : decode([stop.picture, ...stop.modes][state.field], data.bounds);
  if (!state.solid) return drawPicture($("picture"), picture, branch.colour);
  loadPlotly().then(() => state.solid && drawInSpace($("space"), picture, data.bounds), (error) => {
    change({ solid: false });
    say(`The view in space cannot be drawn: ${error.message}.`);
  });
}

function changeBranch(index) {
  const { parameter, interpolated } = currentStop();
  select(index, nearestStop(data.branches[index], "parameter", parameter));
  if (interpolated && moveTo(parameter, currentStop().position)) change({ field: 0 });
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
  if (state.timer) writeAddress(currentStop());
  clearInterval(state.timer);
  state.timer = null;
  $("play").textContent = "Play";
}

function zoomIn() {
  const stop = currentStop();
  const { x, y } = state.window ?? wholeWindow(data, state);
  const around = (middle, [low, high]) => [-1, 1].map((side) => middle + (side * (high - low)) / (2 * ZOOM_FACTOR));
  const height = state.logarithmic[state.measure] ? Math.log10(stop[state.measure]) : stop[state.measure];
  zoomTo({ x: around(stop.parameter, x), y: around(height, y) });
}

function zoomTo(view) {
  change({ window: isWindow(view) ? view : state.window });
}

function change(changes) {
  Object.assign(state, changes);
  render();
}

function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target === $("value")) return;
  const onward = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const across = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (onward) {
    step(onward);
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
  $("previous").onclick = () => step(-1);
  $("next").onclick = () => step(1);
  $("play").onclick = () => (state.timer ? pause() : play());
  document.addEventListener("keydown", onKey);

  $("stability").onchange = ({ target }) => change({ stability: target.checked });
  $("go").onsubmit = onTyped;
  $("link").onclick = copyLink;
  for (const button of document.querySelectorAll("[data-save]")) button.onclick = () => saveChart(button.dataset.save, button.value);
  for (const id of ["diagram", "picture"]) $(id).onpointerleave = () => showTip();
  addEventListener("resize", () => render({ address: false }));
  addEventListener("hashchange", () => {
    readAddress();
    render({ address: false });
  });

  const placeAt = (x, y) => {
    const place = placeAtPixel(data, state.measure, $("diagram").chart, x, y);
    return place && { ...place, words: data.branches[place.branch].name + (place.mark ? `: ${MARKS[place.mark].name}` : "") };
  };
  const choose = ({ branch, position }) => {
    select(branch, nearestStop(data.branches[branch], "position", position));
    $("diagram").focus({ preventScroll: true, focusVisible: false });
  };
  connectDiagram($("diagram"), placeAt, choose, zoomTo);
}

function start() {
  const dimension = data.bounds?.length ?? 0;
  $("parameter-name").textContent = data.parameter;
  $("value").placeholder = `${data.parameter} = …`;
  if (data.titles.value) $("measures").append(make("button", { value: "value" }, data.titles.value));
  $("norm-name").textContent = data.titles.h1_norm;
  $("picture").hidden = $("save-picture").hidden = !dimension;
  $("no-picture").hidden = Boolean(dimension);
  $("views").hidden = dimension < 2;
  if (dimension === 3) {
    $("panels").classList.add("slices");
    ["Slices", "In space"].forEach((name, k) => ($("views").children[k].textContent = name));
  }
  writeOverview();
  // Open on something worth seeing: the last branch, at its last proved solution or two thirds along.
  const branch = data.branches.length - 1;
  const { stops } = data.branches[branch];
  const proved = stops.findLastIndex((stop) => stop.mark === "proved-solution");
  Object.assign(state, { branch, stop: proved >= 0 ? proved : Math.floor((2 * stops.length) / 3) });
  readAddress();
  render({ address: false });
  connectControls();
}

start();
