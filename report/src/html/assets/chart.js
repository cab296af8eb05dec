// Lanes on one time axis, and the ways to move along it.

/** @typedef {{lane: Lane, row: HTMLElement, plot: SVGElement, value: HTMLElement}} Row */

class Chart {
  /** @param {number} violations The track of the violations. */
  constructor(violations) {
    this.violations = violations;
    /** @type {Span} */
    this.view = { from: 0, to: REPORT.length };
    /** @type {Row[]} */
    this.rows = [];
    this.range = element("output", "view");
    this.coarse = element("span", "coarse", "Rows are merged here: each block spans their extremes.");
    this.overview = shape("svg", { class: "overview", height: 14, role: "img", "aria-label": "The whole trace" });
    this.axis = shape("svg", { class: "axis", height: 22 });
    this.cursor = element("div", "cursor");
    this.clock = element("span", "");
    this.cursor.append(this.clock);
    this.root = element("div", "lanes", element("div", "ruler", this.axis), this.cursor);
    this.root.tabIndex = 0;
    this.root.ariaLabel = "Chart. The arrow keys move along it, + and - zoom, and 0 shows the whole trace.";
    this.listen();
    new ResizeObserver(() => this.draw()).observe(this.root);
  }

  /** @returns {Scale} */
  get scale() {
    return new Scale(this.view, this.root.clientWidth);
  }

  /** @param {Lane} lane @returns {HTMLElement} The lane's row, to be put below `root`. */
  add(lane) {
    const plot = shape("svg", { height: lane.height, role: "img", "aria-label": lane.caption });
    const [name, value] = [element("code", "", lane.caption), element("output", "")];
    name.title = lane.caption;
    name.style.paddingLeft = `${Math.min(lane.depth ?? 0, 12)}em`;
    const row = element("div", "lane", element("div", "caption", name, value), plot);
    this.rows.push({ lane, row, plot, value });
    return row;
  }

  /** @returns {Row[]} */
  get unfolded() {
    return this.rows.filter(({ row }) => !row.closest("details:not([open])"));
  }

  /** Shows a stretch, moved to lie within the trace. @param {Span} span */
  show({ from, to }) {
    // Far from the start, a float no longer tells nanoseconds apart.
    const length = Math.min(REPORT.length, Math.max(to - from, 10, REPORT.length * 1e-13));
    const left = Math.max(0, Math.min(REPORT.length - length, (from + to - length) / 2));
    this.view = { from: left, to: left + length };
    this.draw();
  }

  /** @param {number} factor @param {number} pivot The time that stays in place. */
  zoom(factor, pivot = (this.view.from + this.view.to) / 2) {
    this.show({ from: pivot - (pivot - this.view.from) * factor, to: pivot + (this.view.to - pivot) * factor });
  }

  /** @param {number} share Of the view's length. */
  pan(share) {
    const by = (this.view.to - this.view.from) * share;
    this.show({ from: this.view.from + by, to: this.view.to + by });
  }

  draw() {
    const { scale, view, unfolded } = this;
    const [from, to] = [view.from, view.to].map((time) => showTime(time, 10 * scale.perPixel, true));
    this.range.textContent = `${from} to ${to}${REPORT.axis === "seconds" ? " s" : ""}`;
    const room = 40 + 8 * showTime(view.to, 50 * scale.perPixel, false).length;
    const { times, step } = ticks(view, (scale.right - GUTTER) / room);
    const labelled = times.filter((time) => {
      const halfWidth = 3.4 * showTime(time, step, false).length;
      return scale.x(time) - halfWidth > GUTTER - 5 && scale.x(time) + halfWidth < scale.right + 12;
    });
    this.axis.replaceChildren(
      gutterLabel(11, REPORT.axis === "seconds" ? "time (s)" : "time"),
      path("pointer", times.map((time) => `M${scale.x(time)} 18v4`)),
      ...labelled.map((time) => shape("text", { x: scale.x(time), y: 11 }, showTime(time, step, false))),
    );
    for (const { lane, plot } of unfolded) {
      const behind = shape("g", { class: "behind" });
      behind.append(...violationMarks(this.violations, scale, lane.height));
      const [ground, grid] = [box(scale, view, 0, lane.height), times.map((time) => `M${scale.x(time)} 0v${lane.height}`)];
      plot.replaceChildren(path("ground", [ground]), behind, path("grid", grid), ...lane.draw(scale));
    }
    this.coarse.hidden = !unfolded.some(({ lane }) => lane.tracks.some((track) => isCoarse(track, scale)));

    const whole = new Scale({ from: 0, to: REPORT.length }, scale.right);
    const [first, last] = [0, REPORT.length].map((time) => showTime(time, whole.perPixel, false));
    this.overview.replaceChildren(
      gutterLabel(7, "whole trace"),
      path("ground", [box(whole, whole.view, 0, 14)]),
      shape("text", { class: "first", x: GUTTER + 5, y: 7 }, first),
      shape("text", { class: "last", x: scale.right - 5, y: 7 }, last),
      ...violationMarks(this.violations, whole, 14, 6),
      path("frame", [box(whole, view, -3, 17, 11)]),
    );
  }

  /** Puts the cursor over the pixels between `x` and `anchor`. @param {number} x @param {number} anchor */
  point(x, anchor = x) {
    const { scale } = this;
    const time = scale.time(x);
    const [left, right] = [x, anchor].map((end) => scale.x(scale.time(end))).sort((a, b) => a - b);
    Object.assign(this.cursor.style, { left: `${left}px`, width: `${right - left}px` });
    this.cursor.classList.toggle("flipped", left > scale.right / 2);
    this.clock.textContent = showTime(time, scale.perPixel, true);
    for (const { lane, value } of this.unfolded) value.textContent = lane.read(time);
  }

  listen() {
    /** @type {(event: MouseEvent) => number} */
    const xOf = (event) => event.clientX - this.root.getBoundingClientRect().left;
    /** @type {number | undefined} */
    let anchor;
    this.root.addEventListener("pointerdown", (event) => {
      if (event.button === 0 && event.target instanceof SVGElement) anchor = xOf(event);
    });
    this.root.addEventListener("pointermove", (event) => this.point(xOf(event), anchor));
    window.addEventListener("pointercancel", () => (anchor = undefined));
    window.addEventListener("pointerup", (event) => {
      if (anchor !== undefined && Math.abs(xOf(event) - anchor) > 4) {
        const [from, to] = [anchor, xOf(event)].map((x) => this.scale.time(x)).sort((a, b) => a - b);
        this.show({ from, to });
        this.point(xOf(event));
      }
      anchor = undefined;
    });
    this.root.addEventListener("dblclick", (event) => event.target instanceof SVGElement && this.zoom(4));
    // The plain wheel is left to scroll the page.
    this.root.addEventListener("wheel", (event) => {
      const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
      if (event.ctrlKey || event.metaKey) this.zoom(Math.exp(event.deltaY / 200), this.scale.time(xOf(event)));
      else if (sideways) this.pan((event.deltaX || event.deltaY) / this.scale.right);
      else return;
      event.preventDefault();
      this.point(xOf(event));
    }, { passive: false });
    this.root.addEventListener("keydown", (event) => {
      const move = this.moves.find(({ keys }) => keys.includes(event.key));
      if (!move || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      move.act();
    });
    /** @type {(event: PointerEvent) => void} */
    const centre = (event) => {
      const time = new Scale({ from: 0, to: REPORT.length }, this.scale.right).time(xOf(event));
      if (event.buttons === 1) this.pan((time - this.view.from) / (this.view.to - this.view.from) - 0.5);
    };
    this.overview.addEventListener("pointerdown", centre);
    this.overview.addEventListener("pointermove", centre);
  }

  /** @returns {{label: string, title: string, keys: string[], act: () => void}[]} */
  get moves() {
    return [
      { label: "←", title: "Earlier", keys: ["ArrowLeft"], act: () => this.pan(-0.25) },
      { label: "→", title: "Later", keys: ["ArrowRight"], act: () => this.pan(0.25) },
      { label: "+", title: "Zoom in", keys: ["+", "="], act: () => this.zoom(0.5) },
      { label: "−", title: "Zoom out", keys: ["-"], act: () => this.zoom(2) },
      { label: "All", title: "Whole trace", keys: ["0"], act: () => this.show({ from: 0, to: REPORT.length }) },
    ];
  }
}
