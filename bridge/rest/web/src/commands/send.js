// Sends a command so that it acts now or never, and at most once.
import { post, Problem } from '../link/api.js';
import { bridgeNow, overview } from '../link/bridge.js';

const DEADLINE_MS = 10_000;
const RETRY_MS = 2000;
const LONG_AGO = '2000-01-01T00:00:00Z';

/** @param {number} ms */
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Gives the job, refused or not. Throws if the command has certainly not acted.
 * @param {string} device @param {string} command @param {Args} args
 * @param {() => void} onSilence Called if no answer came, so that the command may have acted.
 * @returns {Promise<Job>} */
export async function send(device, command, args, onSilence) {
  if (overview().stale) throw new Error('There is no link to the bridge, so nothing was sent.');
  const path = `devices/${device}/commands/${encodeURIComponent(command)}`;
  const headers = { 'Idempotency-Key': crypto.getRandomValues(new Uint32Array(4)).join('-') };
  /** Null if there is no answer. A proxy's error is none: it has no `code`.
   * @param {string} expires @returns {Promise<Job | Problem | null>} */
  const attempt = (expires) =>
    post(path, { ...args, expires }, headers).catch((error) =>
      error instanceof Problem && error.code ? (error.job ?? error) : null,
    );

  const deadlinePassed = pause(DEADLINE_MS);
  const answer = await attempt(new Date(bridgeNow() + DEADLINE_MS).toISOString());
  if (answer instanceof Problem) throw answer;
  if (answer) return answer;

  // The same key finds the job if the command arrived. If it did not, this request has expired.
  onSilence();
  await deadlinePassed;
  for (;;) {
    const found = await attempt(LONG_AGO);
    if (found && !(found instanceof Problem)) return found;
    await pause(RETRY_MS);
  }
}
