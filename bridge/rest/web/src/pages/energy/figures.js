// Sums of one device's rows. What is not known stays null, and is never a zero.
import { DAY, wallDay } from '../../words/calendar.js';
import { fixed } from '../../words/numbers.js';

/** @typedef {EnergyRow & {day: number}} Row `day` is its first day, as a wall time. */
/** @typedef {{member: 'active_energy_import' | 'active_energy_export', label: string, colour: string}} Direction */
/** @typedef {import('./period.js').Days} Days */

/** @type {Direction[]} */
const DIRECTIONS = [
  { member: 'active_energy_import', label: 'Import', colour: '--series-1' },
  { member: 'active_energy_export', label: 'Export', colour: '--series-2' },
];

/** @param {EnergyRow[]} rows @returns {Row[]} */
export const dated = (rows) => rows.map((row) => ({ ...row, day: wallDay(Date.parse(row.from)) }));

/** @param {Row[]} rows @param {Days} days */
export const within = (rows, { from, to }) => rows.filter(({ day }) => day >= from && day < to);

/** @param {Row[]} rows @param {Direction} direction */
export function total(rows, { member }) {
  const known = rows.filter((row) => row[member] != null);
  return known.length ? known.reduce((sum, row) => sum + Number(row[member]), 0) : null;
}

/** Those that the device counts. @param {Row[]} rows */
export function directionsOf(rows) {
  const counted = DIRECTIONS.filter((direction) => total(rows, direction) !== null);
  return counted.length ? counted : DIRECTIONS;
}

/** The one with more energy, which is compared with the period before. @param {Row[]} rows */
export const mainDirection = (rows) =>
  directionsOf(rows).reduce((main, other) =>
    (total(rows, other) ?? 0) > (total(rows, main) ?? 0) ? other : main,
  );

/** @param {Row[]} rows @returns {Row | undefined} */
export const peakOf = (rows) =>
  rows
    .filter((row) => row.peak_power != null)
    .sort((left, right) => Number(right.peak_power) - Number(left.peak_power))[0];

/** Whether each of the days has a figure.
 * @param {Row[]} daily @param {Days} days @param {Direction} direction */
export const covers = (daily, days, { member }) =>
  within(daily, days).filter((row) => row[member] != null).length === (days.to - days.from) / DAY;

/** @param {number} largest In kWh. */
export const decimalsFor = (largest) => (largest >= 10_000 ? 0 : largest >= 100 ? 1 : 2);

/** @param {number | null} energy */
export const displayEnergy = (energy) =>
  energy === null ? 'Not known' : `${fixed(energy, energy && decimalsFor(energy))} kWh`;
