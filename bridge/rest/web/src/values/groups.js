// Which groups Busbar polls, and how a view gets the values of the others.
import { withQuery } from '../link/api.js';
import { polledFrom } from '../link/device.js';
import { plant } from '../link/plant.js';
import { useFetch } from '../link/use_fetch.js';
import { lengthOf } from '../words/calendar.js';

const LEAST_PAUSE_MS = 5000;
/** A point takes about 5 ms at 9600 baud, so a view uses about a tenth of such a bus. */
const PAUSE_FOR_A_POINT_MS = 50;

/** @param {Detail} detail @param {string} group */
export const isPolled = ({ poll }, group) => (poll[group] ?? 'off') !== 'off';

/** @param {string} group */
export const isHarmonics = (group) => /harmonic|spectrum/.test(group);

/** The ms between two readings of a group, by Busbar or else by a view that follows it.
 * @param {Detail} detail @param {string} group */
export function periodOf(detail, group) {
  if (isPolled(detail, group)) return lengthOf(detail.poll[group]);
  const count = Object.values(detail.points).filter((point) => point.group === group).length;
  return Math.max(LEAST_PAUSE_MS, Math.ceil((count * PAUSE_FOR_A_POINT_MS) / 1000) * 1000);
}

/** The values of any group. One that is not polled is read from the device: when the view opens,
 * when the device returns, when `turn` changes, and with `follow` again and again.
 * @param {TabProps} tab @param {string} group @param {{follow?: boolean, turn?: number}} options
 * @returns {Polled & {error?: string}} */
export function useGroup({ detail, polled }, group, { follow, turn }) {
  const online = plant.devices.get(detail.id)?.status === 'online';
  const onRequest = !isPolled(detail, group);
  /** @type {Fetched<GroupReading>} */
  const { data, error, stale } = useFetch(
    onRequest ? `devices/${detail.id}/groups/${group}` : null,
    {
      every: follow ? periodOf(detail, group) : undefined,
      version: `${online} ${turn}`,
      retry: false,
    },
  );
  if (!onRequest) return polled;
  return { ...polledFrom(data && { ...data, stale: [] }, stale || !online), error };
}

/** The address of the plot of some points. @param {string} device @param {string[]} names */
export const plotAddress = (device, names) =>
  withQuery(`#/devices/${device}/history`, { points: names.join() });
