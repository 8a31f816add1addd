// Reaches into nested objects by dotted paths.

export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
export const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

export function valueAt(document, path) {
  return path.split(".").reduce((part, name) => part?.[name], document);
}

/** `undefined` removes the field, and any object that this leaves empty. */
export function putAt(parent, path, value) {
  const [name, ...rest] = path.split(".");
  if (rest.length) {
    if (!isObject(parent[name])) parent[name] = {};
    putAt(parent[name], rest.join("."), value);
    if (!Object.keys(parent[name]).length) delete parent[name];
  } else if (value === undefined) delete parent[name];
  else parent[name] = structuredClone(value);
}

/** The path of everything in a document that is not itself an object. */
export function leavesOf(document, prefix = "") {
  return Object.entries(document).flatMap(([name, value]) => {
    if (value === undefined) return [];
    return isObject(value) ? leavesOf(value, `${prefix}${name}.`) : [prefix + name];
  });
}
