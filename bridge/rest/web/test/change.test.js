// An open page while the config, a device or the link changes under it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { api, jobsOf, reload, revive, run, simulate, until } from './rig/bridge.js';
import { audit, button, confirm, open, PHONE } from './rig/browser.js';
import { relay } from './rig/relay.js';

const TAB = '/#/devices/genset/commands';
const TOKEN = 't'.repeat(32);
const genset = { unit: 1, model: 'rgk800', access: 'configure' };

test('a question lapses with its device, its access, its token and its time', async (t) => {
  const tokens = { shift: { secret: TOKEN, access: 'operate' }, wall: { secret: 'w'.repeat(32) } };
  const bus = await simulate(t, 'rgk800:1-2');
  const bridge = await run(t, bus, { genset }, { http: { tokens } });
  const page = await open(t, bridge.url + TAB, { ...PHONE, token: TOKEN });
  const dialog = page.getByRole('dialog');
  async function lapses(change, reason) {
    await button(page, 'Test').first().click();
    await dialog.getByRole('checkbox').check();
    await change();
    await dialog.getByText(reason).waitFor();
    assert.ok(await button(dialog, 'Select Test').isDisabled());
    await page.keyboard.press('Enter');
    await dialog.waitFor({ state: 'detached' });
  }
  const edit = (change) => () => reload(bridge, change);
  const set = (keys) => edit(({ devices }) => (devices.genset = { ...devices.genset, ...keys }));
  await lapses(set({ unit: 2 }), 'has changed');
  await lapses(set({ access: 'operate' }), 'has changed');
  await lapses(
    edit(({ http }) => (http.tokens.shift.access = 'erase')),
    'Your access',
  );
  await lapses(() => page.clock.setSystemTime(Date.now() + 121_000), 'too old');
  const rename = (config) => (config.devices = { spare: config.devices.genset });
  await lapses(edit(rename), 'no longer in the config');
  await page.getByText('This bridge has no device “genset”').waitFor();
  await page.goto(`${bridge.url}/#/devices/spare/commands`);
  await lapses(
    edit(({ http }) => delete http.tokens.shift),
    'no longer accepts your token',
  );
  await page.getByLabel('Token').waitFor();
  assert.deepEqual(await jobsOf(bridge, tokens.wall.secret), []);
});

test('a stop withdraws a start that is held up, and is tried on a failing link', async (t) => {
  const bridge = await run(t, await simulate(t, 'rgk800:1'), { genset });
  await until(async () => (await api(bridge, 'devices/genset/state')).values.mode);
  await api(bridge, 'devices/genset/commands/set_mode', { body: { mode: 'manual' } });
  const page = await open(t, bridge.url + TAB);
  let held;
  await page.route('**/commands/start_engine', (route) =>
    held ? route.continue() : void (held = route),
  );
  // The overview of a large plant may be too much for a slow link.
  await page.route('**/overview', (route) => route.abort());
  await page.getByText('Unknown', { exact: true }).waitFor();
  await button(page, 'Start engine').click();
  await confirm(page);
  await until(() => held);
  await page.route('**/v1/bridge', (route) => route.abort());
  await page.waitForEvent('requestfailed', (request) => request.url().endsWith('/bridge'));
  await button(page, 'Auto').first().click();
  await confirm(page);
  await page.getByText('There is no link to the bridge, so nothing was sent.').waitFor();
  await button(page, 'Stop engine').click();
  await confirm(page);
  await until(async () => (await jobsOf(bridge)).length === 3);
  await held.continue();
  await page.getByText('The command had expired when it arrived.').waitFor();
  await page.getByText('The engine has stopped.').waitFor();
  const jobs = (await jobsOf(bridge)).sort();
  assert.deepEqual(jobs, ['set_mode: done', 'start_engine: failed', 'stop_engine: done']);
});

test('a replacement inherits no parameter, and the events tell of it', async (t) => {
  const bus = await simulate(t, 'dmg800:1');
  const bridge = await run(t, bus, { meter: { unit: 1, access: 'configure' } });
  const page = await open(t, `${bridge.url}/#/devices/meter/parameters`, PHONE);
  const row = page.locator('[data-code="P01.01"]');
  await row.waitFor();
  const body = { code: 'P01.01', value: 800 };
  await api(bridge, 'devices/meter/commands/write_parameter', { body });
  await row.getByText('Not saved yet').waitFor();

  await bus.stop();
  await page.getByText('Offline', { exact: true }).waitFor();
  await revive(t, bus, 'dmg700:1');
  await page.getByText('DMG700').waitFor();
  await row.getByText('Not read').waitFor();
  assert.equal(await page.getByText('Not saved yet').count(), 0);
  await page.goto(`${bridge.url}/#/events?kind=changes`);
  await page.getByText('Model: dmg800 → dmg700').waitFor();
  await audit(page);
});

test('the history follows a reload of its points', async (t) => {
  const meter = { unit: 1, model: 'dmg210' };
  const bridge = await run(t, await simulate(t, 'dmg210:1'), { meter });
  const page = await open(t, `${bridge.url}/#/devices/meter/history?points=voltage_l1_l2`);
  await page.getByText('To keep this history').waitFor();
  reload(bridge, (config) => (config.history = { points: ['voltage_*'] }));
  await button(page, 'Download CSV').waitFor();
});

test('a group that the device refuses is asked for only once', async (t) => {
  const bus = await simulate(t, 'dmg800:1,lacks=10480,lacks_exception=6');
  const link = await relay(t, await run(t, bus, { meter: { unit: 1, model: 'dmg800' } }));
  const page = await open(t, `${link.url}/#/devices/meter/live`);
  await page.getByText('Online', { exact: true }).waitFor();
  await page.goto(`${link.url}/#/devices/meter/more_values?group=clock`);
  await page.getByRole('alert').waitFor();
  const count = (part) => link.requests.filter((line) => line.includes(part)).length;
  // Each poll of the state is followed by a pause of a second.
  const polls = count('/state');
  await until(() => count('/state') > polls + 5);
  assert.equal(count('/groups/'), 1);
  await button(page, 'Read again').click();
  await until(() => count('/groups/') === 2);
});

test('a page that cannot be drawn shows no old values', async (t) => {
  const bridge = await run(t, await simulate(t, 'micra_e:1'), { panel: { unit: 1 } });
  const page = await open(t, bridge.url);
  await page.getByText('All is well').waitFor();
  await page.evaluate(() => (globalThis.reportError = () => {}));
  await page.route('**/headlines?*', (route) => route.fulfill({ json: { devices: [null] } }));
  await page.getByText('This page has failed').waitFor();
  assert.equal(await page.locator('.good').count(), 0);
  await page.getByRole('link', { name: 'Jobs' }).click();
  await page.getByText('There are no jobs yet').waitFor();
});
