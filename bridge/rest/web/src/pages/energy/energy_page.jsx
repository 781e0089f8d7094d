// The energy of one device. Meters are never added up, since one may feed another.
import './energy.css';

import { Stepper } from '../../charts/stepper.jsx';
import { withQuery } from '../../link/api.js';
import { plant } from '../../link/plant.js';
import { useFetch } from '../../link/use_fetch.js';
import { chosen, Segments } from '../../parts/choices.jsx';
import { DeviceChoice } from '../../parts/device_choice.jsx';
import { NotFound, Page, Pending } from '../../parts/page.jsx';
import { choice, choose } from '../../place.js';
import { MINUTE } from '../../words/calendar.js';
import { isoDay, periodAt, periodBefore, periodNamed, today } from './period.js';
import { Report } from './report.jsx';

const STARTING_MS = 5000;
/** The list of a larger plant fills a slow link, so it is fetched less often. */
const SMALL_PLANT = 100;

/** The devices that count energy: each has a row for today, even if it is offline. */
function useMeters() {
  const devices = [...plant.devices.values()];
  const day = isoDay(today());
  const pause = devices.some(({ status }) => status === 'connecting') ? STARTING_MS : MINUTE;
  /** @type {Fetched<{rows: EnergyRow[]}>} */
  const fetched = useFetch(withQuery('energy', { from: day, to: day }), {
    every: pause * Math.max(1, Math.ceil(devices.length / SMALL_PLANT)),
  });
  const ids = new Set(fetched.data?.rows.map((row) => row.device));
  return { fetched, meters: devices.filter(({ id }) => ids.has(id)) };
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
  return (
    <>
      <Page title="Energy" tab={device?.name} />
      {!device && (fetched.data ? <NoMeters /> : <Pending fetched={fetched} />)}
      {device && (
        <>
          <div class="toolbar energy-choice">
            <DeviceChoice devices={meters} current={device.id} />
            <PeriodChoice period={period} />
          </div>
          <Report key={`${device.id} ${period.key}`} device={device} period={period} />
        </>
      )}
    </>
  );
}
