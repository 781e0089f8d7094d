import { shortened } from '../../parts/choices.jsx';
import { setTitle } from '../../parts/page.jsx';
import { errorWords, learnedSentences } from '../../words/buses.js';
import { fixed } from '../../words/numbers.js';
import { BusDevices, BusHead, errorCount, loadText, silentFirst } from './bus_parts.jsx';
import { ScanPanel } from './scan.jsx';
import { Trace } from './trace.jsx';

const MOST_DEVICES = 10;

/** @param {{bus: Bus, stale: boolean}} props */
function Traffic({ bus, stale }) {
  const errors = Object.entries(bus.errors)
    .filter(([, count]) => count > 0)
    .sort(([, left], [, right]) => right - left);
  const learned = learnedSentences(bus.learned);
  const figures = [
    ['Load', loadText(bus)],
    ['Mean reply time', bus.mean_latency_ms == null ? '—' : `${fixed(bus.mean_latency_ms, 1)} ms`],
    ['Requests', bus.requests.toLocaleString()],
    ['Errors', errorCount(bus).toLocaleString()],
  ];
  return (
    <section class={`panel ${stale ? 'stale' : ''}`}>
      <h2>Load and errors</h2>
      <dl class="headlines">
        {figures.map(([name, figure]) => (
          <div>
            <dt>{name}</dt>
            <dd>
              <span class="number">{figure}</span>
            </dd>
          </div>
        ))}
      </dl>
      <p class="muted">
        The load is the share of the time in which the bus is busy. The counts begin when Busbar
        starts the bus.
      </p>
      {errors.length > 0 && (
        <ul class="rows bus-rows">
          {errors.map(([kind, count]) => (
            <li key={kind}>
              <b>{errorWords(kind)[0]}</b>
              <span class="number">{count.toLocaleString()}</span>
              <p class="muted">{errorWords(kind)[1]}</p>
            </li>
          ))}
        </ul>
      )}
      {learned.length > 0 && <h3>What Busbar has learned</h3>}
      {learned.map((text) => (
        <p>{text}</p>
      ))}
    </section>
  );
}

/** @param {{view: import('./bus_parts.jsx').BusView}} props */
export function BusPage({ view }) {
  const { bus, devices, stale } = view;
  setTitle(`Bus ${bus.id}`);
  const [shown, toggle] = shortened(silentFirst(devices), MOST_DEVICES, 'devices');
  return (
    <>
      <section class="panel">
        <BusHead view={view}>
          <h1>Bus {bus.id}</h1>
        </BusHead>
        {devices.length ? (
          <BusDevices bus={bus} devices={shown} />
        ) : (
          <p>The config has no device on this bus yet. Scan the bus to find its devices.</p>
        )}
        {toggle}
      </section>
      <div class="halves">
        <ScanPanel bus={bus.id} />
        <Traffic bus={bus} stale={stale} />
      </div>
      <Trace bus={bus.id} devices={devices} />
    </>
  );
}
