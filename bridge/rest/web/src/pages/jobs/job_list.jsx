import './jobs.css';

import { OUT_OF_DATE } from '../../commands/outcome.jsx';
import { isFinished } from '../../commands/use_job.js';
import { withQuery } from '../../link/api.js';
import { deviceName } from '../../link/bridge.js';
import { plant } from '../../link/plant.js';
import { useFetch } from '../../link/use_fetch.js';
import { argumentFacts, callerText } from '../../words/arguments.js';
import { titleOf } from '../../words/names.js';
import { verdictOf } from '../../words/outcome.js';
import { displayTime } from '../../words/times.js';

const LIST_MS = 4000;

/** The newest jobs. The stream keeps the running ones up to date.
 * @param {{device?: string, command?: string}} filter @param {number} limit */
export function useJobs(filter, limit) {
  const fetched = useFetch(withQuery('jobs', { ...filter, limit }), { every: LIST_MS });
  /** @type {Job[]} */
  const listed = fetched.data?.jobs ?? [];
  const jobs = listed.map((job) => (isFinished(job) ? job : { ...job, ...plant.jobs.get(job.id) }));
  return { ...fetched, jobs };
}

/** @param {{job: Job, stale: boolean, brief?: boolean}} props */
function JobRow({ job, stale, brief }) {
  const { tone, label, text } = stale && !isFinished(job) ? OUT_OF_DATE : verdictOf(job);
  const { done = 0, total = 0 } = (!isFinished(job) && job.progress) || {};
  const args = argumentFacts(job.arguments).map(([name, value]) => `${name}: ${value}`);
  const time = displayTime(job.created);
  return (
    <a class="job-row" href={`#/jobs/${job.id}`}>
      <span>
        <b>{brief ? time : titleOf(job.command)}</b> {!brief && `on ${deviceName(job.device)}`}
      </span>
      <span class={`pill ${tone}`}>
        {label}
        {total > 0 && ` ${Math.floor((100 * done) / total)}%`}
      </span>
      <span class="muted job-request">
        {[!brief && time, callerText(job), ...args].filter(Boolean).join(' · ')}
      </span>
      {tone !== 'good' && tone !== 'idle' && text && <span class="job-reason">{text}</span>}
    </a>
  );
}

/** @param {{jobs: Job[], stale: boolean, brief?: boolean}} props `brief` is for the jobs of one
 * command on one device. */
export const JobList = ({ jobs, stale, brief }) => (
  <ul class="job-list">
    {jobs.map((job) => (
      <li key={job.id}>
        <JobRow {...{ job, stale, brief }} />
      </li>
    ))}
  </ul>
);
