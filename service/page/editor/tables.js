// Targets and obstacles as text that can be typed or pasted.

import { parseNumber, parseOptional } from "../common/numbers.js";

/** What each task's targets have, in the order of a table without a heading. The first two are the target's place. */
const COLUMNS = {
  path: ["x", "y", "crank", "tolerance", "weight", "length"],
  motion: ["x", "y", "orientation", "crank", "tolerance", "weight", "length"],
  line: ["x", "y"],
  function: ["crank", "output", "tolerance", "weight"],
  untimed: ["order", "output", "tolerance", "weight", "length"],
  stroke: ["x", "y"],
};
/** What else a heading may say. It means the first of these that the task has, and no other heading is. */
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
    if (isFirst && hasHeading(cells[0])) {
      const words = cells.map((cell) => cell.toLowerCase());
      heading = words.map((word) => columnNamed(word, words, task));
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

export function hasHeading(text) {
  return /^\s*["']?\p{L}/u.test(text);
}

/** Whether the service must read a pasted table, as it would a file. Only the page knows what bare columns mean. */
export function isForTheService(text, task) {
  if (!hasHeading(text)) return task === "path";
  const [heading] = text.trim().split("\n");
  return !heading.split(/[\s,;]+/).some((word) => ["length", "order"].includes(word));
}

/** A heading that says more, such as a unit, is for the service to read. */
function columnNamed(word, words, task) {
  const synonyms = (Object.hasOwn(SYNONYMS, word) ? SYNONYMS[word] : []).filter((name) => !words.includes(name));
  const name = [word, ...synonyms].find((meaning) => COLUMNS[task].includes(meaning));
  if (!name) throw new Error(`there is no column “${word.slice(0, 30)}”. There are ${COLUMNS[task].join(", ")}`);
  return name;
}
