/** Words of the API's names that an electrician writes in another way. */
const SPELLINGS = new Map([
  ['io', 'inputs and outputs'],
  ['ll', 'L-L'],
  ['ln', 'L-N'],
  ['min', 'minimum'],
  ['max', 'maximum'],
  ['phi', 'φ'],
  ...'ac ascii crc csv ct dc ecu gps id iso l1 l2 l3 n pf plc rtu tcp thd vt'
    .split(' ')
    .map((word) => /** @type {const} */ ([word, word.toUpperCase()])),
]);

/** Whole names that their words do not explain. */
const TITLES = new Map([
  ['live', 'Measures'],
  ['reset_min_max', 'Reset minimum and maximum'],
  ['setup_datalog', 'Set up the datalogger'],
  ['read_datalog', 'Read the datalogger'],
  ['read_datalog_status', 'Read the datalogger’s setup'],
  ['run_test', 'Test run'],
  ['save_fram', 'Save counters'],
  ['save_fram_and_reboot', 'Save counters and reboot'],
]);

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** A name of the API in words: `voltage_ll` is "Voltage L-L". @param {string} name */
export const titleOf = (name) =>
  TITLES.get(name) ??
  capitalised(
    name
      .split('_')
      .map((word) => SPELLINGS.get(word) ?? word)
      .join(' '),
  );

/** @param {number} count @param {string} noun */
export const plural = (count, noun, nouns = `${noun}s`) =>
  `${count.toLocaleString()} ${count === 1 ? noun : nouns}`;

/** @param {Device} device */
export const modelOf = ({ vendor, title, model }) =>
  [vendor, title ?? model].filter(Boolean).join(' ') || 'Not identified yet';

/** @param {{alarm: string, name?: string | null}} alarm */
export const alarmText = ({ alarm, name }) => (name ? `${name} (${alarm})` : `Alarm ${alarm}`);

/** @type {Record<Access, string>} */
export const ACCESS_WORDS = {
  read: 'may read',
  operate: 'may operate',
  configure: 'may configure',
  erase: 'may do everything',
};
