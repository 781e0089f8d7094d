import { deviceName } from '../../link/bridge.js';
import { useDetail } from '../../link/device.js';
import { plant } from '../../link/plant.js';
import { Page, Pending } from '../../parts/page.jsx';
import { choice, choose } from '../../place.js';
import { titleOf } from '../../words/names.js';
import { JobList, useJobs } from './job_list.jsx';
import { JobPage } from './job_page.jsx';

/** The bridge lists no more than the last. */
const LIMITS = [50, 200, 1000];

/** @param {{name: string, label: string, all: string, keys: string[],
 *          textOf: (key: string) => string}} props */
function Filter({ name, label, all, keys, textOf }) {
  const options = [...new Set([...keys, choice(name)])].filter(Boolean);
  return (
    <label>
      {label}
      <select
        value={choice(name)}
        onChange={({ currentTarget }) => choose({ [name]: currentTarget.value, limit: '' })}
      >
        <option value="">{all}</option>
        {options.map((key) => (
          <option key={key} value={key}>
            {textOf(key)}
          </option>
        ))}
      </select>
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
        <Filter
          name="device"
          label="Device"
          all="All devices"
          keys={[...plant.devices.keys()]}
          textOf={deviceName}
        />
        <Filter
          name="command"
          label="Command"
          all="All commands"
          keys={(offered.length ? offered : [...seenCommands]).sort()}
          textOf={titleOf}
        />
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
