import { useState } from 'preact/hooks';
import { displayTime, sentence } from '../format.js';
import { useFetch } from '../hooks.js';
import { plant } from '../plant.js';

const PAGE = 50;
const MOST = 1000;

/** @param {PlantEvent} event @returns {[tone: string, text: string]} */
function describe(event) {
  /** @param {unknown[]} parts */
  const words = (...parts) => parts.filter(Boolean).join(' ');
  switch (event.type) {
    case 'alarm_raised':
      return ['bad', words(event.alarm, event.name)];
    case 'alarm_cleared':
      return ['good', words(event.alarm, event.name)];
    case 'online':
      return ['good', ''];
    case 'offline':
      return ['warn', words(event.problem)];
    case 'log':
      return ['idle', words(event.code, event.text)];
    case 'command': {
      const args = Object.keys(event.arguments ?? {}).length && JSON.stringify(event.arguments);
      const cause = event.error && `(${event.error.message})`;
      const text = words(event.command, args, `by ${event.caller}:`, event.status, cause);
      return [event.error ? 'warn' : 'idle', text];
    }
    case 'commands_refused':
      return ['warn', `${event.count} more by ${event.caller} (${event.error?.message})`];
    default:
      return ['warn', ''];
  }
}

/** The newest first. With `latest`, only that many.
 * @param {{device?: string, latest?: number}} props */
export function EventList({ device, latest }) {
  const [limit, setLimit] = useState(latest ?? PAGE);
  const { data, error } = useFetch(`events?limit=${limit}${device ? `&device=${device}` : ''}`);
  if (!data) return error ? <p class="notice bad">{error}</p> : null;
  /** @type {PlantEvent[]} */
  const stored = data.events;
  const newer = plant.events.filter(
    (event) => event.id > (stored.at(-1)?.id ?? 0) && (!device || event.device === device),
  );
  const events = [...stored, ...newer].slice(-limit).reverse();
  return (
    <section class="panel">
      {!events.length && <p class="muted">Nothing has happened yet.</p>}
      <ol class="events">
        {events.map((event) => {
          const [tone, text] = describe(event);
          return (
            <li key={event.id}>
              <time dateTime={event.time}>{displayTime(event.time)}</time>
              <span>
                <span class={`pill ${tone}`}>{sentence(event.type)}</span>
              </span>
              <p>
                {!device && <b>{plant.devices.get(event.device)?.name ?? event.device} </b>}
                {text}
              </p>
            </li>
          );
        })}
      </ol>
      {!latest && stored.length === limit && limit < MOST && (
        <button onClick={() => setLimit(Math.min(MOST, limit * 4))}>Show older events</button>
      )}
    </section>
  );
}
