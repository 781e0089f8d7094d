import { hasAccess } from '../../link/bridge.js';
import { useFetch } from '../../link/use_fetch.js';
import { Segments, shortened } from '../../parts/choices.jsx';
import { Pending } from '../../parts/page.jsx';
import { choice } from '../../place.js';
import { capitalised } from '../../words/names.js';
import { displayTime } from '../../words/times.js';

const LOG_MS = 5000;
const MOST_LINES = 20;
const TONES = { warning: 'warn', error: 'bad' };

function Lines() {
  /** @type {Fetched<{entries: LogLine[]}>} */
  const fetched = useFetch('log?limit=500', { every: LOG_MS });
  const onlyProblems = choice('level') === 'problems';
  const all = (fetched.data?.entries ?? [])
    .filter(({ level }) => !onlyProblems || level !== 'info')
    .reverse();
  const [shown, toggle] = shortened(all, MOST_LINES, 'log');
  return (
    <>
      <Segments
        name="level"
        label="Log entries"
        options={[
          ['', 'All'],
          ['problems', 'Warnings and errors'],
        ]}
      />
      <Pending fetched={fetched} />
      {fetched.data && !all.length && <p class="muted">The recent log has no such entries.</p>}
      <ol class="rows">
        {shown.map(({ time, level, message }) => (
          <li key={time + message} class="log-line">
            <time dateTime={time}>{displayTime(time)}</time>
            <p>
              {level !== 'info' && <span class={`pill ${TONES[level]}`}>{capitalised(level)}</span>}{' '}
              {message}
            </p>
          </li>
        ))}
      </ol>
      {toggle}
    </>
  );
}

export const Log = () => (
  <section class="panel">
    <h2>Recent log</h2>
    {hasAccess('configure') ? (
      <Lines />
    ) : (
      <p class="muted">To read the log, sign in with a token that has the access “configure”.</p>
    )}
  </section>
);
