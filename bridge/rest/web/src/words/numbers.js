import { titleOf } from './names.js';

const PREFIXED_UNITS = ['W', 'var', 'VA'];

/** Never "-0.00". @param {number} value @param {number} decimals */
export const fixed = (value, decimals) =>
  (Number(value.toFixed(decimals)) || 0).toLocaleString(undefined, {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });

/** The unit that suits numbers up to a size, and how many of the point's unit it holds.
 * @param {number} size @param {string} [unit] @returns {[unit: string, divisor: number]} */
export function unitFor(size, unit = '') {
  if (unit === 's' && size >= 7200) return ['h', 3600];
  if (!PREFIXED_UNITS.includes(unit) || size < 1000) return [unit, 1];
  return size >= 1e6 ? [`M${unit}`, 1e6] : [`k${unit}`, 1e3];
}

/** A measure has about four digits, as on a panel; a counter keeps them all.
 * @param {number} value @param {Pick<Point, 'unit' | 'decimals' | 'counter'>} point
 * @returns {[text: string, unit: string]} */
export function displayNumber(value, { unit = '', decimals = 0, counter }) {
  const size = Math.abs(value);
  const [larger, divisor] = unitFor(size, unit);
  if (divisor > 1) {
    return [fixed(value / divisor, larger === 'h' || size >= 100 * divisor ? 1 : 2), larger];
  }
  const wholeDigits = Math.trunc(size).toString().length;
  const room = counter ? 20 : Math.max(0, 4 - wholeDigits);
  return [fixed(value, Math.min(decimals, room)), unit];
}

/** Measures that stand side by side get one unit and the same decimals.
 * @param {number[]} values @param {Pick<Point, 'unit' | 'decimals'>} point
 * @returns {[display: (value: number) => string, unit: string]} */
export function displayAlike(values, { unit, decimals = 0 }) {
  const size = Math.max(0, ...values.map(Math.abs));
  const [larger, divisor] = unitFor(size, unit);
  const room = Math.max(0, 4 - Math.trunc(size / divisor).toString().length);
  return [(value) => fixed(value / divisor, divisor > 1 ? room : Math.min(decimals, room)), larger];
}

/** A setting, an argument or a member of a result, with all its digits.
 * @param {unknown} value @param {string | null} [unit] @returns {string} */
export function displayValue(value, unit) {
  if (value == null) return '—';
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (typeof value === 'number') return unit ? `${value} ${unit}` : String(value);
  if (Array.isArray(value)) return value.map((item) => displayValue(item)).join(', ') || 'None';
  if (typeof value !== 'object') return String(value);
  return Object.entries(value)
    .map(([name, member]) => `${titleOf(name)}: ${displayValue(member)}`)
    .join('; ');
}

/** The value of a point, as a panel would show it.
 * @param {Value | undefined} value @param {Point} point @returns {[text: string, unit: string]} */
export function displayReading(value, point) {
  if (typeof value === 'number') return displayNumber(value, point);
  if (typeof value !== 'string') return [displayValue(value), ''];
  return [point.type === 'choice' ? titleOf(value) : value, point.unit ?? ''];
}
