import { Outcome } from '../commands/outcome.jsx';
import { useCommand } from '../commands/use_command.js';
import { mayRun } from '../link/bridge.js';
import { useFetch } from '../link/use_fetch.js';
import { choice, choose } from '../place.js';
import { MASK, parameterTitle, settingText, storageText } from '../words/parameters.js';
import { displayTime } from '../words/times.js';
import { Editor } from './editor.jsx';
import { settingsIn } from './knowledge.js';

/** @typedef {{code: string, parameter: Parameter, type?: string}} Row */
/** @typedef {import('./knowledge.js').Reading} Reading */

/** The list of jobs masks each value of a device without a table. The job itself has the value.
 * @param {Row} row @param {Reading} reading */
function useValue({ code, parameter }, { value, job }) {
  if (parameter.secret) value = MASK;
  const masked = value === MASK && !parameter.secret;
  const { data } = useFetch(masked && job ? `jobs/${job}` : null);
  return masked && data ? settingsIn(data).find((each) => each.code === code)?.value : value;
}

/** @param {{detail: Detail, row: Row, reading?: Reading, unsaved: boolean}} props */
export function ParameterRow({ detail, row, reading = {}, unsaved }) {
  const { code, type, parameter } = row;
  const read = useCommand(detail, 'read_parameter', code);
  const write = useCommand(detail, 'write_parameter', code);
  const value = useValue(row, reading);
  const title = parameterTitle(code, parameter.name);
  const writable = mayRun(detail, 'write_parameter');
  const open = writable && choice('change') === code;
  const written = write.job?.status === 'done';

  function toggle() {
    if (written) write.dismiss();
    choose({ change: open ? '' : code });
  }
  return (
    <li class="parameter" data-code={code}>
      <div class="parameter-name">
        {parameter.name || code}
        <small>{type ? storageText(type) : code}</small>
      </div>
      <div class="parameter-value">
        {value === undefined ? (
          <span class="unknown">Not read</span>
        ) : (
          <b>{settingText(value, parameter)}</b>
        )}
        {!parameter.secret && (read.busy || reading.time) && (
          <small>{read.busy ? 'Reading…' : `Read ${displayTime(reading.time ?? '')}`}</small>
        )}
        {reading.outOfRange && <span class="pill warn">Outside the range</span>}
        {unsaved && <span class="pill warn">Not saved yet</span>}
      </div>
      <div class="parameter-actions">
        {!parameter.secret && mayRun(detail, 'read_parameter') && (
          <button
            aria-label={`Read ${title}`}
            aria-disabled={read.busy}
            onClick={() => read.run({ code, type })}
          >
            Read
          </button>
        )}
        {writable && (
          <button
            aria-label={`${open ? 'Close' : 'Change'} ${title}`}
            aria-expanded={open}
            onClick={toggle}
          >
            {open ? 'Close' : 'Change'}
          </button>
        )}
      </div>
      {open && <Editor detail={detail} row={row} present={value} write={write} />}
      {!read.busy && read.job?.status !== 'done' && <Outcome command={read} detail={detail} />}
      {(open || !written) && <Outcome command={write} detail={detail} />}
    </li>
  );
}
