// The one way in which a page runs a command: ask, send once, and follow that job and no other.
import { identityOf } from '../link/device.js';
import { redraw } from '../link/plant.js';
import { errorText } from '../words/errors.js';
import { confirm } from './confirmation.jsx';
import { isStop, onlyReads, questionOf } from './question.js';
import { send, UNANSWERED } from './send.js';
import { isFinished, useJob } from './use_job.js';

/** A read may be done before the second click of a double click, or the first repeat of a key. */
const DOUBLE_CLICK_MS = 700;

/** @typedef {{pressed?: number, sending?: boolean, job?: Job, error?: string}} Attempt */

/** By slot. They outlive their forms, as their requests do. @type {Map<string, Attempt>} */
const attempts = new Map();
/** By slot, whether the press has counted or not. @type {Map<string, number>} */
const lastPresses = new Map();

/** A key that is held down is one press, however long. @param {string} slot */
function isRepeat(slot) {
  const last = lastPresses.get(slot) ?? -Infinity;
  lastPresses.set(slot, performance.now());
  return performance.now() - last < DOUBLE_CLICK_MS;
}

/** @param {Detail} detail @param {string} name
 * @param {string} [instance] Tells apart the forms of one command, such as the rows of a table. */
export function useCommand(detail, name, instance = '') {
  const slot = `job/${identityOf(detail)}/${name}/${instance}`;
  const attempt = attempts.get(slot) ?? {};
  // The tab remembers the id of the job through a reload, or that an answer was missing.
  const stored = sessionStorage.getItem(slot) ?? undefined;
  const id = stored === UNANSWERED ? undefined : stored;
  const { data: job, stale } = useJob(id, attempt.job);
  // The stream forgets a job when the tab catches up.
  if (isFinished(job)) attempts.set(slot, { ...attempt, job });
  const busy = !!attempt.sending || (!!job && !isFinished(job));

  /** @param {Attempt} state @param {string} [remembered] */
  function update(state, remembered) {
    attempts.set(slot, { pressed: attempts.get(slot)?.pressed, ...state });
    if (remembered) sessionStorage.setItem(slot, remembered);
    else sessionStorage.removeItem(slot);
    redraw();
  }

  /** Anything but a read asks first. Gives the job's first state, or nothing if there is no job.
   * @param {Args} args
   * @param {Partial<import('./confirmation.jsx').Question>} [question] Better words for it. */
  async function run(args, question) {
    const pressed = performance.now();
    const reads = onlyReads(detail, name, args);
    if ((reads && isRepeat(slot)) || document.querySelector('dialog[open]')) return;
    if ((busy || attempts.get(slot)?.sending) && !isStop(name, args)) return;
    const asked = { ...questionOf(detail, name, args), ...question };
    if (!reads && !(await confirm(asked))) return;

    update({ pressed, sending: true }, UNANSWERED);
    const mine = () => attempts.get(slot)?.pressed === pressed;
    // Without an answer the form is free again, because the next command may be urgent.
    const onSilence = () => mine() && update({}, UNANSWERED);
    try {
      const body = asked.typed ? { ...args, confirm: detail.id } : args;
      const sent = await send(detail, name, body, onSilence);
      if (mine()) update({ job: sent }, sent.id);
      return sent;
    } catch (error) {
      if (mine()) update({ error: errorText(error) });
    }
  }

  const unanswered = stored === UNANSWERED && !attempt.sending;
  return {
    run,
    /** Forgets the job, which goes on if it is running. */
    dismiss: () => update({}),
    busy,
    job,
    /** The job is not finished, and its state is out of date. */
    stale: !!job && stale,
    error: unanswered ? UNANSWERED : attempt.error,
  };
}
