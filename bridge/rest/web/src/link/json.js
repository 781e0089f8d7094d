/** Keeps a 64-bit counter's digits as text, where the browser lets it.
 * @param {string} text */
export function parseJson(text) {
  /** @type {(key: string, value: unknown, context?: {source?: string}) => unknown} */
  const keepDigits = (_key, value, context) =>
    typeof value === 'number' &&
    context?.source &&
    Math.abs(value) > 1e12 &&
    String(value) !== context.source
      ? context.source
      : value;
  return JSON.parse(text, keepDigits);
}
