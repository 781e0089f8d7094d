// What became of a command: its state in a sentence, its progress, its result and its files.
import './outcome.css';

import { ErrorNotice } from '../parts/page.jsx';
import { verdictOf } from '../words/outcome.js';
import { displayDuration, displayTime } from '../words/times.js';
import { CancelJob } from './cancel_job.jsx';
import { Files } from './files.jsx';
import { Result } from './result.jsx';
import { TestSteps } from './test_report.jsx';
import { isFinished } from './use_job.js';

/** @typedef {import('../words/outcome.js').Verdict} Verdict */

/** @type {Verdict} */
export const OUT_OF_DATE = {
  tone: 'idle',
  label: 'No news',
  text: 'The bridge does not answer. The job may still be running.',
};

/** @param {{progress: NonNullable<Job['progress']>}} props */
function Progress({ progress: { done, total, seconds_left: left } }) {
  if (!total) return null;
  return (
    <div class="outcome-progress">
      <progress value={done} max={total} aria-label="Progress" />
      <span class="muted">
        {Math.floor((100 * done) / total)}%{left != null && `, ${displayDuration(left)} left`}
      </span>
    </div>
  );
}

/** @param {{job: Job, stale?: boolean, detail?: Detail, verdict?: Verdict, linked?: boolean}} props
 * `verdict` has better words than the job alone gives. `linked` is for a form: it adds the way to
 * the job's page. Without `detail`, the job cannot be cancelled. */
export function JobOutcome({ job, stale, detail, verdict, linked }) {
  const { tone, label, text } = stale
    ? OUT_OF_DATE
    : (verdict ?? verdictOf(job, detail?.points, detail?.parameters));
  return (
    <div class="outcome" tabIndex={-1}>
      <div class={`notice ${tone}`}>
        <p role="status">
          <b>{label}.</b> {text}
        </p>
        {linked && <a href={`#/jobs/${job.id}`}>Job of {displayTime(job.created)}</a>}
      </div>
      {isFinished(job) ? (
        <>
          <Result
            job={job}
            command={detail?.commands[job.command]}
            points={detail?.points}
            parameters={detail?.parameters}
          />
          <Files job={job} />
        </>
      ) : (
        <>
          {job.command === 'run_test' && <TestSteps job={job} />}
          {job.progress && <Progress progress={job.progress} />}
          {detail && <CancelJob job={job} detail={detail} own={linked} />}
        </>
      )}
    </div>
  );
}

/** @param {{command: ReturnType<typeof import('./use_command.js').useCommand>, detail: Detail,
 *          verdict?: Verdict}} props */
export function Outcome({ command: { job, stale, busy, error }, detail, verdict }) {
  if (job) return <JobOutcome key={job.id} {...{ job, stale, detail, verdict }} linked />;
  if (!busy) return <ErrorNotice error={error} />;
  return (
    <p class="notice active" role="status">
      Sending…
    </p>
  );
}
