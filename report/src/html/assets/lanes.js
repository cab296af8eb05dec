// The rows of a chart. Each draws itself for a scale, and says what it has at a time.

/**
 * @typedef {object} Lane
 * @property {string} caption
 * @property {number} height
 * @property {number[]} tracks
 * @property {(scale: Scale) => SVGElement[]} draw
 * @property {(time: number) => string} read
 * @property {number} [depth]
 */

/** The narrowest that a failure or a spike is drawn, in pixels. */
const THINNEST = 3;

/** @type {(className: string, parts: string[]) => SVGElement} */
const path = (className, parts) => shape("path", { class: className, d: parts.join("") });

/** @type {(y: number, text: string, className?: string) => SVGElement} */
const gutterLabel = (y, text, className = "") => shape("text", { class: `gutter ${className}`, x: GUTTER - 6, y }, text);

/**
 * A rectangle. All turn the same way, so that overlapping ones do not cancel.
 * @type {(scale: Scale, span: Span, y0: number, y1: number, thinnest?: number) => string}
 */
function box(scale, { from, to }, y0, y1, thinnest = 0) {
  if (to < scale.view.from || from > scale.view.to) return "";
  const width = Math.max(thinnest, scale.x(to) - scale.x(from));
  const left = Math.max(GUTTER, Math.min(scale.right - width, (scale.x(from) + scale.x(to) - width) / 2));
  return `M${left} ${Math.min(y0, y1)}h${width}V${Math.max(y0, y1)}h${-width}z`;
}

/**
 * The violations, at full height. The certain ones stand out by `overhang` pixels.
 * @type {(track: number, scale: Scale, height: number, overhang?: number) => SVGElement[]}
 */
function violationMarks(track, scale, height, overhang = 0) {
  const cells = visibleCells(track, scale);
  /** @type {(value: number, more: number) => string[]} */
  const boxes = (value, more) =>
    cells.filter((cell) => cell.low === value).map((cell) => box(scale, cell, -more, height + more, THINNEST));
  return [path("uncertain", boxes(UNCERTAIN, 0)), path("fails", boxes(FAILS, overhang))];
}

/** @type {(subformula: Subformula) => Lane} */
function bandLane({ text, depth, track }) {
  const height = 18;
  /** @type {(value: number) => string} */
  const name = (value) => ["fails", "uncertain", "holds"][2 * value];
  /** @type {Lane["draw"]} */
  const draw = (scale) => {
    const cells = visibleCells(track, scale);
    return [HOLDS, UNCERTAIN, FAILS].map((value) => {
      // Holding is a thin bar, so that shape tells the three apart.
      const [inset, thinnest] = value === HOLDS ? [6, 0] : [1, THINNEST];
      const boxes = cells.map((cell) => {
        if (cell.low !== value && cell.high !== value) return "";
        // Where several values share a pixel, the best is above and the worst below.
        const top = cell.high === value ? inset : height / 2;
        return box(scale, cell, top, cell.low === value ? height - inset : height / 2, thinnest);
      });
      return path(name(value), boxes);
    });
  };
  return { caption: text, depth, height, tracks: [track], draw, read: (time) => showCell(cellAt(track, time), name) };
}

/** Maps the values in view to pixels. */
class Levels {
  /** @param {Cell[]} cells @param {number} height */
  constructor(cells, height) {
    const values = cells.flatMap((cell) => [cell.low, cell.high]).filter(isFinite);
    this.low = values.reduce((a, b) => Math.min(a, b), values[0] ?? 0);
    this.high = values.reduce((a, b) => Math.max(a, b), this.low);
    this.height = height;
  }

  /** An infinity is drawn on the edge. @param {number} value @returns {number} */
  y(value) {
    if (!isFinite(value)) return value > 0 ? 0 : this.height;
    // Halved, since the difference of two floats can overflow.
    const share = this.high === this.low ? 0.5 : (value / 2 - this.low / 2) / (this.high / 2 - this.low / 2);
    return Math.round(10 * (this.height - 7 - share * (this.height - 14))) / 10;
  }

  /** The extremes, but for one that would be written over `taken`. @param {number} taken @returns {SVGElement[]} */
  labels(taken = NaN) {
    const digits = [4, 5, 6, 7, 8].find((count) => showNumber(this.low, count) !== showNumber(this.high, count));
    const extremes = [...new Set([this.low, this.high])];
    const free = extremes.filter((value) => !isFinite(taken) || Math.abs(this.y(value) - this.y(taken)) > 11);
    return free.map((value) => gutterLabel(this.y(value), showNumber(value, digits ?? 6)));
  }
}

/** @type {(className: string, cells: Cell[], scale: Scale, levels: Levels) => SVGElement[]} */
function curve(className, cells, scale, levels) {
  const inView = cells.filter((cell) => cell.to >= scale.view.from && cell.from <= scale.view.to);
  /** @type {(edge: "low" | "high") => string[]} */
  const line = (edge) => inView.map((cell, place) => {
    if (isNaN(cell[edge])) return "";
    const arrive = place && !isNaN(inView[place - 1][edge]) ? "V" : `M${scale.x(cell.from)} `;
    return `${arrive}${levels.y(cell[edge])}H${scale.x(cell.to)}`;
  });
  const ranges = inView.filter((cell) => cell.low < cell.high);
  const gaps = inView.filter((cell) => cell.hasNaN);
  return [
    path("not-a-number", gaps.map((cell) => box(scale, cell, 0, levels.height, THINNEST))),
    path("range", ranges.map((cell) => box(scale, cell, levels.y(cell.low), levels.y(cell.high)))),
    path(className, ranges.length ? [...line("low"), ...line("high")] : line("low")),
  ];
}

/** @type {(signal: Signal) => Lane} */
function signalLane({ name, track, isFlag, variants, error, clock }) {
  const height = isFlag ? 34 : 56;
  /** @type {(value: number) => string} */
  const show = (value) => (isFlag ? String(value === 1) : variants[value] ?? showNumber(value, 15));
  /** @type {Lane["draw"]} */
  const draw = (scale) => {
    const cells = visibleCells(track, scale, error);
    const levels = new Levels(isFlag ? [{ ...cells[0], low: 0, high: 1 }] : cells, height);
    const regions = cells.slice(1).map((cell, place) => {
      const values = [cell.low, cell.high, cells[place].low, cells[place].high].filter((value) => !isNaN(value));
      const region = { from: cell.from - error, to: cell.from + error };
      return values.length ? box(scale, region, levels.y(Math.min(...values)), levels.y(Math.max(...values))) : "";
    });
    const named = [...new Set([levels.low, levels.high])].map((value) => gutterLabel(levels.y(value), show(value)));
    const labels = isFlag || variants.length ? named : levels.labels();
    return [path("skew", regions), ...curve("logged", cells, scale, levels), ...labels];
  };
  const caption = clock ? `${name} (${clock})` : name;
  return { caption, height, tracks: [track], draw, read: (time) => showCell(cellAt(track, time), show) };
}

/**
 * Marks one extreme of a curve, with its value: on the side where the `logged` one is nearer to `level`.
 * @type {(kind: "logged" | "retimed", cells: Cell[], logged: Cell[], level: number, scale: Scale, levels: Levels) => SVGElement[]}
 */
function closestApproach(kind, cells, logged, level, scale, levels) {
  const { low, high } = new Levels(logged, 0);
  const isLow = low === high ? low > level : Math.abs(low - level) < Math.abs(high - level);
  const value = new Levels(cells, 0)[isLow ? "low" : "high"];
  const cell = cells.find((cell) => cell.low === value || cell.high === value);
  if (!cell || !isFinite(level)) return [];
  const [x, y] = [(scale.x(cell.from) + scale.x(cell.to)) / 2, levels.y(value)];
  const digits = [4, 6, 9, 12].find((count) => showNumber(value, count) !== showNumber(level, count));
  // The two labels are at different heights, towards the middle of the plot.
  const above = (y > levels.height / 2 ? -1 : 1) * levels.height * (kind === "logged" ? 0.22 : 0.38);
  const place = { x: Math.min(scale.right - 60, Math.max(GUTTER + 60, x)), y: y + above };
  return [
    path("pointer", [`M${x} ${y}v${above - 7 * Math.sign(above)}`]),
    shape("circle", { class: `${kind}-row`, cx: x, cy: y, r: 3 }),
    shape("text", { class: `extreme ${kind}-row`, ...place }, `${showNumber(value, digits ?? 6)} ${kind}`),
  ];
}

/** @type {(comparison: Comparison) => number[]} The track of the retimed quantity, if the race changes that. */
function retimedTracks({ quantity, retimed }) {
  /** @type {(cell: Cell) => boolean} */
  const differs = ({ from, to, low }) => !isNaN(low) && [from, to - 1].some((time) => low !== cellAt(quantity, time).low);
  return retimed !== null && cellsOf(retimed).some(differs) ? [retimed] : [];
}

/** @type {(comparison: Comparison, height: number) => Lane} */
function comparisonLane(comparison, height) {
  const tracks = [comparison.quantity, comparison.threshold, ...retimedTracks(comparison)];
  /** @type {Lane["draw"]} */
  const draw = (scale) => {
    const [logged, limit, moved = []] = tracks.map((track) => visibleCells(track, scale));
    const levels = new Levels([...logged, ...limit, ...moved], height);
    const level = limit.length === 1 && limit[0].low === limit[0].high ? limit[0].low : NaN;
    return [
      ...curve("threshold", limit, scale, levels),
      ...curve("retimed", moved, scale, levels).slice(-1),
      ...curve("logged", logged, scale, levels),
      ...closestApproach("logged", logged, logged, level, scale, levels),
      ...closestApproach("retimed", moved, logged, level, scale, levels),
      ...levels.labels(level),
      ...(isNaN(level) ? [] : [gutterLabel(levels.y(level), showNumber(level, 7), "limit")]),
    ];
  };
  /** @type {Lane["read"]} */
  const read = (time) => {
    const [logged, limit, moved] = tracks.map((track) => showCell(cellAt(track, time), (value) => showNumber(value, 7)));
    return `${logged}${moved && moved !== "NaN" && moved !== logged ? ` (retimed ${moved})` : ""} against ${limit}`;
  };
  return { caption: comparison.text, height, tracks, draw, read };
}

/** @type {(track: number) => Lane} */
function robustnessLane(track) {
  const height = 96;
  /** @type {Lane["draw"]} */
  const draw = (scale) => {
    const cells = visibleCells(track, scale);
    const zero = [{ ...scale.view, low: 0, high: 0, hasNaN: false, isMerged: false }];
    const levels = new Levels([...cells, ...zero], height);
    const labels = [...levels.labels(0), gutterLabel(levels.y(0), "0", "limit")];
    return [...curve("threshold", zero, scale, levels), ...curve("logged", cells, scale, levels), ...labels];
  };
  /** @type {Lane["read"]} */
  const read = (time) => showCell(cellAt(track, time), (value) => showNumber(value, 7));
  return { caption: "by how much it holds at each instant", height, tracks: [track], draw, read };
}
