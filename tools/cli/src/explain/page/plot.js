// The offsets in the live threads' orbits at each step, with compression and without.

/* exported showPlot */

const PLOT = { width: 400, height: 130, left: 46, right: 388, top: 10, bottom: 108 };

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 * @param {string} text
 */
function shape(name, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  Object.entries(attributes).forEach(([key, value]) => made.setAttribute(key, String(value)));
  made.textContent = text;
  return made;
}

/**
 * @param {Data} data
 * @returns {(step: number) => void} moves the cursor
 */
function showPlot({ trace, notes }) {
  const { width, height, left, right, top, bottom } = PLOT;
  const interval = trace.options.compress_every ?? 1;
  const every = interval === 1 ? "step" : `${interval} steps`;
  const series = [
    { name: "uncompressed", words: "never compressed", counts: notes.storedUncompressed },
    { name: "compressed", words: `compressed every ${every}`, counts: notes.storedCompressed },
  ];
  const [last, most] = [trace.steps.length - 1, Math.max(1, ...notes.storedUncompressed)];
  /** @param {number} step */
  const x = (step) => left + ((right - left) * step) / Math.max(1, last);
  /** @param {number} count */
  const y = (count) => bottom - ((bottom - top) * count) / most;

  const peaks = series.map(({ words, counts }) => `${words}: at most ${Math.max(...counts)}`);
  const svg = shape("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": peaks.join("; ") });
  const cursor = shape("line", { class: "now", y1: top, y2: bottom });
  svg.append(
    shape("path", { class: "axis", d: `M${left} ${top}V${bottom}H${right}` }),
    shape("text", { x: left - 6, y: top + 5, "text-anchor": "end" }, String(most)),
    shape("text", { x: left - 6, y: bottom + 4, "text-anchor": "end" }, "0"),
    shape("text", { x: left, y: height - 5 }, "step 1"),
    shape("text", { x: right, y: height - 5, "text-anchor": "end" }, `step ${last + 1}`),
    cursor,
    ...series.map(({ name, counts }) => {
      const points = counts.map((count, step) => `${x(step).toFixed(1)},${y(count).toFixed(1)}`);
      return shape("polyline", { class: name, points: points.join(" ") });
    }),
  );
  const keys = series.map(({ name }) => element("span", `key ${name}`));
  byId("plot").replaceChildren(svg, element("p", "legend", keys));
  return (step) => {
    ["x1", "x2"].forEach((end) => cursor.setAttribute(end, String(x(step))));
    series.forEach(({ words, counts }, index) => {
      keys[index].textContent = `${words}: ${counts[step]}`;
    });
  };
}
