// The tables of one step: its threads, its contests and its compression.

/* exported showStep */

/** A step of a large pattern can have thousands of rows. The rest wait for a click. */
const CELLS_AT_FIRST = 4000;
/** Of a longer orbit, only the last offsets are written out. */
const OFFSETS_SHOWN = 8;

const KIND_NAMES = { minimize: "Minimize", maximize: "Maximize", orbit: "Orbit" };
/** @type {Record<string, string>} */
const ROLE_NAMES = {
  match_start: "match start",
  weight: "weight rank",
  piece_end: "end of",
  branch: "branch of",
  repetition_start: "start of",
  repetition_end: "end of",
  iterations: "iterations of",
};

/**
 * @param {Tag[]} tags
 * @param {number} index
 */
function tagName(tags, index) {
  return `t${index} ${KIND_NAMES[tags[index].kind]}`;
}

/**
 * @param {Data} data
 * @param {number} index
 */
function tagHeading({ trace, notes }, index) {
  const { kind, role, span } = trace.tags[index];
  const words = ROLE_NAMES[role] ?? role;
  const part = words.endsWith(" of") ? [element("code", "", [excerpt(notes.pattern, span, 14)])] : [];
  const name = element("b", "", [tagName(trace.tags, index)]);
  return element("th", kind, [name, element("span", "", [words]), ...part]);
}

/** @param {TagValue} value */
function valueContent(value) {
  if (value === null) return element("span", "quiet", ["–"]);
  if (typeof value === "number") return element("span", "", [String(value)]);
  const { offsets, order, in_orbit: isInside } = value;
  const list = (offsets.length > OFFSETS_SHOWN ? "… " : "") + offsets.slice(-OFFSETS_SHOWN).join(" ");
  const made = element("span", "", [
    ...(order > 0 ? [element("span", "order", [`Order ${order}`]), " "] : []),
    `[${list}]`,
    ...(isInside ? [] : [element("span", "quiet", [" ended"])]),
  ]);
  made.title = `${counted(offsets.length, "offset")}: ${offsets.join(" ")}`;
  return made;
}

/** @param {Thread} thread */
function stateCell({ state }) {
  return element("td", "state quiet", [String(state)]);
}

/**
 * @param {Notes} notes
 * @param {Thread} thread
 */
function placeCell({ pattern, stateSpans }, { state }) {
  const span = stateSpans[state];
  return element("td", "place", [span ? inContext(pattern, span, 10) : "the end: it accepts"]);
}

/**
 * @template Item
 * @param {(HTMLElement | string)[]} headings
 * @param {Item[]} items
 * @param {(item: Item) => HTMLElement[]} rowsOf
 * @param {string} ifNone
 * @returns {HTMLElement}
 */
function table(headings, items, rowsOf, ifNone) {
  if (items.length === 0) return element("p", "", [ifNone]);
  const head = headings.map((heading) => (typeof heading === "string" ? element("th", "", [heading]) : heading));
  const made = element("table", "", [element("thead", "", [element("tr", "", head)])]);
  /** @param {Item[]} some */
  const add = (some) => some.forEach((item) => made.append(element("tbody", "", rowsOf(item))));
  const atFirst = Math.ceil(CELLS_AT_FIRST / headings.length);
  add(items.slice(0, atFirst));
  const whole = element("div", "", [made]);
  if (items.length > atFirst) {
    const more = element("button", "", [`Show ${items.length - atFirst} more`]);
    more.addEventListener("click", () => {
      add(items.slice(atFirst));
      more.remove();
    });
    whole.append(more);
  }
  return whole;
}

/**
 * A narrow screen has no room for headings. It shows each cell that is set under its tag's name.
 * @param {Tag[]} tags
 * @param {number} index
 * @param {Thread[]} threads one thread, or the same before and after compression
 */
function valueCell(tags, index, ...threads) {
  const isSet = threads[0].tags[index] !== null;
  const values = threads.slice(0, isSet ? 2 : 1).map((thread) => valueContent(thread.tags[index]));
  const cell = element("td", isSet ? "" : "unset", values.flatMap((value) => [" → ", value]).slice(1));
  cell.dataset.tag = tagName(tags, index);
  return cell;
}

/**
 * @param {Tag[]} tags
 * @param {Thread} thread
 * @param {number | null} deciding
 */
function valueCells(tags, thread, deciding = null) {
  const cells = tags.map((_, index) => valueCell(tags, index, thread));
  if (deciding !== null) cells[deciding].className = "deciding";
  return cells;
}

/**
 * Why the winner's value is the better one.
 * @param {Tag[]} tags
 * @param {Contest} contest
 */
function verdict(tags, { winner, loser, tag }) {
  if (tag === null) return ["a tie", "the earlier arrival stays"];
  const [won, lost] = [winner.tags[tag], loser.tags[tag]];
  const name = tagName(tags, tag);
  if (won === null) return [name, tags[tag].kind === "orbit" ? "no iteration beats an empty one" : "unset beats set"];
  if (lost === null) return [name, tags[tag].kind === "orbit" ? "one iteration beats none" : "set beats unset"];
  if (typeof won === "number" || typeof lost === "number") return [name, `${won} ${won < lost ? "<" : ">"} ${lost}`];
  if (won.order !== lost.order) return [name, `Order ${won.order} < ${lost.order}`];
  const at = won.offsets.findIndex((offset, index) => offset !== lost.offsets[index]);
  return [name, at < 0 ? "the shorter list" : `offset ${won.offsets[at]} > ${lost.offsets[at]}`];
}

/**
 * @param {Data} data
 * @param {Contest} contest
 */
function contestRows({ trace }, contest) {
  const [name, why] = verdict(trace.tags, contest);
  return [
    element("tr", "winner", [
      stateCell(contest.winner),
      element("td", "verdict", [element("b", "", [name])]),
      element("td", "outcome", ["wins"]),
      ...valueCells(trace.tags, contest.winner, contest.tag),
    ]),
    element("tr", "loser", [
      element("td", ""),
      element("td", "verdict", [why]),
      element("td", "outcome", ["loses"]),
      ...valueCells(trace.tags, contest.loser, contest.tag),
    ]),
  ];
}

/**
 * @param {Data} data
 * @param {Step} step
 */
function compressionTable(data, { compression }) {
  const orbits = data.trace.tags.flatMap(({ kind }, index) => (kind === "orbit" ? [index] : []));
  if (orbits.length === 0) return element("p", "", ["The pattern has no repetition, and so no orbit."]);
  const pairs = compression?.before.map((before, index) => [before, compression.after[index]]) ?? [];
  /** @param {Thread[]} pair */
  const rowsOf = (pair) => [
    element("tr", "", [stateCell(pair[0]), ...orbits.map((index) => valueCell(data.trace.tags, index, ...pair))]),
  ];
  const headings = ["next state", ...orbits.map((index) => tagHeading(data, index))];
  return table(headings, pairs, rowsOf, "None at this step.");
}

/**
 * @param {Data} data
 * @param {Step} step
 */
function showStep(data, step) {
  const tagHeadings = () => data.trace.tags.map((_, index) => tagHeading(data, index));
  /** @param {Thread} thread */
  const threadRows = (thread) => [
    element("tr", "", [stateCell(thread), placeCell(data.notes, thread), ...valueCells(data.trace.tags, thread)]),
  ];
  byId("threads").replaceChildren(table(["state", "waits at", ...tagHeadings()], step.threads, threadRows, "None."));
  const headings = ["state", "decided by", "", ...tagHeadings()];
  byId("contests").replaceChildren(
    table(headings, step.contests, (contest) => contestRows(data, contest), "None at this step."),
  );
  byId("compression").replaceChildren(compressionTable(data, step));
}
