// Targets and obstacles as text that can be typed or pasted.

import { parseNumber, parseOptional } from "../common/numbers.js";

/** What each task's targets have, in the order of a table without a heading. The first two are the target's place. */
const COLUMNS = {
  path: ["x", "y", "crank", "tolerance", "weight"],
  motion: ["x", "y", "orientation", "crank", "tolerance", "weight"],
  line: ["x", "y"],
  function: ["crank", "output", "tolerance", "weight"],
  stroke: ["x", "y"],
};
/** What else a heading may say. It means the first of these that the task has. */
const SYNONYMS = {
  angle: ["orientation", "output", "crank"],
  theta: ["orientation", "crank"],
  phi: ["orientation", "output", "crank"],
  input: ["crank"],
  travel: ["output"],
  x: ["crank"],
  y: ["output"],
  tol: ["tolerance"],
};

export function writeTable(targets, task) {
  const [first, second, ...further] = COLUMNS[task];
  const used = further.filter((name) => targets.some((target) => target[name] !== undefined));
  const rows = targets.map((target) => [...target.at, ...used.map((name) => target[name] ?? "")]);
  return [...(used.length ? [[first, second, ...used]] : []), ...rows].map((row) => row.join(", ")).join("\n");
}

export function readTable(text, task) {
  const [first, second] = COLUMNS[task];
  let heading = null;
  return readLines(text, (cells, isFirst) => {
    if (isFirst && /^["']?\p{L}/u.test(cells[0])) {
      heading = cells.map((cell) => columnNamed(cell, task));
      return [];
    }
    const names = heading ?? COLUMNS[task];
    if (cells.length > names.length) throw new Error(`there are more numbers than the columns ${names.join(", ")}`);
    const {
      [first]: x,
      [second]: y,
      ...rest
    } = Object.fromEntries(cells.map((cell, index) => [names[index], parseOptional(cell)]));
    if (x === undefined || y === undefined) throw new Error(`give two numbers, ${first} and ${second}`);
    return [{ at: [x, y], ...rest }];
  });
}

export function writePolygons(polygons) {
  const cornersOf = (polygon) => [polygon].flat().map((corner) => [corner].flat().join(", "));
  return [polygons ?? []]
    .flat()
    .map((polygon) => cornersOf(polygon).join("\n"))
    .join("\n\n");
}

/** An empty line ends a polygon. */
export function readPolygons(text) {
  const cornerOf = (cells) => {
    if (cells.length !== 2) throw new Error("give two numbers, x and y");
    return [cells.map(parseNumber)];
  };
  return text
    .trim()
    .split(/\n\s*\n/)
    .map((block) => readLines(block, cornerOf));
}

/** `read` is given a line's cells and whether it is the first, and returns a list. An error gains the line's number. */
function readLines(text, read) {
  const lines = text.split("\n");
  const first = lines.findIndex((line) => line.trim());
  return lines.flatMap((line, index) => {
    if (!line.trim()) return [];
    const separator = [/\t/, /;/, /,/].find((pattern) => pattern.test(line));
    try {
      return read(
        (separator ? line.split(separator) : line.trim().split(/\s+/)).map((cell) => cell.trim()),
        index === first,
      );
    } catch (error) {
      throw new Error(`Line ${index + 1}: ${error.message}`);
    }
  });
}

/** Only a heading's first word counts, so `x (mm)` and `crank_angle_deg` are understood. */
function columnNamed(cell, task) {
  const [word] = cell.toLowerCase().match(/\p{L}+/u) ?? [""];
  const meanings = [word, ...(Object.hasOwn(SYNONYMS, word) ? SYNONYMS[word] : [])];
  const name = meanings.find((meaning) => COLUMNS[task].includes(meaning));
  if (!name)
    throw new Error(`this kind of job has no column “${cell.slice(0, 30)}”. It has ${COLUMNS[task].join(", ")}`);
  return name;
}
