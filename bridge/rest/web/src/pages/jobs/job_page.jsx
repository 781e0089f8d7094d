import { Facts } from '../../parts/facts.jsx';
import { JobOutcome } from '../../commands/outcome.jsx';
import { useJob } from '../../commands/use_job.js';
import { deviceName } from '../../link/bridge.js';
import { useDetail } from '../../link/device.js';
import { useFetch } from '../../link/use_fetch.js';
import { NotFound, Page, Pending } from '../../parts/page.jsx';
import { argumentFacts, callerText } from '../../words/arguments.js';
import { titleOf } from '../../words/names.js';
import { displayTime } from '../../words/times.js';

/** @param {{stored: Job}} props Unlike a job from the stream, it names its caller and arguments. */
function JobView({ stored }) {
  const { data, stale } = useJob(stored.id, stored);
  const job = { ...stored, ...data };
  const detail = useDetail(job.device).data;
  const device = deviceName(job.device);
  return (
    <>
      <Page title={`${titleOf(job.command)} on ${device}`}>
        <div class="toolbar">
          {detail && (
            <a class="button" href={`#/devices/${job.device}`}>
              Go to the device
            </a>
          )}
          <a class="button" href={`#/jobs?device=${encodeURIComponent(job.device)}`}>
            Its other jobs
          </a>
        </div>
      </Page>
      <section class="panel">
        <h2>Outcome</h2>
        <JobOutcome {...{ job, stale, detail }} />
      </section>
      <section class="panel">
        <h2>Request</h2>
        <Facts
          facts={[
            ['Sent by', callerText(job)],
            ['Sent at', displayTime(job.created)],
            ...argumentFacts(job.arguments, detail?.commands[job.command], detail?.points),
          ]}
        />
      </section>
    </>
  );
}

/** @param {{id: string}} props */
export function JobPage({ id }) {
  const fetched = useFetch(`jobs/${id}`);
  if (fetched.status === 404) {
    return <NotFound what="job" name={id} back={['#/jobs', 'Go to the jobs']} />;
  }
  if (fetched.data) return <JobView stored={fetched.data} />;
  return (
    <>
      <Page title="Job" />
      <Pending fetched={fetched} />
    </>
  );
}
