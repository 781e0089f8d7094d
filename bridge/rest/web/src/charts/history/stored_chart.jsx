import { useMemo, useRef } from 'preact/hooks';
import { withQuery } from '../../link/api.js';
import { useFetch } from '../../link/use_fetch.js';
import { CsvDownloads } from '../../parts/download.jsx';
import { Pending } from '../../parts/page.jsx';
import { periodOf } from '../../values/groups.js';
import { displayMoment, MINUTE } from '../../words/calendar.js';
import { timeZone } from '../../words/times.js';
import { Chart } from '../chart.jsx';
import { chosenPeriod, PeriodChoice, zoomTo } from './period.jsx';
import { storedPlot } from './stored_plot.js';

/** @type {Record<string, string>} */
const INTERVALS = { '1m': 'minute', '15m': 'quarter of an hour', '1h': 'hour', '1d': 'day' };

/** @param {number} time */
const iso = (time) => new Date(time).toISOString();

/** The bridge chooses the finest step that it has for a period.
 * @param {string} path @param {import('./period.jsx').Period} period */
function useHistory(path, { from, to, following }) {
  // A period that follows the present keeps its request for a while. With this much more, a day
  // still comes in minutes.
  const slack = Math.round((to - from) / 25);
  const query = following
    ? { from: iso(Math.floor(from / slack) * slack) }
    : { from: iso(from), to: iso(to) };
  const every = following ? Math.min(Math.max((to - from) / 360, 10_000), 10 * MINUTE) : undefined;
  /** @type {Fetched<PointHistory>} */
  const fetched = useFetch(`${path}&${new URLSearchParams(Object.entries(query))}`, { every });
  // The last answer stays, greyed, until the next arrives. So the chart keeps its place and focus.
  const last = useRef({ path, data: fetched.data });
  if (fetched.data || last.current.path !== path) last.current = { path, data: fetched.data };
  return { ...fetched, data: last.current.data, arrived: !!fetched.data };
}

/** @param {{detail: Detail, names: string[]}} props */
export function StoredChart({ detail, names }) {
  const period = chosenPeriod();
  const { from, to } = period;
  const path = withQuery(`devices/${detail.id}/history`, { points: names.join() });
  const fetched = useHistory(path, period);
  const { data, stale, arrived } = fetched;
  const plot = useMemo(() => {
    const lines = names.map((name) => {
      const point = detail.points[name];
      return { name, point, period: periodOf(detail, point.group) };
    });
    return data && storedPlot(data, lines, [from, to]);
  }, [data, detail, from, to]);
  const cursor = useRef(/** @type {number | null} */ (null));
  const interval = INTERVALS[data?.step ?? ''];
  const shown = new URLSearchParams({ from: iso(from), to: iso(to), step: data?.step ?? '' });
  return (
    <section class="panel history-chart">
      <PeriodChoice period={period} cursor={cursor} />
      <header>
        <h2 class="history-span">
          {displayMoment(from)} to {period.following ? 'now' : displayMoment(to)}
        </h2>
        {plot && stale && <span class="pill warn">{arrived ? 'Out of date' : 'Loading…'}</span>}
      </header>
      <Pending fetched={fetched} />
      {arrived && plot?.positions.length === 0 && (
        <p class="notice idle">
          There are no readings in this time. Choose another or a longer time.
        </p>
      )}
      {plot && (
        <>
          <Chart
            label="History"
            plot={plot}
            height={300}
            stale={stale}
            onZoom={zoomTo}
            onPick={(time) => (cursor.current = time)}
          />
          <p class="muted">
            {plot.series[0].band
              ? `The line is the mean of each ${interval}, and the band runs from its minimum to its maximum.`
              : `The line is the last reading of each ${interval}.`}{' '}
            Times are in the zone {timeZone()}.
          </p>
          <div class="toolbar">
            <CsvDownloads path={`${path}&${shown}&units=true`} name={`${detail.id}-history`} />
          </div>
        </>
      )}
    </section>
  );
}
