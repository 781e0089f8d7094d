// Holds the one stream that all tabs of a caller share. A browser has only six connections to the
// bridge, and with a stream for each tab a command would wait for one of them.
import { Problem } from './link/api.js';
import { readStream } from './link/stream.js';

const RECONNECT_MS = 2000;
const STREAM = new URL('../api/v1/stream?states=false', location.href);

/** @typedef {Pick<MessagePort, 'postMessage' | 'onmessage'>} Port */

/** The tabs that can be seen. A hidden one may be frozen, and its messages would pile up.
 * @type {Set<Port>} */
const tabs = new Set();
/** @type {Map<string, Device>} */
const devices = new Map();
/** @type {LinkState} */
let link = 'connecting';
let problem = '';
let following = false;

/** @returns {[string, LinkMessage]} */
const linkMessage = () => [
  'link',
  { link, problem, devices: link === 'live' ? [...devices.values()] : null },
];

/** @param {LinkState} state */
function setLink(state, cause = '') {
  [link, problem] = [state, cause];
  tabs.forEach((tab) => tab.postMessage(linkMessage()));
}

/** @param {string} type @param {any} [data] */
function onMessage(type, data) {
  if (type === 'device') devices.set(data.id, data);
  if (type === 'device_removed') devices.delete(data.id);
  // The first heartbeat follows the list of the devices.
  if (type === 'heartbeat' && link !== 'live') setLink('live');
  if (type !== 'heartbeat' && link === 'live') tabs.forEach((tab) => tab.postMessage([type, data]));
}

/** Follows the bridge until it refuses the token. @param {string} token */
async function follow(token) {
  following = true;
  devices.clear();
  const error = await readStream(STREAM, token, onMessage).catch((cause) => cause);
  if (error instanceof Problem && error.status === 401) {
    following = false;
    return setLink('locked');
  }
  setLink('lost', error instanceof Problem ? error.message : '');
  setTimeout(() => follow(token), RECONNECT_MS);
}

/** @param {Port} tab */
function serve(tab) {
  tab.onmessage = ({ data: { visible, token } }) => {
    if (!visible) return tabs.delete(tab);
    tabs.add(tab);
    if (following) tab.postMessage(linkMessage());
    else follow(token);
  };
}

addEventListener('connect', (event) => serve(/** @type {MessageEvent} */ (event).ports[0]));
// In a browser without shared workers, this is the worker of one tab.
serve(/** @type {Port} */ (/** @type {unknown} */ (self)));
