// Put at the end of a report, to use the page as a reader would.

const all = (selector, place = 0) => [...document.querySelectorAll(`#property-${place} ${selector}`)];
const texts = (selector, place) => all(selector, place).map((found) => found.textContent);
const view = (place) => texts(".view", place)[0];
const press = (title, place) => all(`button[title="${title}"]`, place)[0].click();
const lane = (caption, place) => all(".lane", place).findLast((row) => row.querySelector("code").textContent === caption);

/** Sends an event to the plots, at a share of their width. */
function send(kind, share, more = {}, place = 0) {
  const { left, width } = all(".lane path.ground", place)[0].getBoundingClientRect();
  const Kind = kind === "wheel" ? WheelEvent : PointerEvent;
  all(".lane svg", place)[0].dispatchEvent(new Kind(kind, { bubbles: true, clientX: left + share * width, ...more }));
}

/** What a lane says under the pointer. */
function valueAt(caption, share, place) {
  send("pointermove", share, {}, place);
  return lane(caption, place).querySelector("output").textContent;
}

/** Leaves what `steps` returns, or throws, where the test finds it. */
function report(steps) {
  let result;
  try {
    result = steps();
  } catch (error) {
    result = error.stack;
  }
  document.documentElement.textContent = `RESULT${encodeURIComponent(JSON.stringify(result))}RESULT`;
}
