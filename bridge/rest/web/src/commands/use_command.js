// The one way in which a page runs a command: ask, send once, and follow that job and no other.
import { redraw } from '../link/plant.js';
import { errorText } from '../words/errors.js';
import { confirm } from './confirmation.jsx';
import { onlyReads, questionOf } from './question.js';
import { send } from './send.js';
import { isFinished, useJob } from './use_job.js';

/** A read may be done before the second click of a double click. */
const DOUBLE_CLICK_MS = 700;
const UNANSWERED = 'No answer came from the bridge. The command may have acted: look at the jobs.';

/** @typedef {{pressed?: number, sending?: boolean, job?: Job, error?: string}} Attempt */

/** By slot. They outlive their forms, as their requests do. @type {Map<string, Attempt>} */
const attempts = new Map();

/** @param {Detail} detail @param {string} name
 * @param {string} [instance] Tells apart the forms of one command, such as the rows of a table. */
export function useCommand(detail, name, instance = '') {
  const slot = `job/${detail.id}/${name}/${instance}`;
  const attempt = attempts.get(slot) ?? {};
  // The tab remembers the id of the job through a reload, or that an answer was missing.
  const stored = sessionStorage.getItem(slot) ?? undefined;
  const id = stored === UNANSWERED ? undefined : stored;
  const { data: job, stale, status } = useJob(id, attempt.job);
  const busy = !!attempt.sending || (!!job && !isFinished(job) && status !== 404);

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
    const last = attempts.get(slot) ?? {};
    const pressed = performance.now();
    const reads = onlyReads(detail, name, args);
    if (busy || last.sending || document.querySelector('dialog')) return;
    if (reads && pressed - (last.pressed ?? -Infinity) < DOUBLE_CLICK_MS) return;
    const asked = { ...questionOf(detail, name, args), ...question };
    if (!reads && !(await confirm(asked))) return;

    update({ pressed, sending: true }, UNANSWERED);
    const mine = () => attempts.get(slot)?.pressed === pressed;
    // Without an answer the form is free again, because the next command may be urgent.
    const onSilence = () => update({}, UNANSWERED);
    try {
      const body = asked.typed ? { ...args, confirm: detail.id } : args;
      const sent = await send(detail.id, name, body, onSilence);
      if (mine()) update({ job: sent }, sent.id);
      return sent;
    } catch (error) {
      update({ error: errorText(error) });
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
