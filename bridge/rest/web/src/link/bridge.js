// What every page needs to know of the bridge: who calls, its clock, and what needs attention.
import { plant } from './plant.js';
import { lastAnswer, useFetch } from './use_fetch.js';

const OVERVIEW_MS = 2000;
const BRIDGE_MS = 3000;
const ACCESS_ORDER = ['read', 'operate', 'configure', 'erase'];

/** The root of the page calls this. The other functions read what it fetches. */
export function useBridge() {
  useFetch('bridge', { every: BRIDGE_MS });
  useFetch('overview', { every: OVERVIEW_MS });
}

/** @returns {BridgeInfo | undefined} */
export const bridgeInfo = () => lastAnswer('bridge').data;

/** @returns {Fetched<Overview>} */
export const overview = () => lastAnswer('overview', OVERVIEW_MS);

/** Unlike the overview of a large plant, this answer is small enough for any link that works. */
export const isLinked = () => !lastAnswer('bridge', BRIDGE_MS).stale;

/** The bridge's clock in ms, which a phone's may be far from. It errs on the early side. */
export function bridgeNow() {
  const { data, arrived = 0 } = lastAnswer('bridge');
  return data ? Date.parse(data.time) + performance.now() - arrived : Date.now();
}

/** Whether the caller has that access, and the device too if one is given.
 * @param {Access} needed @param {Device} [device] */
export function hasAccess(needed, device) {
  const held = [bridgeInfo()?.caller.access ?? 'read', device?.access ?? 'erase'];
  return held.every((access) => ACCESS_ORDER.indexOf(access) >= ACCESS_ORDER.indexOf(needed));
}

/** @param {Detail} detail @param {string} command */
export const mayRun = (detail, command) =>
  command in detail.commands && hasAccess(detail.commands[command].access, detail);

/** @param {string} id */
export const deviceName = (id) => plant.devices.get(id)?.name ?? id;
