import './bridge.css';

import { bridgeInfo, bridgeNow, isLinked, overview } from '../../link/bridge.js';
import { savedToken } from '../../link/token.js';
import { Facts } from '../../parts/facts.jsx';
import { Page } from '../../parts/page.jsx';
import { ACCESS_WORDS, plural } from '../../words/names.js';
import { displayDuration, displayTime, formatTime } from '../../words/times.js';
import { Destinations } from './destinations.jsx';
import { Log } from './log.jsx';

const CLOCK_TOLERANCE_S = 60;
const DAY_S = 86_400;

/** @param {BridgeInfo['config']} props */
const RefusedConfig = ({ problem, since, last_good: lastGood }) => (
  <section class="panel card warn">
    <h2>The config was refused</h2>
    <pre>{problem}</pre>
    <p>
      {since && `The first refusal was at ${displayTime(since)}. `}
      {lastGood
        ? 'Busbar has started on its copy of the last good config.'
        : 'Busbar still runs on the config that it had before.'}{' '}
      None of the changes is in force, not even a removed token or a lower access.
    </p>
    <p>
      Correct the file, and test it with <code>busbar check</code>. Then run{' '}
      <code>systemctl reload busbar</code>, or send Busbar the signal SIGHUP.
    </p>
  </section>
);

const UnwritableDatabase = () => (
  <section class="panel card warn">
    <h2>The database cannot be written</h2>
    <p>
      Polling goes on, and new events wait in memory. Busbar refuses all commands except stops,
      because it cannot record them.
    </p>
    <p>
      Check that the disk has free space and can be written. Do not restart Busbar before that, or
      the waiting events are lost.
    </p>
  </section>
);

function ClockNote() {
  const ahead = (bridgeNow() - Date.now()) / 1000;
  const gap = Math.abs(ahead);
  if (!isLinked() || gap < CLOCK_TOLERANCE_S) return null;
  const amount = gap < 2 * DAY_S ? displayDuration(gap) : plural(Math.round(gap / DAY_S), 'day');
  return (
    <p class="notice warn">
      The clock of the bridge is {amount} {ahead > 0 ? 'ahead of' : 'behind'} the clock of this
      browser. Events and history use the clock of the bridge, so check which clock is wrong.
    </p>
  );
}

/** @param {BridgeInfo} props */
function About({ name, version, time_zone: zone, caller }) {
  const now = formatTime(bridgeNow(), { dateStyle: 'medium', timeStyle: 'medium' });
  /** @type {[string, string][]} */
  const facts = [
    ['Name', name],
    ['Version', version],
    ['Time', isLinked() ? now : 'Not known'],
    ['Time zone', zone],
    ['Signed in as', savedToken() ? caller.name : 'No sign-in is needed'],
    ['Access', `You ${ACCESS_WORDS[caller.access]}`],
  ];
  return (
    <section class="panel">
      <h2>About this bridge</h2>
      <ClockNote />
      <Facts facts={facts} />
      <p class="muted">The config can give each device a lower access.</p>
      <a class="button" href="docs">
        Open the API
      </a>
    </section>
  );
}

export function BridgePage() {
  const bridge = bridgeInfo();
  if (!bridge) return null;
  return (
    <>
      <Page title="Bridge" />
      {overview().data?.database_writable === false && <UnwritableDatabase />}
      {bridge.config.problem && <RefusedConfig {...bridge.config} />}
      <div class="halves">
        <Destinations />
        <About {...bridge} />
      </div>
      <Log />
    </>
  );
}
