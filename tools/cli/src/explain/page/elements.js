// Builds elements. Strings only ever become text nodes, so no pattern or text is read as markup.

/* exported byId, element, columnAt, excerpt, inContext, counted */

/** @typedef {Node | string} Content */

/** @param {string} id */
function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * @param {string} name
 * @param {string} className
 * @param {Content[]} content
 */
function element(name, className, content = []) {
  const made = document.createElement(name);
  if (className) made.className = className;
  content.forEach((part) => made.append(part));
  return made;
}

/**
 * The index of the character that starts at a byte offset, or the length if none is left.
 * @param {Character[]} characters
 * @param {number} offset
 */
function columnAt(characters, offset) {
  let [low, high] = [0, characters.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (characters[middle][0] < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** @param {Character[]} characters */
function joined(characters) {
  return characters.map(([, shown]) => shown).join("");
}

/**
 * The characters of a span, with the middle cut out if there are more than `most`.
 * @param {Character[]} characters
 * @param {Span} span
 * @param {number} most
 */
function excerpt(characters, [start, end], most = 22) {
  const part = characters.slice(columnAt(characters, start), columnAt(characters, end));
  const half = most >> 1;
  return part.length > most ? `${joined(part.slice(0, half))}…${joined(part.slice(-half))}` : joined(part);
}

/**
 * A span, marked, between up to `reach` characters on each side.
 * @param {Character[]} characters
 * @param {Span} span
 * @param {number} reach
 */
function inContext(characters, span, reach) {
  const [start, end] = span.map((offset) => columnAt(characters, offset));
  const before = (start > reach ? "…" : "") + joined(characters.slice(Math.max(0, start - reach), start));
  const after = joined(characters.slice(end, end + reach)) + (end + reach < characters.length ? "…" : "");
  return element("code", "", [before, element("mark", "", [excerpt(characters, span)]), after]);
}

/**
 * @param {number} count
 * @param {string} noun
 */
function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
