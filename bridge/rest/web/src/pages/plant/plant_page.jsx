import './plant.css';

import { withQuery } from '../../link/api.js';
import { polledFrom } from '../../link/device.js';
import { plant } from '../../link/plant.js';
import { useFetch } from '../../link/use_fetch.js';
import { isFound, paged, Search, SEARCH_ABOVE } from '../../parts/choices.jsx';
import { setTitle } from '../../parts/page.jsx';
import { Findings, Headlines, Status } from '../../parts/summary.jsx';
import { choice } from '../../place.js';
import { conditionOf, troubleFirst, verdict } from '../../words/condition.js';
import { modelOf } from '../../words/names.js';
import { LatestEvents } from '../events/event_list.jsx';

const CARDS_ON_A_PAGE = 24;
const HEADLINES_MS = 1500;

function Verdict() {
  const { tone, text, troubles } = verdict();
  return (
    <section class={`verdict ${tone}`} aria-live="polite">
      <h1>{text}</h1>
      {troubles.length > 0 && (
        <ul>
          {troubles.map((trouble) => (
            <li key={trouble.text}>
              <a class={trouble.tone} href={trouble.href}>
                {trouble.text}
              </a>
            </li>
          ))}
        </ul>
      )}
    </section>
  );
}

/** @param {{device: Device, headlines?: DeviceHeadlines, outdated: boolean}} props */
const Card = ({ device, headlines, outdated }) => (
  <a class={`panel card ${conditionOf(device).tone}`} href={`#/devices/${device.id}`}>
    <header>
      <div>
        <h2>{device.name}</h2>
        <p class="muted">{modelOf(device)}</p>
      </div>
      <Status device={device} />
    </header>
    <Findings device={device} />
    {headlines && <Headlines points={headlines.points} polled={polledFrom(headlines, outdated)} />}
  </a>
);

/** @param {{devices: Device[]}} props */
function Cards({ devices }) {
  // Sorted, so that a card that moves up asks for nothing new.
  const ids = devices.map(({ id }) => id).sort();
  const path = ids.length ? withQuery('headlines', { devices: ids.join() }) : null;
  const { data, stale } = useFetch(path, { every: HEADLINES_MS });
  /** @type {DeviceHeadlines[]} */
  const all = data?.devices ?? [];
  return (
    <div class="cards">
      {devices.map((device) => (
        <Card
          key={device.id}
          device={device}
          headlines={all.find((each) => each.device === device.id)}
          outdated={stale}
        />
      ))}
    </div>
  );
}

const FirstStep = () => (
  <section class="panel empty">
    <h2>Find your devices</h2>
    <p>Scan a bus. Busbar names the devices that answer, and gives you the lines for the config.</p>
    <a class="button primary" href="#/buses">
      Scan a bus
    </a>
  </section>
);

export function PlantPage() {
  setTitle('Plant');
  const all = [...plant.devices.values()];
  const found = all.filter((device) =>
    isFound(device.id, device.name, modelOf(device), device.bus, conditionOf(device).label),
  );
  const [shown, pager] = paged(troubleFirst(found), CARDS_ON_A_PAGE);
  return (
    <>
      <Verdict />
      {!all.length && <FirstStep />}
      {(all.length > SEARCH_ABOVE || choice('find')) && <Search label="Find a device" />}
      {all.length > 0 && !found.length && <p class="muted">No device matches this search.</p>}
      <Cards devices={shown} />
      {pager}
      {all.length > 0 && <LatestEvents />}
    </>
  );
}
