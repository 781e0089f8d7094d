import { plant } from './plant.js';
import { useFetch } from './use_fetch.js';

const STATE_MS = 1000;

/** The device with its descriptors.
 * @param {string} id @returns {Fetched<Detail>} */
export function useDetail(id) {
  const device = plant.devices.get(id);
  return useFetch(device ? `devices/${id}` : null, { version: device });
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
