import { useState } from 'preact/hooks';
import { useFetch } from '../../link/use_fetch.js';
import { Dropdown, Segments } from '../../parts/choices.jsx';
import { Pending } from '../../parts/page.jsx';
import { choice } from '../../place.js';
import { errorWords } from '../../words/buses.js';
import { capitalised } from '../../words/names.js';
import { formatTime } from '../../words/times.js';

const TRACE_MS = 2000;
const MOST_GOOD = 6;
/** With the date, because a failure can be days old. @type {Intl.DateTimeFormatOptions} */
const EXACT_TIME = {
  month: 'short',
  day: 'numeric',
  hour: 'numeric',
  minute: 'numeric',
  second: 'numeric',
  fractionalSecondDigits: 3,
};
/** Such bytes are no reply to the request before them. */
const STRAYS = ['noise', 'late', 'unsolicited'];

/** Each request with its reply, newest first. @param {Frame[]} frames */
function exchangesOf(frames) {
  /** @type {Frame[][]} */
  const exchanges = [];
  /** @type {Frame[] | null} */
  let open = null;
  for (const frame of frames) {
    if (frame.direction === 'sent') {
      exchanges.push((open = [frame]));
    } else if (open && !STRAYS.includes(frame.error ?? '')) {
      open.push(frame);
      open = null;
    } else {
      exchanges.push([frame]);
    }
  }
  return exchanges.reverse();
}

/** @param {Frame[]} exchange */
const hasFailed = (exchange) => exchange.some(({ error }) => error);

/** @param {{frames: Frame[], name?: string}} props */
const Exchange = ({ frames, name }) => (
  <li class={`exchange ${hasFailed(frames) ? 'bad' : ''}`}>
    <p class="muted">
      <time dateTime={frames[0].time}>{formatTime(frames[0].time, EXACT_TIME)}</time>{' '}
      <span>
        Unit id {frames[0].unit}
        {name && ` · ${name}`}
      </span>
    </p>
    <div>
      {frames.map(({ direction, error, meaning, hex }) => (
        <p class={`frame ${error ? 'failed' : ''}`}>
          <span role="img" aria-label={capitalised(direction)}>
            {direction === 'sent' ? '→' : '←'}
          </span>
          <span>
            {[error && errorWords(error)[0], hex && meaning].filter(Boolean).join(': ')}{' '}
            <code>{hex}</code>
          </span>
        </p>
      ))}
    </div>
  </li>
);

/** @param {{units: number[], names: Map<number, string>}} props */
function UnitChoice({ units, names }) {
  const options = [...new Set(units)]
    .sort((left, right) => left - right)
    .map((unit) => [`${unit}`, names.has(unit) ? `${unit}: ${names.get(unit)}` : `${unit}`]);
  return <Dropdown name="unit" label="Unit id" options={[['', 'All unit ids'], ...options]} />;
}

/** @param {{bus: string, devices: Device[]}} props */
export function Trace({ bus, devices }) {
  const [held, setHeld] = useState(/** @type {Frame[] | null} */ (null));
  /** @type {Fetched<{frames: Frame[]}>} */
  const fetched = useFetch(held ? null : `buses/${bus}/trace`, { every: TRACE_MS });
  const frames = held ?? fetched.data?.frames ?? [];
  const names = new Map(devices.map(({ unit, name }) => [unit, name]));
  const unit = /^\d+$/.test(choice('unit')) ? [Number(choice('unit'))] : [];
  const onlyFailed = choice('frames') === 'failed';

  const all = exchangesOf(frames).filter(([first]) => unit.every((id) => id === first.unit));
  const good = onlyFailed ? [] : all.filter((each) => !hasFailed(each));
  // A paused list is there to be studied, so it is whole.
  const kept = new Set(held ? good : good.slice(0, MOST_GOOD));
  const shown = all.filter((each) => hasFailed(each) || kept.has(each));
  return (
    <section class={`panel trace ${held ? '' : 'live'}`}>
      <header>
        <h2>Frames</h2>
        {held && <span class="pill active">Paused</span>}
        {!held && fetched.data && fetched.stale && <span class="pill idle">Out of date</span>}
      </header>
      <div class="toolbar">
        <Segments
          name="frames"
          label="Frames"
          options={[
            ['', 'All'],
            ['failed', 'Failures only'],
          ]}
        />
        <button onClick={() => setHeld(held ? null : frames)}>{held ? 'Resume' : 'Pause'}</button>
        <UnitChoice
          units={[...names.keys(), ...unit, ...frames.map((frame) => frame.unit)]}
          names={names}
        />
      </div>
      <p class="muted">
        The newest come first, and failures stay in the list. Pause to see all the frames, with all
        their bytes.
      </p>
      {!held && <Pending fetched={fetched} />}
      {shown.length > 0 ? (
        <ol class="rows">
          {shown.map((each) => (
            <Exchange frames={each} name={names.get(each[0].unit)} />
          ))}
        </ol>
      ) : (
        (held || fetched.data) && <p>{onlyFailed ? 'No failures.' : 'No frames yet.'}</p>
      )}
    </section>
  );
}
