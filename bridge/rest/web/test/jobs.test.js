// Jobs belong to their callers, and outlive the page.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { api, run, simulate, until } from './rig/bridge.js';
import { audit, button, confirm, downloaded, open, PHONE } from './rig/browser.js';
import { relay } from './rig/relay.js';

const tokens = {
  shift: { secret: 'the-token-of-the-shift', access: 'configure' },
  office: { secret: 'the-token-of-the-office', access: 'configure' },
};

test('another caller’s job is not in the form, and is cancelled only by name', async (t) => {
  const devices = { genset: { unit: 1, model: 'rgk800', access: 'operate' } };
  const bridge = await run(t, await simulate(t, 'rgk800:1'), devices, { http: { tokens } });
  const tab = `${bridge.url}/#/devices/genset/commands`;
  const shift = await open(t, tab, { token: tokens.shift.secret });
  const office = await open(t, tab, { token: tokens.office.secret, ...PHONE });
  await button(shift.getByRole('group', { name: 'Read log' }), 'Read').click();
  await button(shift, 'Download CSV').waitFor();
  await button(shift, 'Start the test').click();
  await confirm(shift);

  await office.getByText('shift started this test').waitFor();
  assert.equal(await office.getByRole('button', { name: /Cancel|CSV/ }).count(), 0);
  await office.getByRole('link', { name: 'Jobs', exact: true }).click();
  await office.getByRole('link', { name: /Read log on genset.*Done.*shift/ }).waitFor();
  await audit(office);
  await office.getByLabel('Command').selectOption('Test run');
  await office.getByRole('link', { name: /Read log/ }).waitFor({ state: 'detached' });
  await office.getByRole('link', { name: /Test run on genset.*In progress/ }).click();
  await button(office, 'Cancel').click();
  await office.getByText('This job is not yours: shift started it.').waitFor();
  await confirm(office);
  await shift.getByText('Cancelled.', { exact: true }).waitFor();

  await office.goto(`${bridge.url}/#/jobs/0123`);
  await office.getByText('This bridge has no job “0123”.').waitFor();
});

test('a download outlives a reload and a cut link', async (t) => {
  const bus = await simulate(
    t,
    '--gateway',
    'delay=10ms',
    'dmg800:1,records=50000,measures=1,shows_measures=false',
  );
  const bridge = await run(t, bus, { meter: { unit: 1, model: 'dmg800' } });
  const link = await relay(t, bridge);
  const page = await open(t, `${link.url}/#/devices/meter/commands`, PHONE);
  const logger = page.getByRole('region', { name: 'Datalogger' });
  await logger.getByText('This is not a filter.').waitFor();
  await button(logger, 'Read the records').click();
  await logger.getByText('This is needed.').waitFor();
  await logger.getByLabel('What the meter records').selectOption('Voltage L1');
  await button(logger, 'Add').click();
  await button(logger, 'Read the records').click();
  await logger.getByRole('progressbar').waitFor();
  await page.reload();
  await logger.getByRole('progressbar').waitFor();
  link.down = true;
  link.cut();
  await logger.getByText('The job may still be running.').waitFor();
  const newest = async () => (await api(bridge, 'jobs?command=read_datalog')).jobs[0];
  await until(async () => (await newest()).progress.done > 20);
  await fetch(`${bridge.url}/api/v1/jobs/${(await newest()).id}`, { method: 'DELETE' });
  await until(async () => (await newest()).status === 'cancelled');
  link.down = false;
  await logger.getByRole('columnheader', { name: 'Voltage L1 (V)' }).waitFor();
  await audit(page);

  await logger.getByRole('link', { name: 'Job of' }).click();
  await page.getByText('Sent by').waitFor();
  const lines = (await downloaded(page, button(page, 'Download CSV'))).trim().split('\r\n');
  assert.equal(lines.length, (await newest()).rows + 1);
  assert.match(lines[0], /voltage_l1.*V/);
});

test('a datalogger that Busbar has set up shows its measures, and asks for none', async (t) => {
  const bus = await simulate(t, 'dmg800:1');
  const devices = { meter: { unit: 1, model: 'dmg800', access: 'erase' } };
  const tab = '/#/devices/meter/commands?erase=open';
  const bridge = await run(t, bus, devices);
  const page = await open(t, bridge.url + tab, PHONE);
  const setup = page.getByRole('group', { name: 'Set up the datalogger' });
  for (const measure of ['Frequency', 'Voltage L1']) {
    await setup.getByLabel('Measures').selectOption(measure);
    await button(setup, 'Add').click();
  }
  await button(setup, 'Move Voltage L1 up').click();
  await setup.getByLabel('Record every', { exact: true }).fill('15');
  await audit(page);
  await button(setup, 'Run…').click();
  await page.getByRole('dialog').getByText('Voltage L1, Frequency').waitFor();
  await page.getByRole('dialog').getByRole('textbox').fill('meter');
  await page.getByRole('dialog').getByRole('button').last().click();
  await page.locator('.recorded-measures', { hasText: /^Voltage L1Frequency$/ }).waitFor();
  assert.equal(await page.getByText('not a filter').count(), 0);
});
