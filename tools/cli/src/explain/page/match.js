// What does not change from step to step: the pattern, the text with its groups, and the reasons.

/* exported showPattern, showDiagram, showReasons */

/** As many as page.css has `.color-N` classes. */
const COLORS = 6;

/** @param {number} group */
function groupColor(group) {
  return group === 0 ? "color-match" : `color-${(group - 1) % COLORS}`;
}

/**
 * Groups are numbered by their opening parenthesis, so the last that holds an offset is innermost.
 * @param {(Span | null)[]} spans
 * @param {number} offset
 */
function colorAt(spans, offset) {
  const group = spans.findLastIndex((span) => span && span[0] <= offset && offset < span[1]);
  return group < 0 ? "" : groupColor(group);
}

/** @param {Notes} notes */
function showPattern({ pattern, groups }) {
  const spans = groups.map(([span], group) => (group > 0 ? span : null));
  const letters = pattern.map(([offset, shown]) => element("span", colorAt(spans, offset), [shown]));
  byId("pattern").replaceChildren(...letters);
  document.title = `${excerpt(pattern, [0, Infinity], 60)} · orbit explain`;
  const whole = groups[0]?.[1];
  const where = whole ? `from offset ${whole[0]} to ${whole[1]}` : "nowhere in the text";
  byId("result").textContent = `It matches ${where}. Step through the search with the slider or the arrow keys.`;
}

/**
 * Draws the text, and under it a row for each group and each repetition.
 * @param {Notes} notes
 * @param {(offset: number) => void} onPick
 * @returns {(offset: number) => void} moves the cursor
 */
function showDiagram({ pattern, text, groups, repetitions }, onPick) {
  /** @type {(item: HTMLElement, span: Span) => HTMLElement} */
  const placed = (item, span) => {
    const [start, end] = span.map((offset) => columnAt(text, offset));
    item.style.setProperty("--start", String(start));
    item.style.setProperty("--length", String(end - start));
    return item;
  };
  /** @type {(span: Span, color: string, name: string, label: string) => HTMLElement} */
  const bar = (span, color, name, label) => {
    const isEmpty = span[0] === span[1];
    const made = element("span", `bar ${color}${isEmpty ? " empty" : ""}`, isEmpty ? [] : [label]);
    made.title = `${name}: (${span.join(",")})`;
    return placed(made, span);
  };
  /** @type {(className: string, label: Content[], items: Content[]) => HTMLElement} */
  const row = (className, label, items) =>
    element("div", `row ${className}`, [element("div", "label", label), element("div", "track", items)]);
  /** @type {(name: string, span: Span) => Content[]} */
  const labelled = (name, span) => [`${name} `, element("code", "", [excerpt(pattern, span)])];

  const cells = text.map(([offset, shown]) => {
    const isEscape = [...shown].length > 1;
    const color = colorAt(groups.map(([, span]) => span), offset);
    const letter = element("code", isEscape ? `escape ${color}` : color, [shown]);
    const cell = element("span", "cell", [element("small", "", [String(offset)]), letter]);
    cell.addEventListener("click", () => onPick(offset));
    return cell;
  });
  const cursor = element("span", "cursor");
  const rows = [row("text", ["text"], [...cells, cursor])];
  groups.forEach(([source, span], group) => {
    const name = group === 0 ? "match" : `group ${group}`;
    const item = span
      ? bar(span, groupColor(group), name, excerpt(text, span, 60))
      : element("span", "quiet", ["unset"]);
    rows.push(row("group", group === 0 ? [name] : labelled(name, source), [item]));
  });

  // A repetition inside another runs many times, and its runs share a row.
  /** @type {Map<string, { source: Span, bars: HTMLElement[] }>} */
  const byPlace = new Map();
  for (const [source, iterations] of repetitions) {
    const entry = byPlace.get(String(source)) ?? { source, bars: [] };
    byPlace.set(String(source), entry);
    iterations.forEach((span, index) => {
      entry.bars.push(bar(span, `color-iteration-${index % 2}`, `iteration ${index + 1}`, String(index + 1)));
    });
  }
  for (const { source, bars } of byPlace.values()) {
    const items = bars.length > 0 ? bars : [element("span", "quiet", ["none"])];
    rows.push(row("iterations", labelled("iterations", source), items));
  }

  const diagram = byId("diagram");
  diagram.style.setProperty("--columns", String(text.length));
  diagram.replaceChildren(element("div", "rows", rows));
  return (offset) => {
    placed(cursor, [offset, offset]);
    // `scrollIntoView` would also scroll the page, away from the tables being read.
    const label = rows[0].children[0].getBoundingClientRect();
    const [view, at] = [diagram, cursor].map((part) => part.getBoundingClientRect());
    if (at.left < label.right || at.right > view.right) {
      diagram.scrollLeft += at.left - (label.right + view.right) / 2;
    }
  };
}

/** @param {Notes} notes */
function showReasons({ groups, reasons, noRival }) {
  const parts = reasons.flatMap(([rule, outcomes]) => [
    element("h3", "", [`Rule ${rule}`]),
    element("ul", "", outcomes.map((outcome) => element("li", "", [outcome]))),
  ]);
  const instead = groups.length > 0 ? noRival : "No thread reached the end of the pattern.";
  byId("reasons").replaceChildren(...(parts.length > 0 ? parts : [element("p", "", [instead])]));
}
