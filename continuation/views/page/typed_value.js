// A typed value of the parameter. The page cannot solve, so between its solutions it interpolates, and says so.

/** A decimal or a fraction, or NaN. */
function readNumber(text) {
  const parts = text.replaceAll("−", "-").split("/").map((part) => (part.trim() ? Number(part) : NaN));
  return parts.length > 2 ? NaN : parts[0] / (parts[1] ?? 1);
}

/** The position at which a branch takes a value, as near to `near` as it does; or undefined. */
function positionOf({ curve: { parameter, position }, stops }, value, near) {
  const solved = stops.filter((stop) => stop.parameter === value || Number(stop.parameter.toPrecision(7)) === value);
  const places = solved.map((stop) => stop.position);
  parameter.slice(1).forEach((next, k) => {
    const share = (value - parameter[k]) / (next - parameter[k]);
    const place = position[k] + share * (position[k + 1] - position[k]);
    if (0 <= share && share <= 1 && !solved.some((stop) => Math.abs(stop.position - place) < 0.5)) places.push(place);
  });
  return places.sort((a, b) => Math.abs(a - near) - Math.abs(b - near))[0];
}

/** A stop between the solved ones. */
function interpolatedStop(branch, value, position) {
  const { curve, stops } = branch;
  const ordered = stops.toSorted((a, b) => a.position - b.position);
  const before = ordered.findLast((stop) => stop.position <= position) ?? ordered[0];
  const after = ordered.find((stop) => stop.position > position) ?? before;
  const holds = ({ start, stop }) => start <= position && position <= stop;
  const ends = [before, after].map((stop) => stop.parameter).sort((a, b) => a - b).map((end) => decimal(end));
  const sentence = `The page holds solutions at ${data.parameter} = ${ends.join(" and ")}. What is shown here lies between them, and is only a guide.`;
  return {
    ...Object.fromEntries(Object.keys(data.titles).map((name) => [name, along(curve, curve[name], position)])),
    position,
    parameter: value,
    interpolated: { before, after, share: (position - before.position) / (after.position - before.position) || 0 },
    mu: branch.mu.map((values) => along(curve, values, position)),
    morse_index: branch.stretches.find(holds)?.morse_index ?? before.morse_index,
    picture: before.picture,
    modes: [],
    verdict: {
      proved: false,
      heading: "Interpolated, not solved for",
      sentences: [sentence],
      commands: branch.prove ? [["To solve and prove it", branch.prove.join(String(value))]] : [],
    },
  };
}

function blended({ before, after, share }, bounds) {
  const [first, second] = [before, after].map((stop) => decode(stop.picture, bounds));
  const cuts = ({ sections }) => String(sections.map(({ level }) => level));
  if (cuts(first) !== cuts(second)) return share < 0.5 ? first : second;
  const mix = (a, b) => a + share * (b - a);
  const sections = first.sections.map((section, k) => ({
    ...section,
    rows: section.rows.map((row, j) => row.map((value, i) => mix(value, second.sections[k].rows[j][i]))),
  }));
  const values = sections.flatMap(({ rows }) => rows.flat());
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const largest = Math.max(high, -low);
  const signed = low < -1e-3 * largest && high > 1e-3 * largest;
  const own = high > -low ? [Math.max(low, 0), high] : [low, Math.min(high, 0)];
  return { sections, range: signed ? [-largest, largest] : own[1] - own[0] > 1e-6 * largest ? own : padded([low, high]) };
}
