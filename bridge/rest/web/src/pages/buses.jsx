import { useState } from 'preact/hooks';
import { sentence } from '../format.js';
import { useFetch } from '../hooks.js';

const REFRESH_MS = 2000;
const MOST_BUSES = 24;

/**
 * @param {Learned} learned
 * @returns {string[]} One sentence for each finding.
 */
function findings({ gateway_timeout_ms: timeout, connection_closes: closes, echo, devices }) {
  const sentences = [
    timeout != null && `The gateway waits ${timeout} ms for a device that does not answer.`,
    closes && `The other end closes the connection ${closes.replaceAll('_', ' ')}.`,
    echo && 'The adapter receives its own requests.',
    ...devices.flatMap(({ device, max_registers: most, missing_points: missing }) => [
      most != null && `${device} is read ${most} registers at a time.`,
      missing.length > 0 &&
        `${device} does not answer ${missing.length > 3 ? `${missing.length} points` : missing.join(', ')}.`,
    ]),
  ];
  return sentences.flatMap((text) => (text ? [text] : []));
}

/** @param {{bus: Bus, chosen: boolean}} props */
function BusCard({ bus, chosen }) {
  const errors = Object.entries(bus.errors).filter(([, count]) => count > 0);
  const figures = [
    ['Load', `${Math.round(bus.load * 100)}%`],
    ['Requests', bus.requests.toLocaleString()],
    ['Mean reply', bus.mean_latency_ms == null ? '—' : `${bus.mean_latency_ms.toFixed(1)} ms`],
    ...(errors.length ? errors : [/** @type {const} */ (['errors', 0])]).map(([kind, count]) => [
      sentence(kind),
      count.toLocaleString(),
    ]),
  ];
  return (
    <a class="panel card" href={`#/buses/${bus.id}`} aria-current={chosen}>
      <header>
        <div>
          <h2>{bus.id}</h2>
          <p class="muted">{bus.url}</p>
        </div>
        <span class={`pill ${bus.connected ? 'good' : 'warn'}`}>
          {bus.connected ? 'Connected' : 'Not connected'}
        </span>
      </header>
      {bus.problem && <p class="notice warn">{bus.problem}</p>}
      {bus.overloaded && (
        <p class="notice warn">
          Overloaded: the polls ask for more than the bus can carry, so they run less often.
        </p>
      )}
      {findings(bus.learned).map((text) => (
        <p class="muted">{text}</p>
      ))}
      <progress value={bus.load} aria-label="Load" />
      <dl class="headlines">
        {figures.map(([name, figure]) => (
          <div>
            <dt>{name}</dt>
            <dd>{figure}</dd>
          </div>
        ))}
      </dl>
    </a>
  );
}

/** @param {{bus: string}} props */
function Trace({ bus }) {
  const [held, setHeld] = useState(/** @type {Frame[] | null} */ (null));
  const { data } = useFetch(`buses/${bus}/trace`, { every: held ? 0 : REFRESH_MS });
  /** @type {Frame[]} */
  const frames = held ?? data?.frames ?? [];
  return (
    <>
      <div class="toolbar">
        <h2>Last frames on {bus}</h2>
        <button class="end" onClick={() => setHeld(held ? null : frames)}>
          {held ? 'Resume' : 'Pause'}
        </button>
      </div>
      <div class="panel scroll">
        <table class="trace">
          <thead>
            <tr>
              <th>Time (UTC)</th>
              <th>Unit id</th>
              <th>Meaning</th>
              <th>Bytes</th>
            </tr>
          </thead>
          <tbody>
            {[...frames].reverse().map((frame) => (
              <tr class={frame.error ? 'bad' : ''}>
                <td>{frame.time.slice(11, -1)}</td>
                <td>
                  {frame.direction === 'sent' ? '→' : '←'} {frame.unit}
                </td>
                <td>{[frame.error, frame.meaning].filter(Boolean).join(': ')}</td>
                <td>
                  <code title={frame.hex}>{frame.hex}</code>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}

/** @param {{id?: string}} props */
export function Buses({ id }) {
  const { data, error } = useFetch('buses', { every: REFRESH_MS });
  /** @type {Bus[]} */
  const buses = data?.buses ?? [];
  const chosen = buses.find((bus) => bus.id === id) ?? buses[0];
  const shown = buses.filter((bus, index) => index < MOST_BUSES || bus === chosen);
  return (
    <>
      <h1>Buses</h1>
      {error && <p class="notice bad">{error}</p>}
      <div class="cards buses">
        {shown.map((bus) => (
          <BusCard key={bus.id} bus={bus} chosen={bus === chosen} />
        ))}
      </div>
      {shown.length < buses.length && <p class="muted">Each device's page links to its own bus.</p>}
      {chosen && <Trace key={chosen.id} bus={chosen.id} />}
    </>
  );
}
