// Draws a build's layers as a diagram: a row for each layer, and a column for each pin. A dot is a hole.

import { svg } from "../common/dom.js";
import { inWords } from "../common/format.js";
import { tintsOf } from "../drawing/linkage.js";

const MOST_ORDERED = 20;
const [WIDTH, LEFT, ROW, BAR, FOOT] = [290, 44, 30, 12, 74];

export function drawStack(build) {
  const pins = inCompactOrder(build);
  const top = Math.max(build.layers, ...build.plates.map(({ layer }) => layer));
  const pitch = (WIDTH - LEFT) / pins.length;
  const x = (name) => LEFT + pitch * (pins.findIndex((pin) => pin.name === name) + 0.5);
  const y = (layer) => ROW * (top - layer + 0.5);
  const tints = Object.fromEntries(tintsOf(build));

  /** Parts of one layer may span the same columns, so each has a lane of its own in the row. */
  const bars = [...Map.groupBy(piecesOf(build), ({ layer }) => layer).values()].map((pieces) => {
    const spans = pieces.map((piece) => {
      const columns = columnsOf(piece, pins).map((column) => x(pins[column].name));
      return {
        piece,
        columns,
        from: Math.min(...columns, WIDTH) - pitch / 3,
        to: Math.max(...columns, LEFT) + pitch / 3,
      };
    });
    const overlap = spans.some((one, index) =>
      spans.slice(0, index).some((other) => one.from < other.to && other.from < one.to),
    );
    const height = overlap ? (ROW - 8) / spans.length : BAR;
    return spans.map(({ piece, columns, from, to }, lane) => {
      const kind = piece.side ? "frame" : piece.joint ? "sliding" : tints[piece.link];
      const upper = y(piece.layer) + (overlap ? (lane - spans.length / 2) * height : -BAR / 2);
      const name = piece.side ? `${piece.side} plate` : piece.joint ? `block on ${piece.joint}` : piece.link;
      const bar = { class: `piece ${kind}`, x: from, y: upper, width: to - from, height: height - 1, rx: 3 };
      const holes = columns.map((cx) => svg("circle", { class: "hole", cx, cy: upper + (height - 1) / 2, r: 3.2 }));
      return to > from && [svg("rect", bar, svg("title", {}, inWords(name))), holes];
    });
  });

  const layerName = (layer) => (layer === 0 ? "Back" : layer > build.layers ? "Front" : String(layer));
  const pin = ({ name, layers: [first, last], spacers }) => [
    spacers.map((layer) =>
      svg("rect", { class: "spacer", x: x(name) - 5, y: y(layer) - BAR / 2, width: 10, height: BAR - 1 }),
    ),
    svg("path", { class: "shaft", d: `M${x(name)} ${y(first) + 10}V${y(last) - 10}` }),
    svg(
      "text",
      { class: "tick", "text-anchor": "end", transform: `translate(${x(name) + 4} ${y(0) + 20}) rotate(-55)` },
      inWords(name),
    ),
  ];
  const places = build.parts.map(({ link, layer }) => `${inWords(link)} in ${layer}`);
  const label = `The layers from the back: ${places.join(", ")}`;
  return svg(
    "svg",
    { class: "symbol", viewBox: `0 0 ${WIDTH} ${y(0) + FOOT}`, role: "img", "aria-label": label },
    Array.from({ length: top + 1 }, (_, layer) =>
      svg("text", { class: "tick", x: LEFT - 10, y: y(layer) + 3, "text-anchor": "end" }, layerName(layer)),
    ),
    bars,
    pins.map(pin),
  );
}

function piecesOf({ plates, parts, blocks }) {
  return [...plates, ...parts, ...blocks];
}

function columnsOf({ holes, slots }, pins) {
  return [...pins.keys()].filter((column) => pins[column].name in holes || pins[column].name in slots);
}

/** Moves one pin at a time for as long as that shortens the links' bars, so that few pass pins that are not theirs. */
function inCompactOrder(build) {
  const spanIn = (pins) => (part) => columnsOf(part, pins).at(-1) - columnsOf(part, pins)[0] || 0;
  const costOf = (pins) => build.parts.map(spanIn(pins)).reduce((sum, span) => sum + span * span, 0);
  const movesOf = (pins) =>
    pins.flatMap((pin, from) => pins.map((_, to) => pins.toSpliced(from, 1).toSpliced(to, 0, pin)));
  let order = build.pins.toSorted((one, other) => one.at[0] - other.at[0]);
  while (order.length <= MOST_ORDERED) {
    const cost = costOf(order);
    const better = movesOf(order).find((moved) => costOf(moved) < cost);
    if (!better) break;
    order = better;
  }
  return order;
}
