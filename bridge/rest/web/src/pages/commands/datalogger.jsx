import { useEffect, useState } from 'preact/hooks';
import { Facts } from '../../parts/facts.jsx';
import { Outcome } from '../../commands/outcome.jsx';
import { useCommand } from '../../commands/use_command.js';
import { isLinked } from '../../link/bridge.js';
import { valueText } from '../../words/arguments.js';
import { displayTime } from '../../words/times.js';
import { Form } from './command_form.jsx';

/** By device, the job of `setup_datalog` that was the last when the page read the setup by itself.
 * Each read is a job in the audit trail, so not each visit makes one. @type {Map<string, string>} */
const readAfter = new Map();

/** @param {Detail} detail */
function useSetup(detail) {
  const status = useCommand(detail, 'read_datalog_status');
  const { job: change, busy: changing } = useCommand(detail, 'setup_datalog');
  const ready = detail.status === 'online' && isLinked() && !changing;
  const last = change?.id ?? '';
  useEffect(() => {
    if (!ready || readAfter.get(detail.id) === last) return;
    readAfter.set(detail.id, last);
    status.run({});
  }, [ready, last]);
  return status;
}

/** @param {{job: Job, points: Points}} props */
function Setup({ job: { result, created }, points }) {
  /** @type {string[] | null} */
  const measures = result.measures;
  return (
    <>
      <Facts
        facts={[
          ['State', valueText('state', result.state)],
          ['Records', result.records.toLocaleString()],
          ['Read at', displayTime(created)],
        ]}
      />
      {measures && (
        <>
          <h3>Each record has</h3>
          <ol class="recorded-measures">
            {measures.map((name) => (
              <li>{valueText('measures', name, {}, points)}</li>
            ))}
          </ol>
        </>
      )}
    </>
  );
}

/** @param {Detail} detail @param {boolean} required @returns {Argument} */
const measuresField = (detail, required) => ({
  type: 'list',
  required,
  label: 'What the meter records, in its order',
  summary:
    'This is not a filter. A record has only numbers, and this list gives them their names. ' +
    'In another order, the columns get the wrong names',
  choices: detail.commands.setup_datalog?.arguments.measures.choices,
});

/** @param {TabProps} props */
export function Datalogger({ detail }) {
  const status = useSetup(detail);
  const download = useCommand(detail, 'read_datalog');
  const [changed, setChanged] = useState(false);
  const setup = status.job?.status === 'done' ? status.job : undefined;
  const unknown = !!setup && !setup.result.measures;
  const { from, to } = detail.commands.read_datalog.arguments;
  const fields = {
    from: { ...from, summary: 'Empty means the oldest record' },
    to: { ...to, summary: 'Empty means the newest record' },
    ...((unknown || changed) && { measures: measuresField(detail, unknown) }),
  };
  return (
    <section class="panel" aria-label="Datalogger">
      <header>
        <h2>Datalogger</h2>
        <button aria-disabled={status.busy} onClick={() => status.run({})}>
          Read the setup
        </button>
      </header>
      {setup ? (
        <Setup job={setup} points={detail.points} />
      ) : (
        <Outcome command={status} detail={detail} />
      )}
      {unknown ? (
        <p class="notice warn">
          Busbar does not know what this datalogger records, because another program set it up.
        </p>
      ) : (
        <label class="check">
          <input type="checkbox" onChange={(event) => setChanged(event.currentTarget.checked)} />
          Another program has changed the setup
        </label>
      )}
      <Form
        {...{ detail, fields }}
        label="Read the records"
        look="primary"
        busy={download.busy}
        onRun={(args) => download.run(changed ? { ...args, set_up_elsewhere: true } : args)}
      />
      <Outcome command={download} detail={detail} />
    </section>
  );
}
