import { useDetail } from '../../link/device.js';
import { Dropdown } from '../../parts/choices.jsx';
import { DeviceChoice } from '../../parts/device_choice.jsx';
import { Page, Pending } from '../../parts/page.jsx';
import { choice, choose } from '../../place.js';
import { titleOf } from '../../words/names.js';
import { JobList, useJobs } from './job_list.jsx';
import { JobPage } from './job_page.jsx';

/** The bridge lists no more than the last. */
const LIMITS = [50, 200, 1000];

/** @param {{names: string[]}} props */
function CommandChoice({ names }) {
  const all = [...new Set(['', ...names, choice('command')])];
  const options = all.map((name) => [name, name ? titleOf(name) : 'All commands']);
  return (
    <label>
      Command
      <Dropdown name="command" label="Command" options={options} reset={{ limit: '' }} />
    </label>
  );
}

/** The commands that any list has had, so that a choice does not remove the other choices.
 * @type {Set<string>} */
const seenCommands = new Set();

function Jobs() {
  const filter = { device: choice('device'), command: choice('command') };
  const limit = LIMITS.find((each) => `${each}` === choice('limit')) ?? LIMITS[0];
  const next = LIMITS[LIMITS.indexOf(limit) + 1];
  const fetched = useJobs(filter, limit);
  const { jobs, stale, data } = fetched;
  const offered = Object.keys(useDetail(filter.device).data?.commands ?? {});
  jobs.forEach(({ command }) => seenCommands.add(command));
  return (
    <>
      <Page title="Jobs" />
      <div class="job-filters">
        <DeviceChoice reset={{ limit: '' }} />
        <CommandChoice names={(offered.length ? offered : [...seenCommands]).sort()} />
      </div>
      <Pending fetched={fetched} />
      {data && !jobs.length && (
        <section class="panel empty">
          <p>
            {filter.device || filter.command
              ? 'No job matches these filters.'
              : 'There are no jobs yet. Each command that is sent to a device makes one.'}
          </p>
          {filter.device || filter.command ? (
            <a href="#/jobs">Show all jobs</a>
          ) : (
            <a href="#/">Choose a device</a>
          )}
        </section>
      )}
      {jobs.length > 0 && (
        <section class="panel">
          <JobList jobs={jobs} stale={stale} />
          {jobs.length === limit && !next && <p class="muted">Use a filter to see older jobs.</p>}
        </section>
      )}
      {next && (jobs.length === limit || (!data && limit > LIMITS[0])) && (
        <div class="pager">
          <button onClick={() => choose({ limit: next })}>Show older jobs</button>
        </div>
      )}
    </>
  );
}

/** @param {{path: string[]}} props */
export const JobsPage = ({ path: [id] }) => (id ? <JobPage id={id} /> : <Jobs />);
