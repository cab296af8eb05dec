// The race behind an inconclusive verdict, in its two orders.

/**
 * @typedef {Move & {mark: string}} MarkedMove
 * @typedef {{key: "logged" | "retimed", title: string, moves: MarkedMove[]}} Order
 */

/** @type {(property: Property) => Order[]} Both orders. A row has the same letter in each. */
function ordersOf({ race, raceClocks, asLogged }) {
  const logged = [...race].sort((a, b) => a.logged.at - b.logged.at);
  /** @type {(move: Move) => MarkedMove} */
  const marked = (move) => ({ ...move, mark: String.fromCharCode(65 + logged.indexOf(move)) });
  return [
    { key: "logged", title: `As logged, the property is ${asLogged}`, moves: logged.map(marked) },
    { key: "retimed", title: `${raceClocks ? `If ${raceClocks}` : "Retimed within the skew"}, it is ${!asLogged}`, moves: race.map(marked) },
  ];
}

/** @type {(order: Order, agents: string[]) => Lane} One line an agent, with a mark for each row. */
function raceLane({ key, title, moves }, agents) {
  const pitch = 22;
  /** @type {(agent: string) => number} */
  const y = (agent) => pitch * (agents.indexOf(agent) + 0.5);
  /** @type {Lane["draw"]} */
  const draw = (scale) => {
    const shown = moves.filter((move) => scale.shows(move[key].at));
    const shifts = shown.map((move) => `M${scale.x(move.logged.at)} ${y(move.agent) - 5}v10m0 -5H${scale.x(move[key].at)}`);
    const marks = shown.flatMap((move) => [
      shape("circle", { class: `row ${key}-row`, cx: scale.x(move[key].at), cy: y(move.agent), r: 8 }),
      shape("text", { class: `letter ${key}-letter`, x: scale.x(move[key].at), y: y(move.agent) }, move.mark),
    ]);
    return [
      path("grid", agents.map((agent) => `M${GUTTER} ${y(agent)}H${scale.right}`)),
      ...agents.map((agent) => gutterLabel(y(agent), agent.length > 11 ? `…${agent.slice(-10)}` : agent)),
      path("shift", shifts),
      ...marks,
    ];
  };
  return { caption: title, height: pitch * agents.length, tracks: [], draw, read: () => "" };
}

/** @type {(order: Order) => HTMLElement} */
function raceList({ key, title, moves }) {
  const items = moves.map((move) => {
    const shift = move[key].at - move.logged.at;
    const moved = shift ? `${showLength(Math.abs(shift))} ${shift > 0 ? "later" : "earlier"}` : "";
    const text = element("span", "", element("code", "", `${move[key].text}  ${move.change}`), element("em", "", moved));
    return element("li", "", element("b", key, move.mark), text);
  });
  return element("div", "", element("h4", "", title), element("ol", "", ...items));
}
