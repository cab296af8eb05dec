// Values over time, and what of them falls on each pixel.

/**
 * A stretch in which the values lie from `low` to `high`. Both are NaN if no value is a number.
 * @typedef {Span & {low: number, high: number, hasNaN: boolean, isMerged: boolean}} Cell
 */

/** The values of a band. */
const [FAILS, UNCERTAIN, HOLDS] = [0, 0.5, 1];

/** Room on the left of every plot for the values on its vertical axis. */
const GUTTER = 76;

/** Maps the times of a view to pixels. */
class Scale {
  /** @param {Span} view @param {number} width */
  constructor(view, width) {
    this.view = view;
    this.right = Math.max(width, GUTTER + 40);
    this.perPixel = (view.to - view.from) / (this.right - GUTTER);
  }

  /** The pixel of a time, kept within the plot. @param {number} time @returns {number} */
  x(time) {
    const x = GUTTER + (time - this.view.from) / this.perPixel;
    return Math.round(10 * Math.min(this.right, Math.max(GUTTER, x))) / 10;
  }

  /** @param {number} x @returns {number} */
  time(x) {
    return this.view.from + (Math.min(this.right, Math.max(GUTTER, x)) - GUTTER) * this.perPixel;
  }

  /** @param {number} time @returns {boolean} */
  shows(time) {
    return this.view.from <= time && time <= this.view.to;
  }
}

/** @type {Map<number, Cell[]>} */
const UNPACKED = new Map();

/** @type {(track: number) => Cell[]} */
function cellsOf(track) {
  let cells = UNPACKED.get(track);
  if (!cells) {
    const { tick, steps, values } = REPORT.tracks[track];
    let count = 0;
    const times = steps.map((step) => (count += step) * tick);
    cells = values.map((value, place) => {
      const isMerged = Array.isArray(value);
      const [low, high = low, nan = low] = (isMerged ? value : [value]).map(Number);
      return { from: times[place], to: times[place + 1] ?? REPORT.length, low, high, hasNaN: isNaN(nan), isMerged };
    });
    UNPACKED.set(track, cells);
  }
  return cells;
}

/** @type {(cells: Cell[], time: number) => number} The place of the last cell that begins by `time`. */
function placeAt(cells, time) {
  let [low, high] = [0, cells.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (cells[middle].from <= time) low = middle;
    else high = middle;
  }
  return low;
}

/** @type {(track: number, time: number) => Cell} */
function cellAt(track, time) {
  const cells = cellsOf(track);
  return cells[placeAt(cells, time)];
}

/**
 * The cells in view, or within `margin` of it. Those that share a pixel become one with their extremes.
 * @type {(track: number, scale: Scale, margin?: number) => Cell[]}
 */
function visibleCells(track, scale, margin = 0) {
  const cells = cellsOf(track);
  /** @type {Cell[]} */
  const visible = [];
  const last = placeAt(cells, scale.view.to + margin);
  for (let place = placeAt(cells, scale.view.from - margin - 1); place <= last; place++) {
    const [cell, open] = [cells[place], visible.at(-1)];
    if (open && open.to - open.from < scale.perPixel && cell.to - cell.from < 2 * scale.perPixel) {
      open.to = cell.to;
      if (cell.low < open.low || isNaN(open.low)) open.low = cell.low;
      if (cell.high > open.high || isNaN(open.high)) open.high = cell.high;
      open.hasNaN ||= cell.hasNaN;
    } else {
      visible.push({ ...cell });
    }
  }
  return visible;
}

/** @type {(track: number, scale: Scale) => boolean} Whether the view is closer than the page has rows for. */
function isCoarse(track, scale) {
  const cells = cellsOf(track);
  const inView = cells.slice(placeAt(cells, scale.view.from), placeAt(cells, scale.view.to) + 1);
  return inView.some((cell) => cell.isMerged && cell.to - cell.from > 4 * scale.perPixel);
}

/** @type {(cell: Cell, show: (value: number) => string) => string} */
function showCell({ low, high, hasNaN }, show) {
  if (isNaN(low)) return "NaN";
  return (low === high ? show(low) : `${show(low)} … ${show(high)}`) + (hasNaN ? ", NaN" : "");
}
