// What the page is given, and how its times and values are written. The scripts share one scope.
// A time is a number of nanoseconds since the start of the trace.

/**
 * @typedef {{from: number, to: number}} Span
 * @typedef {Span & {certain: boolean, text: string}} Violation
 * @typedef {{name: string, track: number, isFlag: boolean, variants: string[], error: number, clock: ?string}} Signal
 * @typedef {{text: string, depth: number, track: number}} Subformula
 * @typedef {{text: string, quantity: number, threshold: number, retimed: ?number}} Comparison
 * @typedef {{at: number, text: string}} Moment
 * @typedef {{agent: string, change: string, logged: Moment, retimed: Moment}} Move
 * @typedef {{violations: number, subformulas: number, signals: number, moves: number}} LeftOut
 * @typedef {object} Property
 * @property {boolean} asLogged
 * @property {Violation[]} violations
 * @property {number} violationTrack
 * @property {Move[]} race In the order that turns the logged outcome around.
 * @property {?string} raceClocks What the clocks would have had to do for that.
 * @property {?number} robustness Its track, if margins were asked for.
 * @property {Comparison[]} comparisons
 * @property {Subformula[]} subformulas
 * @property {Signal[]} signals
 * @property {LeftOut} leftOut
 * @property {number} reach The longest bound in the formula.
 * @typedef {{tick: number, steps: number[], values: (number | string | (number | string)[])[]}} PackedTrack
 * @typedef {object} PageData
 * @property {"seconds" | "clock" | "local" | "utc"} axis
 * @property {string} start Nanoseconds on the logs' axis, which a float could not hold.
 * @property {number} length
 * @property {number} skew Or the largest error of a clock.
 * @property {boolean} clocks Whether each agent has its own.
 * @property {{json: string, witnesses: string}} names What the front end calls those outputs.
 * @property {Property[]} properties
 * @property {PackedTrack[]} tracks
 */

/** @type {PageData} */
const REPORT = JSON.parse(document.getElementById("data")?.textContent ?? "");
const START = BigInt(REPORT.start);
const SECOND = 1e9;
const DAY = 86400 * SECOND;

/** @type {(a: bigint, b: bigint) => bigint} The remainder that is never negative. */
const modulo = (a, b) => ((a % b) + b) % b;

/** @type {(nanos: bigint, digits: number) => string} */
const decimals = (nanos, digits) => (digits ? "." + String(nanos).padStart(9, "0").slice(0, digits) : "");

/**
 * A time as the logs have it, with enough decimals to tell apart times `resolution` apart.
 * @type {(time: number, resolution: number, withDate: boolean) => string}
 */
function showTime(time, resolution, withDate) {
  const digits = Math.min(9, Math.max(0, Math.ceil(9 - Math.log10(resolution) - 1e-9)));
  const last = 10n ** BigInt(9 - digits);
  const halfUp = START + BigInt(Math.round(time)) + last / 2n;
  const nanos = halfUp - modulo(halfUp, last);
  const second = BigInt(SECOND);
  if (REPORT.axis === "seconds") {
    const size = nanos < 0n ? -nanos : nanos;
    return `${nanos < 0n ? "-" : ""}${size / second}${decimals(size % second, digits)}`;
  }
  const fraction = modulo(nanos, second);
  const [date, clock] = new Date(Number((nanos - fraction) / 1000000n)).toISOString().split("T");
  const text = clock.slice(0, 8) + decimals(fraction, digits);
  if (REPORT.axis === "clock") {
    const days = (nanos - modulo(nanos, BigInt(DAY))) / BigInt(DAY);
    return days ? `${text}${days > 0n ? "+" : ""}${days}d` : text;
  }
  if (withDate) return `${date}T${text}${REPORT.axis === "utc" ? "Z" : ""}`;
  return resolution >= DAY ? date : text;
}

/** @type {(view: Span, most: number) => {times: number[], step: number}} Round times within a view. */
function ticks(view, most) {
  const least = Math.max(1, (view.to - view.from) / most);
  const onClock = REPORT.axis !== "seconds" && least > 10 * SECOND;
  const unit = onClock && least > DAY ? DAY : 1;
  const power = unit * 10 ** Math.floor(Math.log10(least / unit));
  const clockSteps = [15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400];
  const steps = onClock && unit === 1 ? clockSteps.map((s) => s * SECOND) : [1, 2, 5, 10].map((n) => n * power);
  const step = Math.round(steps.find((size) => size >= least) ?? least);
  const from = Math.ceil(view.from);
  const first = from + Number(modulo(-(START + BigInt(from)), BigInt(step)));
  const count = Math.max(0, Math.floor((view.to - first) / step) + 1);
  return { times: Array.from({ length: count }, (_, place) => first + place * step), step };
}

/** @type {(value: number, digits?: number) => string} */
const showNumber = (value, digits = 10) => String(Number(value.toPrecision(digits))).replace("Infinity", "∞");

/** @type {(nanos: number) => string} */
function showLength(nanos) {
  const place = Math.min(3, Math.max(0, Math.floor(Math.log10(nanos) / 3)));
  return `${showNumber(nanos / 1000 ** place, 4)} ${["ns", "µs", "ms", "s"][place]}`;
}

/**
 * An element. Strings among its children become text, so that no name is ever read as markup.
 * @type {(tag: string, className: string, ...children: (Node | string)[]) => HTMLElement}
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** @type {(tag: string, attributes: Record<string, string | number>, text?: string) => SVGElement} */
function shape(tag, attributes, text = "") {
  const made = /** @type {SVGElement} */ (document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.textContent = text;
  return made;
}

/** @type {(label: string, title: string, act: () => void) => HTMLElement} */
function button(label, title, act) {
  const made = element("button", "", label);
  made.title = title;
  made.addEventListener("click", act);
  return made;
}
