import { plant } from './plant.js';
import { useFetch } from './use_fetch.js';

const STATE_MS = 1000;

/** After a reload of the config or a repair, an id may stand for another device.
 * @param {Device} device */
export const identityOf = ({ id, model, bus, unit }) => [id, model, bus, unit].join('/');

/** The device with its descriptors, and never those of the device that had its id before.
 * @param {string} id @returns {Fetched<Detail>} */
export function useDetail(id) {
  const device = plant.devices.get(id);
  const fetched = useFetch(device ? `devices/${id}` : null, { version: device });
  const isOwn = device && fetched.data && identityOf(fetched.data) === identityOf(device);
  return isOwn ? fetched : { ...fetched, data: undefined, stale: true };
}

/** The polled values, from an answer of `state` or `headlines`.
 * @param {{values: Values, stale: string[], time?: string} | undefined} state
 * @param {boolean} outdated Whether the answer itself is out of date. @returns {Polled} */
export const polledFrom = (state, outdated) => ({
  values: state?.values ?? {},
  time: state?.time,
  isStale: (group) => !!state && (outdated || state.stale.includes(group)),
});

/** @param {string} id */
export function usePolled(id) {
  const { data, stale } = useFetch(`devices/${id}/state`, { every: STATE_MS });
  return polledFrom(data, stale);
}
