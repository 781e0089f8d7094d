// Sentences that follow the device after a command, because its job ends before the effect shows.
import { bridgeNow } from '../../link/bridge.js';
import { titleOf } from '../../words/names.js';
import { wantsRunning } from '../../words/outcome.js';

/** @typedef {import('../../words/outcome.js').Verdict} Verdict */

/** Long enough for preheating and several attempts to crank. */
const ENGINE_MS = 60_000;
/** The page's values may be this much older than the end of a job. */
const CATCH_UP_MS = 3000;

/** By job. @type {Map<string, {since: number, late: boolean, reached: boolean}>} */
const watches = new Map();

/** Undefined unless the value is known and fresh.
 * @param {TabProps} props @param {string} name */
export function present({ detail, polled }, name) {
  const point = detail.points[name];
  return point && !polled.isStale(point.group) ? (polled.values[name] ?? undefined) : undefined;
}

/** @param {Job} job @param {boolean} reached Whether the effect shows now. */
function watch(job, reached) {
  const late = bridgeNow() - Date.parse(job.created) > ENGINE_MS;
  const seen = watches.get(job.id) ?? { since: performance.now(), late, reached };
  seen.reached ||= reached;
  watches.set(job.id, seen);
  return { ...seen, waited: performance.now() - seen.since };
}

/** @type {Record<string, Record<'there' | 'coming' | 'missed' | 'left', Verdict>>} */
const ENGINE = {
  start: {
    there: { tone: 'good', label: 'Started', text: 'The engine is running.' },
    coming: { tone: 'active', label: 'Accepted', text: 'The engine is starting…' },
    missed: { tone: 'bad', label: 'Not started', text: 'The engine has not started in a minute.' },
    left: { tone: 'idle', label: 'Earlier start', text: 'The engine is not running now.' },
  },
  stop: {
    there: { tone: 'good', label: 'Stopped', text: 'The engine has stopped.' },
    coming: { tone: 'active', label: 'Accepted', text: 'The engine is stopping…' },
    missed: { tone: 'warn', label: 'Still running', text: 'The engine may be cooling down.' },
    left: { tone: 'idle', label: 'Earlier stop', text: 'The engine is running now.' },
  },
};

/** @param {Job | undefined} job @param {Value | undefined} running @returns {Verdict | undefined} */
export function engineVerdict(job, running) {
  const wanted = job && wantsRunning(job);
  if (job?.status !== 'done' || wanted === undefined) return undefined;
  if (running === undefined) {
    return { tone: 'warn', label: 'Accepted', text: 'Whether the engine runs is not known.' };
  }
  const words = wanted ? ENGINE.start : ENGINE.stop;
  const there = running === wanted;
  const { late, reached, waited } = watch(job, there);
  if (there) return words.there;
  if (reached || late) return words.left;
  return waited < ENGINE_MS ? words.coming : words.missed;
}

/** @param {Job | undefined} job @param {Value | undefined} mode @returns {Verdict | undefined} */
export function modeVerdict(job, mode) {
  const wanted = job?.result?.value;
  if (job?.status !== 'done' || !wanted || typeof mode !== 'string') return undefined;
  const { late, reached, waited } = watch(job, mode === wanted);
  if (mode === wanted || !(reached || late || waited > CATCH_UP_MS)) return undefined;
  const text = `The mode was set to ${titleOf(wanted)}. It is now ${titleOf(mode)}.`;
  return { tone: 'idle', label: 'Earlier change', text };
}
