import { useMemo } from 'preact/hooks';
import { withQuery } from '../../link/api.js';
import { useFetch } from '../../link/use_fetch.js';
import { CsvDownloads } from '../../parts/download.jsx';
import { Pending } from '../../parts/page.jsx';
import { DAY, MINUTE } from '../../words/calendar.js';
import { timeZone } from '../../words/times.js';
import { Bars } from './bars.jsx';
import { dated, within } from './figures.js';
import { isoDay, periodBefore, today } from './period.js';
import { EnergyTable } from './table.jsx';
import { Totals } from './totals.jsx';

/** @typedef {import('./period.js').Period} Period */

/** @param {import('./period.js').Days} days @param {Record<string, string | boolean>} more */
const reportPath = ({ from, to }, more) =>
  withQuery('energy', { from: isoDay(from), to: isoDay(to - DAY), ...more });

/** The rows of a period and of the one before.
 * @param {Device} device @param {Period} period @param {string | null} step Null fetches nothing. */
function useRows({ id, status }, period, step) {
  const days = { from: periodBefore(period).from, to: period.to };
  const every = period.to > today() ? (period.range === 'year' ? 10 : 1) * MINUTE : undefined;
  /** @type {Fetched<{rows: EnergyRow[]}>} */
  const fetched = useFetch(step && reportPath(days, { devices: id, step }), {
    every,
    version: status,
  });
  return {
    ...fetched,
    data: useMemo(() => fetched.data && dated(fetched.data.rows), [fetched.data]),
  };
}

/** @param {{device: Device, period: Period}} props */
function Downloads({ device, period }) {
  const query = { step: period.range === 'year' ? 'month' : 'day', units: true };
  const files = [
    { title: device.name, name: device.id, devices: device.id },
    { title: 'All devices, each in rows of its own', name: 'all', devices: '' },
  ];
  return (
    <section class="panel">
      <h2>Download {period.title}</h2>
      {files.map(({ title, name, devices }) => (
        <div class="toolbar energy-files" role="group" aria-label={title}>
          <p class="muted">{title}</p>
          <CsvDownloads
            path={reportPath(period, { ...query, devices })}
            name={`${name}-energy-${period.key}`}
          />
        </div>
      ))}
    </section>
  );
}

/** @param {{device: Device, period: Period}} props */
export function Report({ device, period }) {
  const yearly = period.range === 'year';
  // Only the days tell whether two years can be compared.
  const daily = useRows(device, period, 'day');
  const monthly = useRows(device, period, yearly ? 'month' : null);
  const bars = yearly ? monthly : daily;
  if (!daily.data || !bars.data) return <Pending fetched={daily.data ? bars : daily} />;
  const rows = within(bars.data, period);
  const stale = daily.stale || bars.stale;
  if (!rows.length) {
    return (
      <p class="panel empty">
        Busbar has no readings of {device.name} in {period.title}.{' '}
        {period.to > today()
          ? 'The report begins when the device answers.'
          : 'Choose a later time.'}
      </p>
    );
  }
  return (
    <>
      <section class={`panel ${stale ? 'stale' : ''}`}>
        <header>
          <h2>
            <a href={`#/devices/${device.id}/history`}>{device.name}</a>, {period.title}
          </h2>
          {stale && <span class="pill warn">Out of date</span>}
        </header>
        <Pending fetched={daily.error ? daily : bars} />
        <Totals daily={daily.data} period={period} />
        <Bars rows={bars.data} period={period} stale={stale} />
      </section>
      <section class={`panel ${stale ? 'stale' : ''}`}>
        <h2>{yearly ? 'Each month' : 'Each day'}</h2>
        <EnergyTable rows={rows} period={period} />
        <p class="muted">Days and times are in the zone {timeZone()}.</p>
      </section>
      <Downloads device={device} period={period} />
    </>
  );
}
