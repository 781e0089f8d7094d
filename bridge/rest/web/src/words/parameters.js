// Parameters, their values and their changes, in words.
import { titleOf } from './names.js';
import { displayValue } from './numbers.js';

/** What the bridge gives in place of a password. */
export const MASK = '****';

/** A choice is a name of the API, or a number. Any other text is the user's own, and stays as it is.
 * @param {unknown} value @param {Ranged} [parameter] */
export function settingText(value, { unit, choices = [] } = {}) {
  if (value === MASK) return 'Hidden';
  if (value == null) return 'Not known';
  if (value === '') return 'Empty';
  if (typeof value !== 'string' || !choices.includes(value)) return displayValue(value, unit);
  return isNaN(Number(value)) ? titleOf(value) : displayValue(Number(value), unit);
}

/** "800 A → 200 A". @param {Change} change @param {Parameter} [parameter] */
export function changeText({ was, value, unit }, parameter) {
  if (was === value) return value === MASK ? 'Changed (hidden)' : 'Changed';
  const ranged = { ...parameter, unit: unit ?? undefined };
  return `${settingText(was, ranged)} → ${settingText(value, ranged)}`;
}

/** "CT primary (P01.01)". @param {string} code @param {string | null} [name] */
export const parameterTitle = (code, name) => (name ? `${name} (${code})` : code);

/** Why a restore leaves a parameter out. @type {Record<string, string>} */
export const SKIP_REASONS = {
  communication: 'Communication settings',
  masked: 'Passwords, which a backup does not hold',
  out_of_range: 'Values outside the range in the manual',
  no_value: 'No value in the backup',
  unsupported: 'Not in this device',
};

/** @param {string} type How a device without a table stores a parameter. */
export function storageText(type) {
  if (type.startsWith('text')) return `Text, up to ${type.slice(4)} characters`;
  const known = {
    int16: 'Number, range ±32767',
    int32: 'Number, larger range',
    ip: 'IP address',
  };
  return known[/** @type {keyof typeof known} */ (type)] ?? titleOf(type);
}
