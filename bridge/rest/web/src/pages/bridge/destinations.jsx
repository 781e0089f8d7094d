import { overview } from '../../link/bridge.js';
import { useFetch } from '../../link/use_fetch.js';
import { Pending } from '../../parts/page.jsx';
import { asSentence } from '../../words/errors.js';
import { plural, titleOf } from '../../words/names.js';

const DESTINATIONS_MS = 3000;

/** @type {Record<string, string>} */
const FORMATS = { busbar: 'MQTT', thingsboard: 'ThingsBoard' };

/** @param {Destination} destination @param {boolean} stale @returns {[Tone, string]} */
function stateOf({ status, problem, format }, stale) {
  if (stale) return ['idle', 'Unknown'];
  if (status !== 'connected') return ['warn', 'Disconnected'];
  if (problem) return ['warn', 'Not delivering'];
  // A webhook keeps no connection, so nothing is known of it between two events.
  return format === 'webhook' ? ['idle', 'No failure'] : ['good', 'Connected'];
}

/** @param {Destination} destination */
function backlogText({ outbox_events: events, spooled_states: states }) {
  const waiting = [events && plural(events, 'event'), states && plural(states, 'reading')];
  const text = waiting.filter(Boolean).join(' and ');
  return text ? `Waiting on disk to be sent: ${text}.` : 'Nothing waits to be sent.';
}

/** @param {{destination: Destination, stale: boolean}} props */
function Row({ destination, stale }) {
  const { id, format, problem } = destination;
  const [tone, label] = stateOf(destination, stale);
  return (
    <li class="destination">
      <header>
        <h3>
          {id} <small>{FORMATS[format] ?? titleOf(format)}</small>
        </h3>
        <span class={`pill ${tone}`}>{label}</span>
      </header>
      {problem && <p class="notice warn">{asSentence(problem)}</p>}
      {!stale && <p class="muted">{backlogText(destination)}</p>}
    </li>
  );
}

export function Destinations() {
  /** @type {Fetched<{destinations: Destination[]}>} */
  const fetched = useFetch('destinations', { every: DESTINATIONS_MS });
  /** @param {Destination} destination */
  const isWell = ({ status, problem }) => Number(status === 'connected' && !problem);
  const all = [...(fetched.data?.destinations ?? [])].sort((a, b) => isWell(a) - isWell(b));
  return (
    <section class="panel">
      <h2>Destinations</h2>
      <Pending fetched={fetched} />
      {all.length > 0 && (
        <ul class="rows">
          {all.map((each) => (
            <Row key={each.id} destination={each} stale={fetched.stale || overview().stale} />
          ))}
        </ul>
      )}
      {fetched.data && !all.length && (
        <p class="muted">
          Busbar sends its data nowhere. To send it to an MQTT broker or a webhook, add{' '}
          <code>mqtt</code> or <code>destinations</code> to the config.
        </p>
      )}
    </section>
  );
}
