// The energy of one device. Meters are never added up, since one may feed another.
import './energy.css';

import { Stepper } from '../../charts/stepper.jsx';
import { withQuery } from '../../link/api.js';
import { plant } from '../../link/plant.js';
import { useFetch } from '../../link/use_fetch.js';
import { chosen, Dropdown, isFound, Search, Segments } from '../../parts/choices.jsx';
import { NotFound, Page, Pending } from '../../parts/page.jsx';
import { choice, choose } from '../../place.js';
import { MINUTE } from '../../words/calendar.js';
import { modelOf } from '../../words/names.js';
import { isoDay, periodAt, periodBefore, periodNamed, today } from './period.js';
import { Report } from './report.jsx';

const SEARCH_ABOVE = 8;
const MOST_FOUND = 12;
const STARTING_MS = 5000;

/** The devices that count energy: each has a row for today, even if it is offline. */
function useMeters() {
  const devices = [...plant.devices.values()];
  const day = isoDay(today());
  /** @type {Fetched<{rows: EnergyRow[]}>} */
  const fetched = useFetch(withQuery('energy', { from: day, to: day }), {
    every: devices.some(({ status }) => status === 'connecting') ? STARTING_MS : MINUTE,
  });
  const ids = new Set(fetched.data?.rows.map((row) => row.device));
  return { fetched, meters: devices.filter(({ id }) => ids.has(id)) };
}

/** @param {{devices: Device[], current: Device}} props */
function Found({ devices, current }) {
  const found = devices.filter((each) => isFound(each.id, each.name, modelOf(each), each.bus));
  return (
    <div class="toolbar energy-found">
      {found.slice(0, MOST_FOUND).map(({ id, name }) => (
        <button key={id} aria-pressed={id === current.id} onClick={() => choose({ device: id })}>
          {name}
        </button>
      ))}
      <p class="muted" role="status">
        {!found.length && 'No device that counts energy matches this search.'}
        {found.length > MOST_FOUND &&
          `${found.length - MOST_FOUND} more match. Type more of the name.`}
      </p>
    </div>
  );
}

/** @param {{period: import('./period.js').Period}} props */
const PeriodChoice = ({ period }) => (
  <div class="toolbar end">
    <Segments
      name="range"
      label="Length of time"
      options={[
        ['month', 'Month'],
        ['year', 'Year'],
      ]}
      reset={period.to > today() ? { period: '' } : {}}
    />
    <Stepper go={() => choose({ period: periodBefore(period).key })}>Earlier</Stepper>
    <Stepper
      go={period.to <= today() && (() => choose({ period: periodAt(period.range, period.to).key }))}
    >
      Later
    </Stepper>
  </div>
);

const NoMeters = () => (
  <section class="panel empty">
    <h2>No energy is counted yet</h2>
    <p>The report begins when a device with an energy counter answers.</p>
    <a href="#/">Go to the plant</a>
  </section>
);

export function EnergyPage() {
  const { fetched, meters } = useMeters();
  const asked = choice('device');
  const device = asked ? plant.devices.get(asked) : meters.at(0);
  if (asked && !device) {
    return <NotFound what="device" name={asked} back={['#/energy', 'Go to the energy report']} />;
  }
  const period = periodNamed(chosen('range', ['month', 'year']), choice('period'));
  const devices = !device || meters.includes(device) ? meters : [device, ...meters];
  return (
    <>
      <Page title="Energy" tab={device?.name} />
      {!device && (fetched.data ? <NoMeters /> : <Pending fetched={fetched} />)}
      {device && (
        <>
          <div class="toolbar energy-choice">
            <Dropdown
              name="device"
              label="Device"
              options={devices.map(({ id, name }) => [id, name])}
              current={device.id}
            />
            {(devices.length > SEARCH_ABOVE || choice('find')) && <Search label="Find a device" />}
            {choice('find') && <Found devices={devices} current={device} />}
            <PeriodChoice period={period} />
          </div>
          <Report key={`${device.id} ${period.key}`} device={device} period={period} />
        </>
      )}
    </>
  );
}
