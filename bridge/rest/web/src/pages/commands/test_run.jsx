import { JobOutcome, Outcome } from '../../commands/outcome.jsx';
import { useCommand } from '../../commands/use_command.js';
import { isFinished } from '../../commands/use_job.js';
import { mayRun } from '../../link/bridge.js';
import { callerText } from '../../words/arguments.js';
import { asSentence } from '../../words/errors.js';
import { JobList, useJobs } from '../jobs/job_list.jsx';
import { Form } from './command_form.jsx';

const REPORTS = 5;

/** @param {TabProps} props */
export function TestRun({ detail }) {
  const command = useCommand(detail, 'run_test');
  const { summary, arguments: described } = detail.commands.run_test;
  const duration = { ...described.duration, summary: 'How long the engine runs', suggested: '5' };
  const filter = { device: detail.id, command: 'run_test' };
  const { jobs, stale } = useJobs(filter, REPORTS);
  // Until the form knows the id of its own job, no listed job can be called someone else's.
  const others =
    command.busy && !command.job ? [] : jobs.filter(({ id }) => id !== command.job?.id);
  const theirs = others.find((job) => !isFinished(job));
  const earlier = others.filter(isFinished);
  return (
    <section class="panel" aria-label="Test run">
      <h2>Test run</h2>
      {mayRun(detail, 'run_test') && (
        <Form
          detail={detail}
          fields={{ duration }}
          label="Start the test"
          busy={command.busy || !!theirs}
          onRun={(args) =>
            theirs ?? command.run(args, { action: 'Start the test', warning: 'The engine starts.' })
          }
        >
          <p class="muted">
            {asSentence(summary)} The mode must be Auto, with the engine stopped and no alarm.
          </p>
        </Form>
      )}
      {theirs && (
        <>
          <p>
            <b>{callerText(theirs)}</b> started this test. To cancel it, open its job.
          </p>
          <JobOutcome job={theirs} stale={stale} linked />
        </>
      )}
      <Outcome command={command} detail={detail} />
      {earlier.length > 0 && (
        <>
          <h3>Earlier tests</h3>
          <JobList jobs={earlier} stale={stale} brief />
          <p>
            <a href={`#/jobs?${new URLSearchParams(filter)}`}>All tests of this genset</a>
          </p>
        </>
      )}
    </section>
  );
}
