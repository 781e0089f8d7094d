import { deviceName, hasAccess } from '../../link/bridge.js';
import { ErrorNotice } from '../../parts/page.jsx';
import { choice, choose } from '../../place.js';
import { asSentence } from '../../words/errors.js';
import { plural } from '../../words/names.js';
import { ConfigLines } from './config_lines.jsx';
import { useScan } from './use_scan.js';

const DEFAULT_UNITS = '1-32';

/** @param {Scan} scan */
function summaryOf({ status, units, progress: { done, total }, found }) {
  const devices = found.length ? plural(found.length, 'device') : 'no device';
  const reached = `${done} of ${plural(total, 'unit id')}`;
  return {
    running: `Scanning: ${reached} done, ${devices} found so far.`,
    done: `The scan of ${total === 1 ? 'unit id' : 'unit ids'} ${units} found ${devices}.`,
    cancelled: `The scan was cancelled after ${reached}. It found ${devices}.`,
    failed: `The scan failed after ${reached}. It found ${devices}.`,
  }[status];
}

/** @param {ScannedUnit} props */
const Found = ({ unit, model, title, candidates, device, problem }) => (
  <li>
    <b>{title ?? model ?? 'Model not recognised'}</b>
    <span class="muted number">unit id {unit}</span>
    <span class={`pill ${device ? 'idle' : 'active'}`}>{device ? 'In the config' : 'New'}</span>
    {device && (
      <p class="muted">
        Its name is <a href={`#/devices/${device}`}>{deviceName(device)}</a>.
      </p>
    )}
    {!model && candidates.length > 0 && <p class="muted">It may be: {candidates.join(', ')}.</p>}
    {problem && <p class="notice warn">{asSentence(problem)}</p>}
  </li>
);

/** @param {{scan: Scan, stale: boolean}} props */
function Result({ scan, stale }) {
  const { status, progress, found, notes, config, error } = scan;
  const running = status === 'running';
  return (
    <>
      <p role="status">{running && stale ? 'The progress is not known now.' : summaryOf(scan)}</p>
      {running && <progress value={progress.done} max={progress.total} aria-label="Scan" />}
      {status === 'failed' && error && <ErrorNotice error={asSentence(error.message)} />}
      {notes.map((note) => (
        <p class="notice warn">{asSentence(note)}</p>
      ))}
      {status === 'done' && !found.length && (
        <p class="muted">
          Check the power, the baud rate, and wires A and B. Or scan the unit ids 1-247.
        </p>
      )}
      {found.length > 0 && (
        <ul class="rows bus-rows">
          {found.map((each) => (
            <Found key={each.unit} {...each} />
          ))}
        </ul>
      )}
      {!running && config && <h3>Lines for the config</h3>}
      {!running && config && (
        <ConfigLines text={config}>
          Paste these lines {/^devices:/m.test(config) ? 'at the end of' : 'under “devices:” in'}{' '}
          the config, with their indentation.
          {found.some(({ model, device }) => !model && !device) &&
            ' For a device that was not recognised, enter the model, and remove the # signs.'}
        </ConfigLines>
      )}
    </>
  );
}

/** @param {{bus: string}} props */
function Scanner({ bus }) {
  const { scan, stale, error, busy, running, start, cancel } = useScan(bus);
  const units = choice('units');
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    start(units.replaceAll(' ', '') || DEFAULT_UNITS);
  }
  return (
    <>
      <p class="muted">A scan only reads, and the polls go on. Enter unit ids as in 1,5,10-20.</p>
      <form class="toolbar scan-form" onSubmit={submit}>
        <label>
          Unit ids
          <input
            id="scan-units"
            placeholder={DEFAULT_UNITS}
            autocomplete="off"
            value={units}
            onInput={({ currentTarget }) => choose({ units: currentTarget.value })}
          />
        </label>
        <button class="primary" aria-disabled={running || busy}>
          Scan
        </button>
        <button type="button" aria-disabled={!running || busy} onClick={cancel}>
          Cancel
        </button>
      </form>
      <ErrorNotice error={error} />
      {scan && <Result scan={scan} stale={stale} />}
    </>
  );
}

/** @param {{bus: string}} props */
export const ScanPanel = ({ bus }) => (
  <section class="panel">
    <h2>Scan for devices</h2>
    {hasAccess('configure') ? (
      <Scanner bus={bus} />
    ) : (
      <p class="muted">To scan the bus, sign in with a token that has the access “configure”.</p>
    )}
  </section>
);
