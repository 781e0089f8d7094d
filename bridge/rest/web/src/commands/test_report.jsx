// The steps of a genset's test run, and its report.
import { capitalised, titleOf } from '../words/names.js';
import { displayValue } from '../words/numbers.js';
import { Facts } from '../parts/facts.jsx';

/** As the job's progress names them. */
const STEPS = [
  'checking the genset',
  'starting the engine',
  'running',
  'putting the mode back to auto',
  'waiting for the engine to stop',
];

/** @param {{job: Job}} props */
export const TestSteps = ({ job }) => (
  <ol class="test-steps">
    {STEPS.map((step) => (
      <li aria-current={step === job.progress?.step && 'step'}>{capitalised(step)}</li>
    ))}
  </ol>
);

/** @param {number | null} value @param {string} unit */
const measured = (value, unit) => (value == null ? 'Not measured' : displayValue(value, unit));

/** @param {number | null} min @param {number | null} max @param {string} unit */
const span = (min, max, unit) => (min == null ? 'Not measured' : `${min} to ${max} ${unit}`);

/** @param {number | null} seconds */
const runTime = (seconds) =>
  seconds == null || seconds < 120
    ? measured(seconds, 's')
    : `${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s`;

/** @param {{job: Job, points?: Points}} props */
export function TestReport({ job: { result: report }, points }) {
  const { voltage_point: voltage } = report;
  return (
    <>
      {report.mode_restored === false && (
        <p class="notice bad">
          The mode is not back in Auto. The genset may not start when the mains fail, or may still
          be running.
        </p>
      )}
      <Facts
        facts={[
          ['Time to start', measured(report.seconds_to_start, 's')],
          ['Time run', runTime(report.seconds_run)],
          ['Lowest battery voltage', measured(report.battery_voltage_min, 'V')],
          [
            points?.[voltage]?.label ?? titleOf(voltage ?? 'voltage'),
            span(report.voltage_min, report.voltage_max, 'V'),
          ],
          ['Frequency', span(report.frequency_min, report.frequency_max, 'Hz')],
          ['Alarms', displayValue(report.alarms)],
          ['Mode at the end', report.mode ? titleOf(report.mode) : 'Not known'],
        ]}
      />
    </>
  );
}
