// The one way to choose a device: a list, and a search if the list is long.
import './device_choice.css';

import { deviceName } from '../link/bridge.js';
import { plant } from '../link/plant.js';
import { choice, choose } from '../place.js';
import { modelOf } from '../words/names.js';
import { isFound, Search, SEARCH_ABOVE } from './choices.jsx';

const MOST_MATCHES = 8;

/** @param {{devices: Device[], pick: (id: string) => void}} props */
function Matches({ devices, pick }) {
  const found = devices.filter((each) => isFound(each.id, each.name, modelOf(each), each.bus));
  const more = found.length - MOST_MATCHES;
  return (
    <div class="toolbar">
      {found.slice(0, MOST_MATCHES).map(({ id, name }) => (
        <button key={id} onClick={() => pick(id)}>
          {name}
        </button>
      ))}
      <p class="muted" role="status">
        {!found.length && 'No device in the list matches this search.'}
        {more > 0 && `${more.toLocaleString()} more match. Type more of the name.`}
      </p>
    </div>
  );
}

/** @param {{devices?: Device[], current?: string, reset?: Record<string, string>}} props
 * Without `current`, the user may choose all devices. `reset` has other choices that change too. */
export function DeviceChoice({ devices = [...plant.devices.values()], current, reset }) {
  const value = current ?? choice('device');
  /** A match goes when it is picked, and would take the focus with it. @param {string} device */
  function pick(device) {
    document.getElementById('device')?.focus();
    choose({ ...reset, device, find: '' });
  }
  return (
    <div class="device-choice">
      <label>
        Device
        <select id="device" value={value} onChange={(event) => pick(event.currentTarget.value)}>
          {!current && <option value="">All devices</option>}
          {value && !devices.some(({ id }) => id === value) && (
            <option value={value}>
              {plant.devices.has(value) ? deviceName(value) : `${value} (not in the config)`}
            </option>
          )}
          {devices.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </select>
      </label>
      {(devices.length > SEARCH_ABOVE || choice('find')) && <Search label="Find a device" />}
      {choice('find') && <Matches devices={devices} pick={pick} />}
    </div>
  );
}
