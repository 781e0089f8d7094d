import { titleOf } from './names.js';

const PREFIXED_UNITS = ['W', 'var', 'VA'];

/** Never "-0.00". @param {number} value @param {number} decimals */
export const fixed = (value, decimals) =>
  (Number(value.toFixed(decimals)) || 0).toLocaleString(undefined, {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });

/** A measure has about four digits, as on a panel; a counter keeps them all.
 * @param {number} value @param {Pick<Point, 'unit' | 'decimals' | 'counter'>} point
 * @returns {[text: string, unit: string]} */
export function displayNumber(value, { unit = '', decimals = 0, counter }) {
  const size = Math.abs(value);
  if (unit === 's' && size >= 7200) return [fixed(value / 3600, 1), 'h'];
  if (PREFIXED_UNITS.includes(unit) && size >= 1000) {
    const [prefix, scaled] = size >= 1e6 ? ['M', value / 1e6] : ['k', value / 1e3];
    return [fixed(scaled, Math.abs(scaled) >= 100 ? 1 : 2), prefix + unit];
  }
  const wholeDigits = Math.trunc(size).toString().length;
  const room = counter ? 20 : Math.max(0, 4 - wholeDigits);
  return [fixed(value, Math.min(decimals, room)), unit];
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

/** @param {Ranged} ranged */
export function displayRange({ min, max, unit, choices = [] }) {
  const numbers = min == null || max == null ? [] : [`${min} to ${max} ${unit ?? ''}`.trim()];
  return [...choices, ...numbers].join(', ');
}
