// Reads the page's data, and ties the slider, the buttons and the keys to the current step.

function start() {
  /** @type {Data} */
  const data = JSON.parse(byId("data").textContent);
  const { trace: { steps }, notes } = data;
  const slider = /** @type {HTMLInputElement} */ (byId("slider"));
  slider.max = String(steps.length - 1);

  showPattern(notes);
  showReasons(notes);
  const moveInPlot = showPlot(data);
  const moveInDiagram = showDiagram(notes, (offset) => goTo(steps.findLastIndex((step) => step.offset <= offset)));

  /** @param {number} wanted */
  function goTo(wanted) {
    const index = Math.max(0, Math.min(wanted, steps.length - 1));
    const { offset } = steps[index];
    const isAtEnd = columnAt(notes.text, offset) === notes.text.length;
    const remark = isAtEnd ? ", the end" : index === steps.length - 1 ? ", where the answer is certain" : "";
    slider.value = String(index);
    byId("position").replaceChildren(
      `Step ${index + 1} of ${steps.length}, offset ${offset}${remark}: `,
      inContext(notes.text, [offset, offset + 1], 8),
    );
    moveInDiagram(offset);
    moveInPlot(index);
    showStep(data, steps[index]);
  }

  slider.addEventListener("input", () => goTo(slider.valueAsNumber));
  byId("previous").addEventListener("click", () => goTo(slider.valueAsNumber - 1));
  byId("next").addEventListener("click", () => goTo(slider.valueAsNumber + 1));
  document.addEventListener("keydown", (event) => {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (move && !(event.altKey || event.ctrlKey || event.metaKey)) {
      // A slider that has the focus would otherwise move a second time.
      event.preventDefault();
      goTo(slider.valueAsNumber + move);
    }
  });
  goTo(0);
}

start();
