// The result of any command, as facts and tables.
import { RestoreResult } from '../parameters/changes.jsx';
import { labelOf, valueText } from '../words/arguments.js';
import { plural } from '../words/names.js';
import { isToldInFull } from '../words/outcome.js';
import { Facts } from '../parts/facts.jsx';
import { RowsTable } from './rows_table.jsx';
import { TestReport } from './test_report.jsx';

/** @typedef {{job: Job, points?: Points, command?: Command}} Props */

/** @param {Props} props */
const WiringFaults = ({ job }) =>
  job.result.faults.length ? (
    <ul class="result-list">
      {job.result.faults.map((/** @type {string} */ fault) => (
        <li>{fault}</li>
      ))}
    </ul>
  ) : null;

/** What a reader of the records must know about them. @param {Job['result']} result */
function remarksOn({ gaps = [], blank_records: blanks, note, unverified }) {
  /** @param {{after: string, before: string | null}} gap */
  const gapText = ({ after, before }) =>
    `Records are missing after ${valueText('', after)}` +
    `${before ? ` and before ${valueText('', before)}` : ''}: the meter overwrote them.`;
  return [
    ...gaps.map(gapText),
    blanks && `Busbar left out ${plural(blanks, 'empty record')}.`,
    note,
    unverified && `Not verified. ${unverified}`,
  ].filter(Boolean);
}

/** Members that the other members' words already use. */
const USED = /^(unit|units|gaps|blank_records|note|unverified)$/;

/** @param {unknown} value */
const isTable = (value) => Array.isArray(value) && !!value[0] && typeof value[0] === 'object';

/** @param {Props} props */
function Members({ job, points, command }) {
  const { units } = job.result;
  const members = Object.entries(job.result).filter(([name]) => !USED.test(name));
  const tables = members.filter(([, value]) => isTable(value));
  const facts = members.filter(([name, value]) => !isTable(value) && name !== job.rows_member);
  return (
    <>
      {remarksOn(job.result).map((remark) => (
        <p class="notice warn">{remark}</p>
      ))}
      <Facts
        facts={facts.map(([name, value]) => [
          labelOf(name, points),
          valueText(name, value, command?.arguments[name] ?? points?.[name], points),
        ])}
      />
      {tables.map(([name, rows]) => (
        <>
          {name !== job.rows_member && <b>{labelOf(name)}</b>}
          <RowsTable
            title={labelOf(name)}
            total={name === job.rows_member ? job.rows : undefined}
            {...{ rows, units, points }}
          />
        </>
      ))}
    </>
  );
}

/** @param {Props & {parameters?: ParameterTable}} props */
export function Result({ job, points, command, parameters }) {
  if (!job.result || isToldInFull(job)) return null;
  if (job.command === 'restore_parameters' && job.result.changes) {
    return <RestoreResult result={job.result} parameters={parameters} />;
  }
  if (job.command === 'run_test') return <TestReport job={job} points={points} />;
  if (job.command === 'test_wiring') return <WiringFaults job={job} />;
  return <Members {...{ job, points, command }} />;
}
