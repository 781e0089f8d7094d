// The active alarms, and the list of events.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { eventWords } from '../src/words/events.js';
import { api, run, simulate, until } from './rig/bridge.js';
import { audit, DESKTOP, downloaded, open, PHONE } from './rig/browser.js';
import { relay } from './rig/relay.js';

const QUIET_GENSET = 'rgk800:1,outage_every=0,alarm_every=0';
const rows = (page) => page.locator('.events .event');
const online = (bridge, id) =>
  until(async () => (await api(bridge, `devices/${id}`)).status === 'online');

test('alarms stand first, also those of a device that has gone offline', async (t) => {
  const bus = await simulate(t, 'rgk800:1,alarm=A03,outage_every=0,alarm_every=0');
  const genset = { unit: 1, name: 'Genset', alarms: { A03: '<b>Low oil</b>' } };
  const page = await open(t, `${(await run(t, bus, { genset })).url}/#/events`, PHONE);
  const alarms = page.locator('.standing-alarms');
  await alarms.locator('li', { hasText: /^Since .*Genset<b>Low oil<\/b> \(A03\)$/ }).waitFor();
  await rows(page).getByText('Alarm raised: <b>Low oil</b> (A03)').waitFor();

  await bus.stop();
  await alarms.getByText('This is its last known alarm.').waitFor();
  await alarms.getByText('The alarms of 1 device are not known').waitFor();
  await rows(page).first().getByText('Went offline').waitFor();
  assert.equal(await page.locator('.good').count(), 0);
  await audit(page);
});

test("a command is one row, and a log entry has the device's time", async (t) => {
  const genset = { unit: 1, access: 'configure', log_every: '1s' };
  const bridge = await run(t, await simulate(t, QUIET_GENSET), { genset });
  await online(bridge, 'genset');
  const page = await open(t, `${bridge.url}/#/devices/genset/events`, DESKTOP);
  const send = (name, body) => api(bridge, `devices/genset/commands/${name}`, { body });
  await send('set_clock', { time: '2021-03-14T15:09:00' });
  const job = await send('set_mode', { mode: 'manual' });
  const link = page.getByRole('link', { name: 'Set mode: finished' });
  assert.equal(await link.getAttribute('href'), `#/jobs/${job.id}`);
  const command = rows(page).filter({ hasText: 'Set mode' });
  assert.match(await command.textContent(), /Mode: manual\. Sent by local/);

  // The first check of the log publishes nothing, and may have come after that command.
  let manual = true;
  const entry = rows(page).filter({ hasText: 'Device log' }).first();
  await until(async () => {
    manual = !manual;
    await send('set_mode', { mode: manual ? 'manual' : 'off' });
    return (await entry.count()) && /^14 Mar 2021, 15:/.test(await entry.textContent());
  });
  await audit(page);
});

test('a changed setting shows both values, and leads to the settings', async (t) => {
  const meter = { unit: 1, access: 'configure', watch_settings: '24h' };
  const bridge = await run(t, await simulate(t, 'dmg800:1'), { meter });
  const write = async (value) => {
    const body = { code: 'P01.01', value };
    await api(bridge, 'devices/meter/commands/write_parameter', { body });
  };
  const snapshots = (count) =>
    until(async () => (await api(bridge, 'devices/meter/settings')).snapshots?.length === count);
  await snapshots(1);
  await write(321);
  await snapshots(2);
  const page = await open(t, `${bridge.url}/#/events?kind=changes`);
  await write(200);
  const link = page.getByRole('link', { name: 'CT primary: 321 A → 200 A' });
  assert.equal(await link.getAttribute('href'), '#/devices/meter/settings');
});

test('a burst and a cut link lose and double nothing, back to the first event', async (t) => {
  const bridge = await run(t, await simulate(t, 'micra_e:1'), { panel: { unit: 1 } });
  await online(bridge, 'panel');
  const link = await relay(t, bridge);
  const page = await open(t, `${link.url}/#/events`);
  await rows(page).getByText('Came online').waitFor();
  const jobs = [];
  const burst = async (count) => {
    for (let each = 0; each < count; each += 1) {
      const { job } = await api(bridge, 'devices/panel/commands/reset_tare', { body: {} });
      jobs.unshift(`#/jobs/${job.id}`);
    }
  };
  const shown = () =>
    page.locator('.event-text a').evaluateAll((all) => all.map((a) => a.getAttribute('href')));
  const newestShows = () => until(async () => (await shown())[0] === jobs[0]);

  await burst(90);
  await newestShows();
  link.down = true;
  link.cut();
  await page.getByText('No link to the bridge').waitFor();
  await burst(140);
  link.down = false;
  await newestShows();
  for (const count of [100, 150, 200, 231]) {
    await page.getByRole('button', { name: 'Show older events' }).click();
    await until(async () => (await rows(page).count()) === count);
  }
  assert.deepEqual(await shown(), jobs);

  await page.reload();
  await page.getByText('There are no older events').waitFor();
  assert.deepEqual(await shown(), jobs);
  await page.getByRole('link', { name: 'Plant', exact: true }).click();
  await page.getByText('Latest events').waitFor();
  await newestShows();
  assert.deepEqual(await shown(), jobs.slice(0, 5));
});

test('the filters narrow the list and its CSV, and outlive a reload', async (t) => {
  const units = Array.from({ length: 20 }, (_, index) => index + 1);
  const bus = await simulate(t, ...units.map((unit) => `micra_e:${unit}`));
  const devices = units.map((unit) => [`meter_${unit}`, { unit, model: 'micra_e' }]);
  const bridge = await run(t, bus, Object.fromEntries(devices));
  const page = await open(t, `${bridge.url}/#/events`, PHONE);
  await until(async () => (await rows(page).count()) === 20);
  await page.locator('.standing-alarms .good').waitFor();
  await page.getByRole('searchbox').fill('r_17');
  await audit(page);
  await page.getByRole('button', { name: 'meter_17' }).click();
  await page.getByLabel('Kind').selectOption('Online and offline');
  await page.getByLabel('From').fill('2020-01-01');
  await page.reload();
  assert.match(await rows(page).textContent(), /meter_17Came online$/);
  const csv = await downloaded(page, page.getByRole('button', { name: 'Download CSV' }));
  assert.match(csv, /^[^\n]*device,type[^\n]*\n[^\n]*,meter_17,online,[^\n]*\n$/);

  await page.getByLabel('To', { exact: true }).fill('2020-01-31');
  await page.getByText('No event matches these filters.').waitFor();
  await page.getByRole('button', { name: 'Clear the filters' }).click();
  await until(async () => (await rows(page).count()) === 20);
});

test('the rare events, and one of an unknown type, are sentences', () => {
  const words = (type, members) => {
    const { text, details = [] } = eventWords({ id: 1, device: 'main', type, ...members });
    return [text, ...details];
  };
  const meter = { model: 'sdm630', firmware: null };
  const [old, now] = ['21330417', '24090112'].map((each) => ({ ...meter, serial_number: each }));
  assert.deepEqual(words('device_changed', { old, new: now }), [
    'The device was replaced or updated',
    'Serial number: 21330417 → 24090112',
  ]);
  const reset = { point: 'active_energy_import', old: 51204.4, new: 0.2, unit: 'kWh', others: [] };
  assert.deepEqual(words('counter_reset', reset), [
    'A counter was reset',
    'Active energy import: 51204.4 kWh → 0.2 kWh',
  ]);
  const refused = { count: 12, caller: 'cloud', channel: 'mqtt', command: 'start_engine' };
  assert.deepEqual(words('commands_refused', refused), [
    'Busbar refused 12 more commands',
    'Sent by cloud through MQTT. The last was “Start engine”.',
  ]);
  assert.equal(words('log_overrun')[0], 'Log entries were lost');
  assert.deepEqual(words('door_opened', { door_number: 2 }), ['Door opened', 'Door number: 2']);
});
