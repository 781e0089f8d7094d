// The result of any command, as facts and tables.
import { RestoreResult } from '../parameters/changes.jsx';
import { titleOf } from '../words/names.js';
import { displayValue } from '../words/numbers.js';
import { isToldInFull } from '../words/outcome.js';

/** @param {{job: Job, points?: Points, parameters?: ParameterTable}} props */
export function Result({ job, parameters }) {
  if (job.result && job.command === 'restore_parameters')
    return <RestoreResult result={job.result} parameters={parameters} />;
  const members = Object.entries(job.result ?? {}).filter(([name]) => name !== job.rows_member);
  if (isToldInFull(job) || !members.length) return null;
  return (
    <dl class="facts">
      {members.map(([name, value]) => (
        <div>
          <dt>{titleOf(name)}</dt>
          <dd>{displayValue(value)}</dd>
        </div>
      ))}
    </dl>
  );
}
