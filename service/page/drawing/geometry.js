// Points are [x, y].

export const distance = (a, b) => Math.hypot(b[0] - a[0], b[1] - a[1]);
export const between = (a, b, share) => [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share];
export const moved = (point, [x, y], times = 1) => [point[0] + x * times, point[1] + y * times];
export const middleOf = (points) => points.reduce((sum, point) => moved(sum, point, 1 / points.length), [0, 0]);
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const isPoint = (value) => Array.isArray(value) && value.length === 2 && value.every(Number.isFinite);
export const isPolygon = (value) => Array.isArray(value) && value.every(isPoint);

/** The unit vector at an angle. */
export function direction(degrees) {
  const angle = (degrees * Math.PI) / 180;
  return [Math.cos(angle), Math.sin(angle)];
}

/** The same in pixels, which have y down. */
export const screenDirection = (degrees) => direction(-degrees);

/** How far `point` is from `origin` along a unit vector. */
export function along(origin, unit, point) {
  return (point[0] - origin[0]) * unit[0] + (point[1] - origin[1]) * unit[1];
}

export function distanceToSegment(point, from, to) {
  const share = along(from, moved(to, from, -1), point) / (distance(from, to) ** 2 || 1);
  return distance(between(from, to, clamp(share, 0, 1)), point);
}

/** The direction from one point to another, in degrees. */
export function bearing(from, to) {
  return (Math.atan2(to[1] - from[1], to[0] - from[0]) * 180) / Math.PI;
}

/** The same angle, from −180° to 180°. */
export const wrapped = (degrees) => degrees - 360 * Math.round(degrees / 360);

/** Where a point of a body goes if the body's `origin` moves to `place`, and the body turns by `degrees`. */
export function carried(point, origin, place, degrees) {
  const [[x, y], [cosine, sine]] = [moved(point, origin, -1), direction(degrees)];
  return moved(place, [x * cosine - y * sine, x * sine + y * cosine]);
}

export function isInside([x, y], polygon) {
  const crossings = polygon.filter(([x1, y1], index) => {
    const [x2, y2] = polygon.at(index - 1);
    return y1 > y !== y2 > y && x < x1 + ((y - y1) / (y2 - y1)) * (x2 - x1);
  });
  return crossings.length % 2 === 1;
}

/** The item whose pixel is nearest, if that is within reach. */
export function nearest(items, pixelOf, pixel, reach = 12) {
  const gaps = items.map((item) => distance(pixelOf(item), pixel));
  const least = Math.min(...gaps);
  return least <= reach ? items[gaps.indexOf(least)] : undefined;
}

/** The lowest and the highest corner. */
export function bounds(points) {
  const corner = (pick) => points.reduce((best, [x, y]) => [pick(best[0], x), pick(best[1], y)]);
  return [corner(Math.min), corner(Math.max)];
}

/** The corners of the convex hull, in order. */
export function hull(points) {
  if (points.length < 4) return points;
  const sorted = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  const turnsLeft = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
  return [sorted, sorted.toReversed()].flatMap((side) => {
    const kept = [];
    for (const point of side) {
      while (kept.length > 1 && !turnsLeft(kept.at(-2), kept.at(-1), point)) kept.pop();
      kept.push(point);
    }
    return kept.slice(0, -1);
  });
}

/** Round values from `low` to `high`, at least `least` apart. Their step is one of `factors` times a power of ten. */
export function ticks(low, high, least, factors = [1, 2, 5]) {
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [...factors, 10].find((factor) => factor * power >= least);
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

/** `count` points at equal distances along a polyline, with both its ends. */
export function resampled(points, count) {
  const reach = [0];
  for (let i = 1; i < points.length; i++) reach.push(reach[i - 1] + distance(points[i - 1], points[i]));
  let piece = 1;
  return Array.from({ length: count }, (_, index) => {
    const wanted = (reach.at(-1) * index) / (count - 1);
    while (piece < points.length - 1 && reach[piece] < wanted) piece++;
    const share = (wanted - reach[piece - 1]) / (reach[piece] - reach[piece - 1] || 1);
    return between(points[piece - 1], points[piece], share);
  });
}

/** The `d` of an SVG path. */
export function outline(points, closed = false) {
  const steps = points.map(([x, y], index) => `${index ? "L" : "M"}${x.toFixed(2)} ${y.toFixed(2)}`);
  return steps.join("") + (closed && steps.length ? "Z" : "");
}
