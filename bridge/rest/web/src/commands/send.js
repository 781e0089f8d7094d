// Sends a command so that it acts now or never, and at most once.
import { post, Problem } from '../link/api.js';
import { bridgeNow, isLinked } from '../link/bridge.js';
import { isStop, onlyReads } from './question.js';

const DEADLINE_MS = 10_000;
/** A restore reads hundreds of parameters before its first write. */
const BULK_DEADLINE_MS = 600_000;
const RETRY_MS = 2000;
const LONG_AGO = '2000-01-01T00:00:00Z';

export const UNANSWERED =
  'No answer came from the bridge. The command may have acted: look at the jobs.';

/** The commands that may not have arrived yet.
 * @type {Set<{device: string, withdraw: () => unknown}>} */
const onTheWay = new Set();

/** A read does no harm by being late, and may have to wait for a download.
 * @param {Detail} detail @param {string} name @param {Args} args */
function deadlineOf(detail, name, args) {
  if (onlyReads(detail, name, args)) return undefined;
  const allowed = detail.commands[name].bulk ? BULK_DEADLINE_MS : DEADLINE_MS;
  return new Date(bridgeNow() + allowed).toISOString();
}

/** Gives the job, refused or not, or throws an error that says whether the command may have acted.
 * @param {Detail} detail @param {string} name @param {Args} args
 * @param {() => void} onSilence Called if no answer came, so that the command may have acted.
 * @returns {Promise<Job>} */
export async function send(detail, name, args, onSilence) {
  const stops = isStop(name, args);
  // A stop is always tried, because the link may be only slow.
  if (!isLinked() && !stops) {
    throw new Error('There is no link to the bridge, so nothing was sent.');
  }
  const path = `devices/${detail.id}/commands/${encodeURIComponent(name)}`;
  const headers = { 'Idempotency-Key': crypto.getRandomValues(new Uint32Array(4)).join('-') };
  /** Null if there is no answer. A proxy's error is none: it has no `code`.
   * @param {string} [expires] @returns {Promise<Job | Problem | null>} */
  const attempt = (expires) =>
    post(path, { ...args, expires }, headers).catch((error) =>
      error instanceof Problem && error.code ? (error.job ?? error) : null,
    );

  // A start that the network holds up must not act after the stop that has overtaken it.
  const overtaken = stops ? [...onTheWay].filter(({ device }) => device === detail.id) : [];
  overtaken.forEach(({ withdraw }) => withdraw());
  const own = { device: detail.id, withdraw: () => attempt(LONG_AGO) };
  if (!stops && !onlyReads(detail, name, args)) onTheWay.add(own);
  const answer = await attempt(deadlineOf(detail, name, args));
  onTheWay.delete(own);
  if (answer instanceof Problem) throw answer;
  if (answer) return answer;

  // The same key finds the job if the command has arrived. If not, this request expires and uses
  // up the key, so the command does nothing when it arrives after all.
  onSilence();
  for (;;) {
    const found = await attempt(LONG_AGO);
    if (found instanceof Problem && found.status < 500) throw new Error(UNANSWERED);
    if (found && !(found instanceof Problem)) return found;
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
