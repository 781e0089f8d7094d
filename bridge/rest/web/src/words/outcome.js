// How a job has ended, in a sentence. Only an effect that Busbar has seen is green.
import { plant } from '../link/plant.js';
import { valueText } from './arguments.js';
import { asSentence } from './errors.js';
import { plural, titleOf } from './names.js';
import { parameterTitle, settingText } from './parameters.js';
import { displayDeviceTime } from './times.js';

/** @typedef {{tone: Tone | 'active', label: string, text: string}} Verdict */

/** A message of the bridge, with the API's names in words. Quoted text and ids stay as they are.
 * @param {string} message @param {Points} [points] */
export const reasonText = (message, points = {}) =>
  asSentence(
    message
      .replace(/(?<![\w'"./-])[a-z]+(_[a-z\d]+)+(?![\w'"/-])/g, (name) =>
        plant.devices.has(name) ? name : `“${points[name]?.label ?? titleOf(name)}”`,
      )
      .replace(/\d{4}-\d\d-\d\dT[\d:]{8}(?![\w+-]|\.\d)/g, (time) => valueText('', time)),
  );

/** @param {string} text @returns {Verdict} */
const done = (text) => ({ tone: 'good', label: 'Done', text });
/** @param {string} text @returns {Verdict} */
const accepted = (text) => ({ tone: 'idle', label: 'Accepted', text });

/** @param {Job} job @returns {Verdict} */
function testVerdict({ result: { passed, reason } }) {
  return passed
    ? { tone: 'good', label: 'Passed', text: 'The genset ran without a fault.' }
    : { tone: 'bad', label: 'Not passed', text: reason ? reasonText(reason) : '' };
}

/** @param {Job} job @returns {Verdict} */
function wiringVerdict({ result: { ok, faults } }) {
  return ok
    ? { tone: 'good', label: 'Passed', text: 'The test found no fault in the wiring.' }
    : {
        tone: 'bad',
        label: 'Not passed',
        text: `The test found ${plural(faults.length, 'fault')}.`,
      };
}

/** @param {string} verb @returns {(job: Job, parameters?: ParameterTable) => Verdict} */
const settingVerdict =
  (verb) =>
  ({ result: { code, name, value, unit, saved } }, parameters) =>
    done(
      `${parameterTitle(code, name)} ${verb}: ${settingText(value, { ...parameters?.[code], unit })}.${saved ? ' It was saved.' : ''}`,
    );

/** @param {Job} job @returns {Verdict} */
function restoreVerdict({ result: { dry_run: dryRun, changes, unchanged, saved } }) {
  const count = plural(changes.length, 'parameter');
  const others = `${plural(unchanged, 'parameter')} had the same value already.`;
  if (!dryRun) return done(`Busbar wrote ${saved ? 'and saved ' : ''}${count}. ${others}`);
  const found = changes.length ? `A restore would change ${count}.` : 'No value differs.';
  return { tone: 'idle', label: 'Compared', text: `${found} Nothing was written.` };
}

/** Whether the job starts the engine or stops it, or undefined if it does neither.
 * @param {Job} job */
export const wantsRunning = ({ command, result }) =>
  result && ('engine_running' in result || /^(start|stop)_engine$/.test(command))
    ? !/stop|cancel/.test(command)
    : undefined;

/** @param {Job} job @param {boolean} wanted @returns {Verdict} */
function engineVerdict({ result }, wanted) {
  if (result.engine_running === wanted) {
    return done(wanted ? 'The engine was running.' : 'The engine had stopped.');
  }
  const [order, state] = wanted ? ['start', 'running'] : ['stop', 'seen to stop'];
  return accepted(`The controller accepted the ${order}. The engine was not yet ${state}.`);
}

/** For jobs that are done, by their command.
 * @type {Record<string, (job: Job, parameters?: ParameterTable) => Verdict>} */
const VERDICTS = {
  run_test: testVerdict,
  test_wiring: wiringVerdict,
  press_key: () => ({
    tone: 'idle',
    label: 'Sent',
    text: 'The key was sent. The device does not say whether it took the key or ignored it.',
  }),
  set_mode: ({ result: { value } }) =>
    value
      ? done(`The mode was set to ${titleOf(value)}.`)
      : accepted('The device accepted the mode. Busbar cannot check that it has changed.'),
  set_clock: ({ result: { time } }) =>
    done(time ? `The clock was set to ${displayDeviceTime(time)}.` : ''),
  read_parameter: settingVerdict('was read'),
  write_parameter: settingVerdict('was written and read back'),
  restore_parameters: restoreVerdict,
  backup_parameters: ({ result: { parameters = {} } }) =>
    done(`Busbar read ${plural(Object.keys(parameters).length, 'parameter')}.`),
};

/** Whether the sentence leaves nothing of the result to show. @param {Job} job */
export const isToldInFull = (job) =>
  wantsRunning(job) !== undefined ||
  /^(set_mode|set_clock|backup_parameters|(read|write)_parameter)$/.test(job.command);

/** @param {Job} job @param {ParameterTable} [parameters] @returns {Verdict} */
function doneVerdict(job, parameters) {
  if (!job.result) {
    return { tone: 'idle', label: 'Finished', text: 'You need more access to see the result.' };
  }
  const running = wantsRunning(job);
  if (running !== undefined) return engineVerdict(job, running);
  if (Object.hasOwn(VERDICTS, job.command)) return VERDICTS[job.command](job, parameters);
  if (job.rows === 0) return done('The device has no such records.');
  if (job.rows) return done(`Busbar read ${plural(job.rows, 'record')}.`);
  return Object.keys(job.result).length ? done('') : accepted('The device accepted the command.');
}

/** @param {Job} job @param {Points} [points] @param {ParameterTable} [parameters]
 * @returns {Verdict} */
export function verdictOf(job, points, parameters) {
  const reason = job.error ? reasonText(job.error.message, points) : '';
  const step = job.progress?.step.replace(/^running$/, 'the engine is running');
  switch (job.status) {
    case 'queued':
      return { tone: 'active', label: 'Waiting', text: 'The command waits for its turn.' };
    case 'running':
      return { tone: 'active', label: 'In progress', text: step ? reasonText(step, points) : '' };
    case 'failed':
      return { tone: 'bad', label: 'Failed', text: reason };
    case 'cancelled':
      return { tone: 'warn', label: 'Cancelled', text: reason };
    case 'unknown': {
      const text = `The command may have acted. Check the device before you try again. ${reason}`;
      return { tone: 'warn', label: 'Not known', text };
    }
    default:
      return doneVerdict(job, parameters);
  }
}
