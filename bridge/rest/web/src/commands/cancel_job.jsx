import { useState } from 'preact/hooks';
import { request } from '../link/api.js';
import { bridgeInfo, hasAccess } from '../link/bridge.js';
import { ErrorNotice } from '../parts/page.jsx';
import { callerText } from '../words/arguments.js';
import { errorText } from '../words/errors.js';
import { titleOf } from '../words/names.js';
import { displayTime } from '../words/times.js';
import { confirm } from './confirmation.jsx';
import { onlyReads } from './question.js';

/** Who sent the job, unless it was this caller. @param {Job} job */
function otherCaller(job) {
  const isOwn = job.caller === bridgeInfo()?.caller.name && job.channel === 'rest';
  return job.caller && !isOwn ? callerText(job) : undefined;
}

/** @param {Job} job @param {Detail} detail @returns {import('./confirmation.jsx').Question} */
function cancelQuestion(job, detail) {
  const other = otherCaller(job);
  const isTest = job.command === 'run_test';
  return {
    action: isTest ? 'Cancel the test run' : 'Cancel the job',
    device: detail,
    about: isTest
      ? 'Busbar selects the mode Auto. The controller then cools the engine down and stops it.'
      : 'The job stops at its next safe step. What it has done so far is not undone.',
    facts: [
      ['Command', titleOf(job.command)],
      ['Started', displayTime(job.created)],
    ],
    warning: other && `This job is not yours: ${other} started it.`,
  };
}

/** Asks first, unless the job is a form's `own` and only reads.
 * @param {{job: Job, detail: Detail, own?: boolean}} props */
export function CancelJob({ job, detail, own }) {
  const [state, setState] = useState(/** @type {{asked?: boolean, error?: string}} */ ({}));
  const command = detail.commands[job.command];
  // A single write is over before anyone could press the button.
  const lasts = command && (command.procedure || job.progress);
  if (!lasts || !hasAccess(job.access ?? command.access)) return null;

  /** @param {import('preact').JSX.TargetedMouseEvent<HTMLButtonElement>} event */
  async function cancel({ detail: clicks, currentTarget }) {
    if (state.asked || clicks > 1) return;
    const harmless = own && onlyReads(detail, job.command, job.arguments ?? {});
    if (!harmless && !(await confirm(cancelQuestion(job, detail)))) return;
    // The button goes when the job ends, and would take the focus with it.
    /** @type {HTMLElement | null} */ (currentTarget.closest('.outcome'))?.focus();
    setState({ asked: true });
    request(`jobs/${job.id}`, { method: 'DELETE', signal: AbortSignal.timeout(20_000) }).catch(
      (error) => setState({ error: errorText(error) }),
    );
  }
  return (
    <div class="toolbar">
      <button aria-disabled={state.asked} onClick={cancel}>
        {state.asked ? 'Cancelling…' : 'Cancel'}
      </button>
      <ErrorNotice error={state.error} />
    </div>
  );
}
