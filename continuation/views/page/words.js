// The page's text and its list of branches. A user's text enters only as text nodes.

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

function writeBranch(branch) {
  $("point").style.setProperty("--colour", branch.colour);
  $("branch-name").textContent = branch.name;
  const facts = [branch.symmetry === "V" ? "No symmetry" : `Symmetry ${branch.symmetry}`, branch.copies ? counted(branch.copies, "copy", "copies") : "a continuum of copies"];
  if (branch.parent !== null) facts.push(`born on ${branch.parent}`);
  $("lineage").textContent = [...facts, branch.end].filter(Boolean).join(" · ");
  const last = branch.stops.length - 1;
  Object.assign($("slider"), { max: last, value: state.stop });
  [...$("rows").children].forEach((row, k) => row.classList.toggle("chosen", k === state.branch));
}

function writeNumbers(stop) {
  $("parameter").textContent = decimal(stop.parameter);
  $("slider").setAttribute("aria-valuetext", $("place").textContent);
  const shown = (value, digits) => (stop.interpolated ? `≈ ${decimal(value, 3)}` : decimal(value, digits));
  $("h1_norm").textContent = shown(stop.h1_norm, 7);
  $("peak").textContent = shown(stop.peak, 6);
  $("asymmetry").textContent = shown(stop.asymmetry < 1e-9 ? 0 : stop.asymmetry, 4);
  $("morse-index").textContent = stop.kernel ? `${stop.morse_index}, nullity ${stop.kernel}` : stop.morse_index;
  $("note").textContent = stop.note;
  $("special").hidden = !stop.note;
  $("mu").replaceChildren(...stop.mu.map((mu, k) => {
    const value = mu === null ? "unknown" : decimal(Number(mu.toFixed(stop.interpolated ? 2 : 5)));
    return make("span", {}, `μ${"₁₂₃₄₅"[k]} ${stop.interpolated ? "≈" : "="} ${value}`);
  }));
}

function writeVerdict({ proved, heading, sentences, commands }) {
  $("verdict").className = proved ? "proved" : "";
  $("verdict").replaceChildren(
    make("h3", {}, heading),
    ...sentences.map((sentence) => make("p", {}, ...typeset(sentence))),
    ...commands.map(([purpose, command]) => {
      // Words are kept whole, or a line could break after a hyphen.
      const code = make("code", {}, ...command.split(/(?<= )/).map((word) => make("span", {}, word)));
      const copy = make("button", { onclick: () => copyText(code, copy) }, "Copy");
      return make("div", { className: "command" }, make("span", {}, purpose), code, copy);
    }),
  );
}

/** A statement as nodes, with its equation typeset. Names in quotes are left as they are. */
function typeset(text) {
  const bare = (equation) => equation.normalize("NFKC").replace(/[ ^]/g, "");
  return text.split(/(“[^”]*”)|((?<=−Δu [=−] ).+?(?= (?:on|in|with|has) ))/).flatMap((part, k) => {
    if (k % 3 === 1 || !part) return part ?? [];
    if (k % 3 === 0) return part.split("`").map((piece, j) => (j % 2 ? make("code", {}, piece) : piece));
    if (data.equations.map(bare).includes(bare(part))) {
      const math = $("equation").querySelector("math").cloneNode(true);
      math.replaceChildren(math.lastChild); // the right side alone
      return math;
    }
    const pieces = part.replace(/\bx0\b/g, "x₀").split(/\^(\([^()]*\)|[\p{L}\d.]+(?=\s|$))/u);
    return pieces.map((piece, j) => (j % 2 ? make("sup", {}, piece.replace(/^\((.*)\)$/, "$1")) : piece));
  });
}

async function copyLink() {
  const link = location.href.split("#")[0] + fragment(currentStop());
  try {
    await navigator.clipboard.writeText(link);
    say("A link to this view is copied.");
  } catch {
    say(link); // the browser keeps the clipboard from this page
  }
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
  const ranges = branch.proved.map(({ start, stop }) => {
    const places = [start, ...branch.curve.position.filter((place) => start < place && place < stop), stop];
    return stroke({ parameter: places.map((place) => along(branch.curve, branch.curve.parameter, place)) }, "stroke thick");
  });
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

function writeOverview() {
  const marks = data.branches.flatMap((branch) => branch.stops.map((stop) => stop.mark));
  const count = (...kinds) => marks.filter((mark) => kinds.includes(mark)).length;
  const ranges = data.branches.flatMap((branch) => branch.proved).length;
  const listed = (...items) => items.filter(([n]) => n).map((item) => counted(...item)).join(", ");
  const found = listed(
    [data.branches.length, "branch", "branches"],
    [count("branch", "proved-bifurcation"), "branch point"],
    [count("fold", "proved-fold"), "fold"],
  );
  const proved = listed([ranges, "range"], [count("proved-bifurcation"), "bifurcation"], [count("proved-fold"), "fold"], [count("proved-solution"), "solution"]);
  $("summary").textContent = [found, proved && `proved: ${proved}`].filter(Boolean).join(" · ");
  $("notes").append(...data.warnings.map((note) => make("li", {}, note)));
  $("notes").hidden = !data.warnings.length;

  const isWhole = ({ proved, curve }) => proved.reduce((sum, { start, stop }) => sum + stop - start, 0) >= curve.position.at(-1) - 1e-9;
  const shown = new Set([...marks, !(ranges && data.branches.every(isWhole)) && "computed", ranges && "proved"]);
  for (const item of $("key").children) item.hidden = !shown.has(item.dataset.kind);
  $("rows").append(...data.branches.map(branchRow));
  const scale = extent(data, "parameter").map((end) => make("span", {}, `${data.parameter} = ${decimal(Number(end.toFixed(6)), 4)}`));
  $("scale").append(...scale);
  writeTheorem();
}

/** The checker's own blocks: a heading, then paragraphs and tables. */
function writeTheorem() {
  const cells = (row, k) => row.map((cell) => make(k ? "td" : "th", {}, cell.replaceAll("], ", "]\n")));
  const table = (rows) => make("table", {}, ...rows.map((row, k) => make("tr", {}, ...cells(row, k))));
  const nodes = data.theorem.map((block, k) => {
    if (Array.isArray(block)) return make("div", { className: "table" }, table(block));
    return !k && block.startsWith("Theorem") ? make("h2", {}, block) : make("p", {}, ...typeset(block));
  });
  $("statement").append(...nodes);
  $("theorem").hidden = !nodes.length;
}
