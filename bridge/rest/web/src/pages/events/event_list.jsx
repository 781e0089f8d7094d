import './events.css';

import { useMemo } from 'preact/hooks';
import { useJob } from '../../commands/use_job.js';
import { bridgeNow, deviceName } from '../../link/bridge.js';
import { plant } from '../../link/plant.js';
import { Pending } from '../../parts/page.jsx';
import { choice, choose } from '../../place.js';
import { eventWords } from '../../words/events.js';
import { displayDeviceTime, displayTime, formatTime } from '../../words/times.js';
import { keyOf, useEvents } from './use_events.js';

const STEP = 50;
const LATEST = 5;

/** A removed device has no page. @param {{id: string | null}} props */
export function DeviceLink({ id }) {
  if (id == null) return <a href="#/bridge">Bridge</a>;
  return plant.devices.has(id) ? <a href={`#/devices/${id}`}>{deviceName(id)}</a> : <>{id}</>;
}

/** A log entry has the time at which the device made it. @param {PlantEvent} event */
function timeWords({ type, time, device_time: own }) {
  const shown = displayTime(time);
  if (type !== 'log') return { time, shown };
  if (!own) return { time, shown, note: 'The device gave no time. This is when Busbar read it.' };
  const note = `The time is by the device's clock. Busbar read the entry at ${shown}.`;
  return { time: own, shown: displayDeviceTime(own), note };
}

/** @typedef {{detail?: Detail, endsEarly?: boolean}} Scope `endsEarly`: it has a last date. */

/** @param {Scope & {event: PlantEvent, today: string}} props */
function Row({ event, detail, endsEarly, today }) {
  // A command may have ended after the list's last date.
  const { data: job } = useJob(endsEarly && event.status === 'queued' ? event.job : undefined);
  const latest = job ? { ...event, status: job.status, error: job.error } : event;
  const { tone, text, details = [], href } = eventWords(latest, detail?.points);
  const { time, shown, note } = useMemo(() => timeWords(event), [event.time, today]);
  return (
    <li class={`event ${tone}`}>
      <time dateTime={time}>{shown}</time>
      {!detail && (
        <span class="event-device">
          <DeviceLink id={event.device} />
        </span>
      )}
      <div>
        <p class="event-text">{href ? <a href={href}>{text}</a> : text}</p>
        {[...details, note].map((line) => line && <p class="muted">{line}</p>)}
      </div>
    </li>
  );
}

/** @param {Scope & {rows: PlantEvent[]}} props */
function Rows({ rows, ...scope }) {
  const today = formatTime(bridgeNow(), { dateStyle: 'short' });
  return rows.length ? (
    <ol class="rows">
      {rows.map((event) => (
        <Row key={keyOf(event)} event={event} today={today} {...scope} />
      ))}
    </ol>
  ) : null;
}

/** @param {{filter: import('./use_events.js').EventFilter, detail?: Detail, none: string}} props */
export function EventList({ filter, detail, none }) {
  const count = Math.max(parseInt(choice('rows')) || 0, STEP);
  const { rows, hasOlder, loadingOlder, fetched } = useEvents(filter, count);
  const more = hasOlder && !loadingOlder;
  return (
    <>
      <Rows rows={rows} detail={detail} endsEarly={!!filter.to} />
      <Pending fetched={fetched} />
      {fetched.data && !rows.length && <p class="muted">{none}</p>}
      {rows.length > 0 && (hasOlder || count > STEP) && (
        <button aria-disabled={!more} onClick={() => more && choose({ rows: count + STEP })}>
          {hasOlder ? 'Show older events' : 'There are no older events'}
        </button>
      )}
    </>
  );
}

export function LatestEvents() {
  const { rows, fetched } = useEvents({}, LATEST);
  return (
    <section class="panel">
      <header>
        <h2>Latest events</h2>
        <a href="#/events">All events</a>
      </header>
      <Rows rows={rows} />
      <Pending fetched={fetched} />
      {fetched.data && !rows.length && <p class="muted">Nothing has happened yet.</p>}
    </section>
  );
}
