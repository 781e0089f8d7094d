import { useMemo } from 'preact/hooks';
import { bridgeNow } from '../../link/bridge.js';
import { ErrorNotice } from '../../parts/page.jsx';
import { isPolled, periodOf, useGroup } from '../../values/groups.js';
import { Chart } from '../chart.jsx';
import { recentPlot, useRows } from '../samples.js';

/** @param {{detail: Detail, names: string[]}} props */
function HowToKeep({ detail, names }) {
  const { group } = detail.points[names[0]];
  const missing = names.filter((name) => !detail.history.includes(name));
  return (
    <p class="muted">
      To keep this history, add <code>{missing.join(', ')}</code> to <code>history.points</code> in
      the config
      {!isPolled(detail, group) && (
        <>
          , and <code>{group}</code> to the device’s <code>poll</code>
        </>
      )}
      {!detail.history.length && (
        <>
          , and remove <code>history: false</code> if it is there
        </>
      )}
      .
    </p>
  );
}

/** Points that history does not keep, from the moment when they were chosen.
 * @param {TabProps & {names: string[]}} props */
export function LiveChart({ names, ...tab }) {
  const { detail } = tab;
  const point = detail.points[names[0]];
  const reading = useGroup(tab, point.group, { follow: true });
  const rows = useRows(detail, names, reading, periodOf(detail, point.group));
  const stale = names.some((name) => reading.isStale(detail.points[name].group));
  const plot = useMemo(() => {
    /** @type {[string, string][]} */
    const lines = names.map((name) => [name, detail.points[name].label]);
    return recentPlot(rows, lines, point, bridgeNow());
  }, [rows]);
  return (
    <section class="panel history-chart">
      <header>
        <h2>Live, since you chose it</h2>
        {stale && <span class="pill warn">Out of date</span>}
      </header>
      <ErrorNotice error={reading.error} />
      <Chart label="Live values" plot={plot} height={300} stale={stale} />
      <HowToKeep detail={detail} names={names} />
    </section>
  );
}
