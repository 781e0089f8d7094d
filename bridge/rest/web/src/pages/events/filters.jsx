import { plant } from '../../link/plant.js';
import { chosen, isFound, Search } from '../../parts/choices.jsx';
import { choice, choose } from '../../place.js';
import { EVENT_KINDS } from '../../words/events.js';

const SEARCH_ABOVE = 12;
const MOST_MATCHES = 8;

/** Another filter starts with a short list again. @param {Record<string, string>} changes */
const narrow = (changes) => choose({ ...changes, rows: '' });

/** While a year is being typed, the field passes through the years 2, 20 and 202.
 * @param {string} name */
const chosenDate = (name) => (/^[1-9]\d{3}-\d\d-\d\d$/.test(choice(name)) ? choice(name) : '');

/** @returns {import('./use_events.js').EventFilter} */
export const chosenFilter = () => ({
  device: choice('device'),
  type: EVENT_KINDS.find(([key]) => key === choice('kind'))?.[2],
  from: chosenDate('from'),
  to: chosenDate('to'),
});

/** @param {{devices: Device[]}} props */
function DeviceSearch({ devices }) {
  const found = choice('find') ? devices.filter(({ id, name }) => isFound(id, name)) : [];
  /** @param {string} device */
  const pick = (device) => () => {
    document.getElementById('event-device')?.focus();
    narrow({ device, find: '' });
  };
  return (
    <div class="toolbar event-search">
      <Search label="Find a device" />
      {found.slice(0, MOST_MATCHES).map(({ id, name }) => (
        <button key={id} onClick={pick(id)}>
          {name}
        </button>
      ))}
      {found.length > MOST_MATCHES && <p class="muted">Type more to find the others.</p>}
      {choice('find') && !found.length && <p class="muted">No device matches this search.</p>}
    </div>
  );
}

/** @param {{devices: Device[]}} props */
function DeviceChoice({ devices }) {
  const current = choice('device');
  return (
    <label>
      Device
      <select
        id="event-device"
        value={current}
        onChange={({ currentTarget }) => narrow({ device: currentTarget.value })}
      >
        <option value="">All devices</option>
        {current && !plant.devices.has(current) && (
          <option value={current}>{current} (not in the config)</option>
        )}
        {devices.map(({ id, name }) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </select>
    </label>
  );
}

/** @param {{name: string, label: string}} props */
const DateChoice = ({ name, label }) => (
  <label>
    {label}
    <input
      id={`event-${name}`}
      type="date"
      max="9999-12-31"
      value={choice(name)}
      onInput={({ currentTarget }) => narrow({ [name]: currentTarget.value })}
    />
  </label>
);

/** @param {{withDevice: boolean}} props */
export function Filters({ withDevice }) {
  const devices = [...plant.devices.values()];
  const kinds = EVENT_KINDS.map(([key]) => key);
  return (
    <div class={`event-filters ${withDevice ? '' : 'of-device'}`}>
      {withDevice && devices.length > SEARCH_ABOVE && <DeviceSearch devices={devices} />}
      {withDevice && <DeviceChoice devices={devices} />}
      <label>
        Kind
        <select
          id="event-kind"
          value={chosen('kind', kinds)}
          onChange={({ currentTarget }) => narrow({ kind: currentTarget.value })}
        >
          {EVENT_KINDS.map(([key, text]) => (
            <option value={key}>{text}</option>
          ))}
        </select>
      </label>
      <DateChoice name="from" label="From" />
      <DateChoice name="to" label="To" />
    </div>
  );
}

export function clearFilters() {
  document.getElementById('event-kind')?.focus();
  narrow({ device: '', kind: '', from: '', to: '', find: '' });
}
