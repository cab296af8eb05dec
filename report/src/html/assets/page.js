// Fills each property's section when it is first opened.

/** @type {(span: Span, property: Property) => Span} A stretch with enough around it to show its cause. */
function surroundings({ from, to }, { reach }) {
  const margin = Math.max((to - from) / 2, 2 * REPORT.skew, 1.5 * reach) || REPORT.length / 50;
  return { from: from - margin, to: to + margin };
}

/** @type {(property: Property) => Span} */
function raceSpan({ race }) {
  const times = race.flatMap((move) => [move.logged.at, move.retimed.at]);
  return { from: Math.min(...times), to: Math.max(...times) };
}

/** @type {(title: string, keys: [string, string][]) => HTMLElement} A heading, with a key of class names and labels. */
function heading(title, keys) {
  const entries = keys.map(([className, label]) => {
    const swatch = shape("svg", { width: 22, height: 12, "aria-hidden": "true" });
    const isLine = ["logged", "threshold", "retimed"].includes(className);
    swatch.append(path(className, [isLine ? "M0 6h22" : className === "holds" ? "M0 3h22v6H0z" : "M1 1h20v10H1z"]));
    return element("span", "", swatch, label);
  });
  return element("div", "heading", element("h3", "", title), ...entries);
}

/** @type {(count: number, what: string) => HTMLElement[]} */
const omission = (count, what) => (count ? [element("p", "aside", `${count} more ${what}`)] : []);

/** @type {(chart: Chart, lanes: Lane[], shown: number) => HTMLElement[]} Rows, of which the later are folded away. */
function folded(chart, lanes, shown) {
  const rows = lanes.map((lane) => chart.add(lane));
  if (rows.length <= shown + 1) return rows;
  const rest = element("details", "", element("summary", "", `${rows.length - shown} more`), ...rows.slice(shown));
  rest.addEventListener("toggle", () => chart.draw());
  return [...rows.slice(0, shown), rest];
}

/** @type {(chart: Chart, property: Property) => HTMLElement[]} */
function lanesOf(chart, property) {
  const { robustness, comparisons, subformulas, signals, race, leftOut } = property;
  const parts = [];
  if (robustness !== null) {
    parts.push(heading("Robustness", [["logged", "as logged"], ["threshold", "no margin"]]), chart.add(robustnessLane(robustness)));
  }
  if (comparisons.length) {
    /** @type {[string, string][]} */
    const keys = [["logged", "as logged"], ["threshold", "compared with"]];
    if (comparisons.some((one) => retimedTracks(one).length)) keys.push(["retimed", "retimed as in the race"]);
    const lanes = comparisons.map((comparison) => comparisonLane(comparison, comparisons.length > 1 ? 96 : 150));
    parts.push(heading("Comparisons", keys), ...folded(chart, lanes, 2));
  }
  parts.push(heading("Subformulas", [["holds", "holds"], ["fails", "fails"], ["uncertain", "uncertain"]]));
  parts.push(...folded(chart, subformulas.map(bandLane), 7), ...omission(leftOut.subformulas, "are left out."));
  if (race.length) {
    const [orders, agents] = [ordersOf(property), [...new Set(race.map((move) => move.agent))].sort()];
    const title = heading("The race", []);
    const view = surroundings(raceSpan(property), property);
    title.append(button("Go to the race", "Show the rows of the race", () => chart.show(view)));
    const rows = orders.map((order) => chart.add(raceLane(order, agents)));
    parts.push(element("div", "race", title, ...rows, element("div", "orders", ...orders.map(raceList))));
    parts.push(...omission(leftOut.moves, `rows take part; ${REPORT.names.witnesses} writes them all.`));
  }
  if (signals.length) {
    /** @type {[string, string][]} */
    const keys = [["logged", "as logged"]];
    const reach = REPORT.clocks ? "by its clock's error" : `±${showLength(REPORT.skew)}`;
    if (REPORT.skew) keys.push(["skew", `when a change may have happened, ${reach}`]);
    if (signals.some(({ track }) => cellsOf(track).some((cell) => cell.hasNaN))) keys.push(["not-a-number", "NaN"]);
    parts.push(heading("Signals", keys), ...folded(chart, signals.map(signalLane), 6));
  }
  return [...parts, ...omission(leftOut.signals, "signals are left out.")];
}

/** @type {(chart: Chart, property: Property) => HTMLElement[]} A button for each violation. */
function violationButtons(chart, property) {
  const [first, ...later] = property.violations;
  // Possible violations must not push the certain ones out of sight.
  if (later.length > 8) later.sort((a, b) => Number(b.certain) - Number(a.certain));
  const buttons = (first ? [first, ...later] : []).map((violation) => {
    const made = button(violation.text, "Go to this violation", () => {
      for (const other of buttons) other.ariaPressed = String(other === made);
      chart.show(surroundings(violation, property));
    });
    made.className = `violation ${violation.certain ? "false" : "inconclusive"}`;
    return made;
  });
  return buttons;
}

/** @type {(section: HTMLDetailsElement, property: Property) => void} */
function fill(section, property) {
  const chart = new Chart(property.violationTrack);
  const buttons = violationButtons(chart, property);
  if (buttons.length) {
    const rest = omission(property.leftOut.violations, `are marked on the whole trace; ${REPORT.names.json} lists them.`);
    section.append(element("div", "violations", ...buttons, ...rest));
  }
  const moves = chart.moves.map(({ label, title, act }) => Object.assign(button(label, title, act), { ariaLabel: title }));
  const hint = element("span", "hint", "Drag to zoom in, double-click to zoom out.");
  chart.root.append(...lanesOf(chart, property));
  section.append(element("div", "toolbar", ...moves, chart.range, chart.coarse, hint), chart.overview, chart.root);
  if (buttons.length) buttons[0].click();
  else chart.show(property.race.length ? surroundings(raceSpan(property), property) : chart.view);
}

REPORT.properties.forEach((property, place) => {
  const section = /** @type {HTMLDetailsElement} */ (document.getElementById(`property-${place}`));
  const open = () => {
    section.open = true;
    if (!section.querySelector(".lanes")) fill(section, property);
  };
  section.addEventListener("toggle", () => section.open && open());
  document.querySelector(`a[href="#${section.id}"]`)?.addEventListener("click", open);
  if (section.open || location.hash === `#${section.id}`) open();
});
