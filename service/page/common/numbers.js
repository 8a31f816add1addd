// Reads the numbers that people type. Each function throws an error that says what is wrong.

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export function parseNumber(text) {
  const plain = text.trim().replace("−", "-");
  if (NUMBER.test(plain) && Number.isFinite(Number(plain))) return Number(plain);
  throw new Error(`“${text.slice(0, 30)}” is not a number${text.includes(",") ? ". Use a decimal point" : ""}`);
}

/** `undefined` for a blank. */
export function parseOptional(text) {
  return text.trim() ? parseNumber(text) : undefined;
}
