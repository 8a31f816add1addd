// Reads the numbers that people type. Each function throws an error that says what is wrong.

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const THOUSANDS = /^[-+]?[1-9]\d{0,2},\d{3}$/;

/** With a decimal point or a decimal comma. */
export function parseNumber(text) {
  const written = text.trim().replace("−", "-");
  const plain = written.replace(",", ".");
  if (THOUSANDS.test(written))
    throw new Error(`“${written}” could be ${plain} or ${written.replace(",", "")}. Type one`);
  if (NUMBER.test(plain) && Number.isFinite(Number(plain))) return Number(plain);
  throw new Error(`“${text.slice(0, 30)}” is not a number`);
}

/** `undefined` for a blank. */
export function parseOptional(text) {
  return text.trim() ? parseNumber(text) : undefined;
}
