// Commands act when they are meant to, once, and never late.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { api, jobsOf, run, simulate, until } from './rig/bridge.js';
import { audit, button, confirm, open, PHONE } from './rig/browser.js';
import { relay } from './rig/relay.js';

const TAB = '/#/devices/genset/commands';
const panel = (page, name) => page.getByRole('region', { name, exact: true });
const form = (page, name) => page.getByRole('group', { name, exact: true });
const isStart = (request) => /^POST \S+start_engine/.test(request);

async function genset(t, mode) {
  const devices = { genset: { unit: 1, model: 'rgk800', access: 'configure' } };
  const bridge = await run(t, await simulate(t, 'rgk800:1'), devices);
  await until(async () => (await api(bridge, 'devices/genset/state')).values.mode);
  if (mode) await api(bridge, 'devices/genset/commands/set_mode', { body: { mode } });
  return bridge;
}

async function start(page) {
  await panel(page, 'Engine').getByText('Stopped', { exact: true }).waitFor();
  await button(page, 'Start engine').click();
  await confirm(page);
}

test('a start acts with eight tabs open, and its sentence follows the engine', async (t) => {
  const bridge = await genset(t);
  let page = await open(t, bridge.url + TAB, PHONE);
  for (let count = 1; count < 8; count += 1) {
    page = await page.context().newPage();
    await page.goto(bridge.url + TAB);
  }
  await start(page);
  await page.getByText('“Start engine” acts in manual mode only, and the mode is auto.').waitFor();

  await button(panel(page, 'Keys'), 'Start').click();
  await confirm(page);
  await page.getByText('does not say whether it took the key').waitFor();
  assert.equal(await panel(page, 'Keys').locator('.good').count(), 0);

  await button(panel(page, 'Mode'), 'Manual').click();
  const question = await page.getByRole('dialog').innerText();
  assert.match(question, /Present mode\s+Auto\s+New mode\s+Manual/);
  assert.match(question, /does not start by itself when the mains fail/);
  await confirm(page);
  await page.getByRole('button', { name: 'Manual', pressed: true }).waitFor();

  await start(page);
  await page.getByText('The engine is running.').waitFor();
  await audit(page);
  await button(page, 'Stop engine').click();
  await confirm(page);
  await page.getByText('The engine has stopped.').waitFor();
});

test('a start that the network holds up never acts, whatever the browser’s clock', async (t) => {
  const bridge = await genset(t, 'manual');
  const link = await relay(t, bridge);
  const page = await open(t, link.url + TAB);
  await page.addInitScript(() => {
    const { now } = Date;
    Date.now = () => now() + 3_600_000;
  });
  await page.reload();
  link.beforeRequest = (request) =>
    isStart(request) && new Promise((resolve) => setTimeout(resolve, 11_000));
  await start(page);
  await page.getByText('The command had expired when it arrived.').waitFor();
  assert.deepEqual(await jobsOf(bridge), ['set_mode: done', 'start_engine: failed']);

  link.beforeRequest = () => {};
  await start(page);
  await page.getByText('The engine is running.').waitFor();
});

test('a lost answer finds its job, and a lost request never acts later', async (t) => {
  const bridge = await genset(t, 'manual');
  const link = await relay(t, bridge);
  const page = await open(t, link.url + TAB);
  link.losesAnswer = isStart;
  await start(page);
  await page.getByText('The command may have acted').waitFor();
  link.losesAnswer = () => false;
  await page.getByText('The engine is running.').waitFor();
  assert.deepEqual(await jobsOf(bridge), ['set_mode: done', 'start_engine: done']);

  let request;
  const withhold = (route) => (request = route.request()) && route.abort();
  await page.route('**/commands/set_mode', withhold, { times: 1 });
  await button(panel(page, 'Mode'), 'Auto').click();
  await confirm(page);
  await page.getByText('The command had expired when it arrived.').waitFor();
  const late = await fetch(`${bridge.url}/api/v1/devices/genset/commands/set_mode`, {
    method: 'POST',
    headers: { 'Idempotency-Key': request.headers()['idempotency-key'] },
    body: '{"mode": "auto"}',
  });
  assert.equal((await late.json()).code, 'expired');
});

test('no double tap and no held key acts, and a double click on a read is one job', async (t) => {
  const bridge = await genset(t, 'manual');
  const page = await open(t, `${bridge.url}${TAB}?resets=open`, PHONE);
  const targets = [
    button(page, 'Start engine'),
    button(panel(page, 'Mode'), 'Test'),
    form(page, 'Reset maintenance 1').getByRole('button'),
  ];
  for (const width of [360, 440, 1280]) {
    await page.setViewportSize({ width, height: 720 });
    for (const target of targets) {
      // The middle of the screen is where the question appears.
      await target.evaluate((element) => element.scrollIntoView({ block: 'center' }));
      const { x, y, width: across, height } = await target.boundingBox();
      for (let tap = 0; tap < 3; tap += 1)
        await page.touchscreen.tap(x + across / 2, y + height / 2);
      await page.keyboard.press('Escape');
      await target.focus();
      for (let repeat = 0; repeat < 5; repeat += 1) await page.keyboard.down('Enter');
      await page.keyboard.up('Enter');
      await page.keyboard.press('Escape');
    }
  }
  const log = form(page, 'Read log');
  await log.getByLabel('Limit').fill('251');
  await button(log, 'Read').click();
  await log.getByText('The highest value is 250.').waitFor();
  await log.getByLabel('Limit').fill('2');
  await button(log, 'Read').dblclick();
  await log.getByRole('columnheader', { name: 'Device’s time' }).waitFor();
  assert.deepEqual(await jobsOf(bridge), ['set_mode: done', 'read_log: done']);
});

test('a mode that does not show may have acted, and does not hold up Off', async (t) => {
  const devices = { genset: { unit: 1, model: 'rgk800', access: 'operate' } };
  const bridge = await run(t, await simulate(t, 'rgk800:1,ignore_writes=true'), devices);
  const mode = panel(await open(t, bridge.url + TAB), 'Mode');
  await mode.getByRole('button', { name: 'Auto', pressed: true }).waitFor();
  for (const name of ['Manual', 'Off']) {
    await button(mode, name).click();
    await confirm(mode.page());
    await mode.getByText('In progress').waitFor();
  }
  await mode.getByText('The command may have acted. Check the device').waitFor();
  assert.match((await jobsOf(bridge))[1], /set_mode: unknown/);
});

test('a reset shows the value that it loses, read afresh each time', async (t) => {
  const devices = { meter: { unit: 1, model: 'dmg210', access: 'operate', poll: { live: '1s' } } };
  const bridge = await run(t, await simulate(t, 'dmg210:1'), devices);
  const page = await open(t, `${bridge.url}/#/devices/meter/commands`, PHONE);
  await page.getByText('does not give this device the access “erase”').waitFor();
  await page.getByRole('heading', { name: 'Resets' }).click();
  const reset = form(page, 'Reset partial energy');
  const shown = async () => {
    await reset.getByRole('button').click();
    const value = page.getByRole('dialog').locator('dd', { hasText: 'kWh' }).first();
    return Number((await value.innerText()).replace(/[^\d.]/g, ''));
  };
  const { values } = await api(bridge, 'devices/meter/groups/energy');
  assert.ok(values.active_energy_import_partial > 100);
  assert.ok(Math.abs((await shown()) - values.active_energy_import_partial) < 10);
  await audit(page);
  await confirm(page);
  await reset.getByText('The device accepted the command.').waitFor();
  assert.ok((await shown()) < 10);
});

test('a test run is followed, stopped in spite of its job, and reported', async (t) => {
  const bridge = await genset(t);
  const page = await open(t, bridge.url + TAB, PHONE);
  const testRun = panel(page, 'Test run');
  await testRun.getByLabel('Duration', { exact: true }).fill('121');
  await button(testRun, 'Start the test').click();
  await testRun.getByText('The longest time is 2 h.').waitFor();
  await testRun.getByLabel('Duration', { exact: true }).fill('5');
  await button(testRun, 'Start the test').click();
  await confirm(page);
  await testRun.getByText('The engine is running.').waitFor();
  await button(testRun, 'Cancel').click();
  await page.getByRole('dialog').getByText('Busbar selects the mode Auto').waitFor();
  await button(page, 'Let it run').click();
  await audit(page);

  const other = await open(t, bridge.url + TAB);
  await other.getByText('local started this test').waitFor();
  assert.equal(await button(other, 'Cancel').count(), 0);
  await button(other, 'Stop engine').click();
  await confirm(other);
  await other.getByText('The engine has stopped.').waitFor();
  await testRun.getByText('Lowest battery voltage').waitFor();
  await panel(other, 'Test run').getByRole('link', { name: 'Cancelled' }).click();
  await other.getByText('5 min', { exact: true }).waitFor();
  await audit(other);
});
