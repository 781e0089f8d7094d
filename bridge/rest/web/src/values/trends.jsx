// Small plots of the last hour: the bridge's minutes, and then what the page has seen itself.
import { useMemo } from 'preact/hooks';
import { Chart } from '../charts/chart.jsx';
import { recentPlot, useRows } from '../charts/samples.js';
import { bridgeNow } from '../link/bridge.js';
import { useFetch } from '../link/use_fetch.js';
import { MINUTE } from '../words/calendar.js';
import { isPolled, periodOf, plotAddress } from './groups.js';
import { phaseRows } from './layout.js';

const MOST_PLOTS = 4;

/** @typedef {{title: string, lines: [name: string, label: string][]}} Subject */

/** The headlines, or else the first other measures. A voltage or a current shows its phases.
 * @param {Detail} detail @returns {Subject[]} */
function subjectsOf(detail) {
  const { points } = detail;
  const rows = phaseRows(points).filter(({ phases }) =>
    phases.every((name) => points[name].prominence && /^[VA]$/.test(points[name].unit ?? '')),
  );
  const measures = Object.keys(points).filter((name) => {
    const { type, counter, group } = points[name];
    return type === 'number' && !counter && isPolled(detail, group);
  });
  const [names = []] = ['headline', 'featured', undefined]
    .map((rank) => measures.filter((name) => points[name].prominence === rank))
    .filter((each) => each.length);
  /** @type {Map<string, Subject['lines']>} */
  const subjects = new Map();
  /** @param {string} name */
  const rank = (name) => (points[name].unit === 'W' ? 0 : points[name].unit === 'Hz' ? 2 : 1);
  for (const name of names.sort((left, right) => rank(left) - rank(right))) {
    const row = rows.find(({ phases, overall }) => [...phases, overall].includes(name));
    /** @param {string} phase */
    const labelOf = (phase) => /L\d(-L\d)?/.exec(points[phase].label)?.[0] ?? points[phase].label;
    const { label } = row ?? points[name];
    subjects.set(label, row?.phases.map((phase) => [phase, labelOf(phase)]) ?? [[name, label]]);
  }
  return [...subjects].slice(0, MOST_PLOTS).map(([title, lines]) => ({ title, lines }));
}

/** The last entry of a trend is the present, which the page has too.
 * @param {Trend | undefined} trend @param {string[]} names */
function storedRows(trend, names) {
  if (!trend || !names.every((name) => name in trend.values)) return [];
  return trend.times.slice(0, -1).map((time, at) => ({
    time: Date.parse(time),
    values: Object.fromEntries(names.map((name) => [name, trend.values[name][at]])),
  }));
}

/** @param {TabProps & {subject: Subject, trend?: Trend}} props */
function SmallPlot({ detail, polled, subject: { title, lines }, trend }) {
  const names = lines.map(([name]) => name);
  const point = detail.points[names[0]];
  const period = periodOf(detail, point.group);
  const seen = useRows(detail, names, polled, period);
  const stale = polled.isStale(point.group);
  const plot = useMemo(() => {
    const stored = storedRows(trend, names);
    const end = stored.at(-1)?.time ?? 0;
    const later = seen.filter(({ time }) => time > end);
    // A trend from an earlier visit ends long before the present.
    const gap =
      end && later[0]?.time - end > 2 * MINUTE + period ? [{ time: end + 1, values: {} }] : [];
    return recentPlot([...stored, ...gap, ...later], lines, point, bridgeNow());
  }, [trend, seen, lines]);
  return (
    <section class="panel">
      <header>
        <h2>{title}</h2>
        <a href={plotAddress(detail.id, names)} aria-label={`History of ${title}`}>
          History
        </a>
      </header>
      <Chart label={title} plot={plot} height={150} stale={stale} />
    </section>
  );
}

/** @param {TabProps} props */
export function Trends({ detail, polled }) {
  const subjects = useMemo(() => subjectsOf(detail), [detail]);
  const { data } = useFetch(`devices/${detail.id}/trend`, { every: MINUTE, version: detail });
  return (
    <div class="live-plots">
      {subjects.map((subject) => (
        <SmallPlot key={subject.title} {...{ detail, polled, subject }} trend={data} />
      ))}
    </div>
  );
}
