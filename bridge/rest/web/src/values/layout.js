// Sorts a group's points into tables and charts by the patterns of their names, so that the
// dashboard knows no model.

const FIRST_PHASE = /^(.+)_l1(_l2)?((?:_[a-z].*)?)$/;
const NUMBERED = /^(.+)_(\d+)$/;
const CONDUCTOR = /_(l\d_l\d|l\d|n)$/;
const SHORTEST_SPECTRUM = 12;
const FEWEST_LAMPS = 3;

/** @typedef {{label: string, phases: string[], overall?: string}} PhaseRow */
/** @typedef {{stem: string, label: string, members: Map<number, string>}} Numbered */
/** @typedef {{label: string, conductors: Numbered[]}} Spectrum */

/** @param {Points} points @param {string} group @returns {Points} */
export const pointsIn = (points, group) =>
  Object.fromEntries(Object.entries(points).filter(([, point]) => point.group === group));

/** The measures that have three phases. Counters are too long to stand side by side.
 * @param {Points} points @returns {PhaseRow[]} */
export function phaseRows(points) {
  return Object.entries(points).flatMap(([name, { label, type, unit, group, counter }]) => {
    const [, base, betweenLines, suffix] = FIRST_PHASE.exec(name) ?? [];
    if (!base || type !== 'number' || counter || /h$/.test(unit ?? '')) return [];
    /** @param {string[]} parts */
    const alike = (...parts) =>
      parts
        .map((part) => base + part + suffix)
        .filter((each) => points[each]?.type === type)
        .filter((each) => points[each].unit === unit && points[each].group === group);
    const phases = betweenLines ? alike('_l1_l2', '_l2_l3', '_l3_l1') : alike('_l1', '_l2', '_l3');
    if (phases.length < 3) return [];
    const [overall] = betweenLines ? alike('_ll') : alike('_ln', '', '_total');
    return [{ label: label.replace(/ L1(\W?L2)?/, betweenLines ? ' L-L' : ''), phases, overall }];
  });
}

/** Points that differ only in their number.
 * @param {Points} points @param {(point: Point) => boolean} fits @param {number} least */
function numbered(points, fits, least) {
  /** @type {Map<string, Numbered>} */
  const found = new Map();
  for (const [name, point] of Object.entries(points)) {
    const [, stem, number] = NUMBERED.exec(name) ?? [];
    // A point with a label or a note of its own needs a row that shows them.
    if (!stem || !fits(point) || point.note || !point.label.endsWith(` ${number}`)) continue;
    const label = point.label.replace(/,? (order )?\d+$/, '');
    if (!found.has(stem)) found.set(stem, { stem, label, members: new Map() });
    found.get(stem)?.members.set(Number(number), name);
  }
  return [...found.values()].filter(({ members }) => members.size >= least);
}

/** The harmonics of each quantity, with all its conductors. @param {Points} points */
function spectraOf(points) {
  /** @type {Map<string, Spectrum>} */
  const spectra = new Map();
  /** @param {Point} point */
  const isShare = ({ type, unit }) => type === 'number' && unit === '%';
  for (const each of numbered(points, isShare, SHORTEST_SPECTRUM)) {
    if (!/harmonic/.test(each.stem)) continue;
    const conductor = CONDUCTOR.exec(each.stem)?.[1].toUpperCase().replace('_', '-');
    const label = each.label.replace(/ L\d\W?L\d$/, ' L-L').replace(/ (L\d|N)$/, '');
    if (!spectra.has(label)) spectra.set(label, { label, conductors: [] });
    spectra.get(label)?.conductors.push({ ...each, label: conductor ?? label });
  }
  return [...spectra.values()];
}

/** Keeps the points of a genset's mains together, and those of its generator. @param {string} name */
const sideOf = (name) => ['mains', 'generator'].indexOf(name.split('_')[0]);

/** @param {Points} points */
export function arrange(points) {
  const rows = phaseRows(points).sort((a, b) => sideOf(a.phases[0]) - sideOf(b.phases[0]));
  const spectra = spectraOf(points);
  const lamps = numbered(points, ({ type }) => type === 'boolean', FEWEST_LAMPS);
  const steps = Object.keys(points).filter((name) => /^step_\d+_state$/.test(name));
  const series = [...spectra.flatMap(({ conductors }) => conductors), ...lamps];
  const placed = new Set([
    // The head of the page names the alarms.
    'alarm',
    'alarms',
    ...steps,
    ...rows.flatMap(({ phases, overall }) => [...phases, overall]),
    ...series.flatMap(({ members }) => [...members.values()]),
  ]);
  const rest = Object.keys(points).filter((name) => !placed.has(name));
  return { rows, spectra, lamps, steps, rest };
}
