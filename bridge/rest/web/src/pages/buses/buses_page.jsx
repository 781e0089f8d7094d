import './buses.css';

import { overview } from '../../link/bridge.js';
import { plant } from '../../link/plant.js';
import { useFetch } from '../../link/use_fetch.js';
import { isFound, paged, Search, SEARCH_ABOVE } from '../../parts/choices.jsx';
import { NotFound, Page, Pending } from '../../parts/page.jsx';
import { choice } from '../../place.js';
import { busCondition, silenceOf } from '../../words/buses.js';
import { TONES } from '../../words/condition.js';
import { plural } from '../../words/names.js';
import { BusPage } from './bus_page.jsx';
import { BusDevices, BusHead, errorCount, loadText, silentFirst } from './bus_parts.jsx';
import { ConfigLines } from './config_lines.jsx';

const CARDS_ON_A_PAGE = 24;
const DEVICES_ON_A_CARD = 5;
const BUSES_MS = 3000;
/** The answer is large with many buses, and the stream tells at once of a device that fails. */
const MS_FOR_EACH_BUS = 20;

const FIRST_BUS = `buses:
  panel:
    url: rtu:///dev/ttyUSB0
    baud: 9600
`;

/** @typedef {import('./bus_parts.jsx').BusView} BusView */

function useBuses() {
  /** @type {Map<string, Device[]>} */
  const devicesOn = new Map();
  for (const device of plant.devices.values()) {
    if (!devicesOn.get(device.bus)?.push(device)) devicesOn.set(device.bus, [device]);
  }
  /** @type {Fetched<{buses: Bus[]}>} */
  const fetched = useFetch('buses', {
    every: Math.max(BUSES_MS, devicesOn.size * MS_FOR_EACH_BUS),
  });
  const stale = fetched.stale || overview().stale;
  /** @type {BusView[]} */
  const views = (fetched.data?.buses ?? []).map((bus) => {
    const devices = devicesOn.get(bus.id) ?? [];
    return { bus, devices, stale, ...busCondition(bus, devices, stale) };
  });
  return { fetched, views };
}

/** @param {{view: BusView}} props */
function Card({ view }) {
  const { bus, devices, tone, stale } = view;
  const href = `#/buses/${bus.id}`;
  const others = devices.length - DEVICES_ON_A_CARD;
  return (
    <section class={`panel card bus-card ${tone}`}>
      <BusHead view={view}>
        <h2>
          <a href={href}>{bus.id}</a>
        </h2>
      </BusHead>
      <BusDevices bus={bus} devices={silentFirst(devices).slice(0, DEVICES_ON_A_CARD)} />
      {others > 0 && <p class="muted">And {plural(others, 'more device')}.</p>}
      <footer class="toolbar">
        {!stale && (
          <p class="muted">
            Load {loadText(bus)} · {plural(errorCount(bus), 'error')}
          </p>
        )}
        <a class={`button end ${devices.length ? '' : 'primary'}`} href={href}>
          {devices.length ? 'Details' : 'Scan this bus'}
        </a>
      </footer>
    </section>
  );
}

const NoBus = () => (
  <section class="panel">
    <h2>Add your first bus</h2>
    <p>A bus is one serial cable or one network connection, with the devices on it.</p>
    <ConfigLines text={FIRST_BUS}>
      Put these lines in the config, with the port and the baud rate of your devices. For a Modbus
      TCP gateway, use a URL such as <code>tcp://192.168.1.50:502</code> and no baud rate. When the
      bus shows here, scan it.
    </ConfigLines>
  </section>
);

/** @param {{views: BusView[]}} props */
function Cards({ views }) {
  /** The order stays while the link is down. @param {BusView} view */
  const rank = ({ bus, devices }) => TONES.indexOf(busCondition(bus, devices, false).tone);
  const found = views
    .filter(({ bus, devices, label }) =>
      isFound(bus.id, bus.url, label, ...devices.flatMap(({ id, name }) => [id, name])),
    )
    .map((view) => ({ view, rank: rank(view), silent: view.devices.filter(silenceOf).length }))
    .sort((left, right) => left.rank - right.rank || right.silent - left.silent);
  const [shown, pager] = paged(found, CARDS_ON_A_PAGE);
  return (
    <>
      {(views.length > SEARCH_ABOVE || choice('find')) && <Search label="Find a bus or a device" />}
      {!found.length && <p class="muted">No bus matches this search.</p>}
      <div class="cards">
        {shown.map(({ view }) => (
          <Card key={view.bus.id} view={view} />
        ))}
      </div>
      {pager}
    </>
  );
}

/** @param {{path: string[]}} props */
export function BusesPage({ path: [id] }) {
  const { fetched, views } = useBuses();
  const view = views.find(({ bus }) => bus.id === id);
  if (view) return <BusPage view={view} />;
  if (id && !fetched.stale) {
    return <NotFound what="bus" name={id} back={['#/buses', 'Go to the buses']} />;
  }
  const troubled = views.filter(({ tone }) => tone === 'bad' || tone === 'warn').length;
  return (
    <>
      <Page title={id ? `Bus ${id}` : 'Buses'}>
        {views.length > 1 && troubled > 0 && (
          <span class="pill warn">
            Trouble on {troubled.toLocaleString()} of {views.length.toLocaleString()}
          </span>
        )}
      </Page>
      <Pending fetched={id ? { ...fetched, data: undefined } : fetched} />
      {!id && fetched.data && (views.length ? <Cards views={views} /> : <NoBus />)}
    </>
  );
}
