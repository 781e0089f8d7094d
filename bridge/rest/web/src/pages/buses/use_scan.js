import { useState } from 'preact/hooks';
import { fetchJson, post } from '../../link/api.js';
import { lastAnswer, useFetch } from '../../link/use_fetch.js';
import { errorText } from '../../words/errors.js';

const RUNNING_MS = 1000;
/** Another user may start a scan. */
const IDLE_MS = 10_000;
const CANCEL_TIMEOUT_MS = 20_000;

/** `scan` is the bridge's reply to a press. It stands until a poll replaces `outdated`.
 * @typedef {{busy?: boolean, error?: string, scan?: Scan, outdated?: Scan}} Attempt */

/** The running or the last scan of a bus. The bridge has it, so it outlives the page.
 * @param {string} bus */
export function useScan(bus) {
  const path = `buses/${bus}/scan`;
  const [attempt, setAttempt] = useState(/** @type {Attempt} */ ({}));
  const every = lastAnswer(path).data?.status === 'running' ? RUNNING_MS : IDLE_MS;
  /** @type {Fetched<Scan>} */
  const { data, stale, status, error } = useFetch(path, { every, version: attempt });
  const replied = data === attempt.outdated ? attempt.scan : undefined;
  const scan = replied ?? data;
  const running = scan?.status === 'running';

  /** @param {() => Promise<Scan>} send */
  async function press(send) {
    if (attempt.busy) return;
    setAttempt({ ...attempt, busy: true, error: undefined });
    try {
      setAttempt({ scan: await send(), outdated: lastAnswer(path).data });
    } catch (cause) {
      setAttempt({ error: errorText(cause) });
    }
  }
  const cancel = () =>
    fetchJson(path, { method: 'DELETE', signal: AbortSignal.timeout(CANCEL_TIMEOUT_MS) });

  return {
    scan,
    running,
    stale: stale && !replied,
    busy: attempt.busy,
    // The status 404 means that the bus has not been scanned.
    error: attempt.error ?? (status === 404 ? undefined : error),
    /** @param {string} units */
    start: (units) => running || press(() => post(path, { units })),
    cancel: () => running && press(cancel),
  };
}
