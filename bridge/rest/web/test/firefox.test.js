// The main paths in Firefox. The other files test the details in Chromium.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { api, demo, run, simulate, until } from './rig/bridge.js';
import { button, confirm, open, signIn } from './rig/browser.js';
import { relay } from './rig/relay.js';

const FIREFOX = { engine: 'firefox', viewport: { width: 360, height: 720 } };

test('Firefox shows each page at 360 px', async (t) => {
  const bridge = await demo(t, '--history-days', '2');
  const page = await open(t, bridge.url, FIREFOX);
  const pages = {
    '': /^(49|50)\.\d\d Hz$/,
    'devices/main_meter': /^2\d\d\.\d$/,
    'devices/main_meter/history': /^\d+\.\d+ to \d+\.\d+$/,
    'devices/main_meter/harmonics': /^\d+ %$/,
    'devices/main_meter/parameters': '200 A',
    'devices/main_meter/settings': 'The first snapshot.',
    'devices/genset/commands': 'Stopped',
    energy: /^[\d,.]+ kWh$/,
    events: 'Standby genset',
    'buses/panel': /input register/,
    bridge: 'No sign-in is needed',
  };
  for (const [path, text] of Object.entries(pages)) {
    await page.evaluate((hash) => (location.hash = hash), `#/${path}`);
    await page.getByText(text).filter({ visible: true }).first().waitFor();
    assert.ok((await page.evaluate(() => document.documentElement.scrollWidth)) <= 360, path);
  }
});

test('Firefox signs in, shares a stream, starts an engine and writes a parameter', async (t) => {
  const token = 'the-token-of-the-shift';
  const bus = await simulate(t, 'rgk800:1,mode=manual', 'dmg210:2');
  const devices = {
    genset: { unit: 1, access: 'operate' },
    meter: { unit: 2, access: 'configure' },
  };
  const tokens = { shift: { secret: token, access: 'configure' } };
  const bridge = await run(t, bus, devices, { http: { tokens } });
  const link = await relay(t, bridge);
  const page = await open(t, `${link.url}/#/devices/genset/commands`, { ...FIREFOX, token });
  await page.getByText('Stopped', { exact: true }).waitFor();
  await button(page, 'Start engine').click();
  await confirm(page);
  await page.getByText('The engine is running.').waitFor();

  const other = await page.context().newPage();
  await other.goto(`${link.url}/#/devices/meter/parameters?find=P01.01`);
  await signIn(other, token);
  await other.getByRole('button', { name: /^Change/ }).click();
  await other.locator('[data-code]').getByRole('textbox').fill('250');
  await button(other, 'Write…').click();
  await confirm(other);
  const read = { token, body: { code: 'P01.01' } };
  const held = async () =>
    (await api(bridge, 'devices/meter/commands/read_parameter', read)).result;
  await until(async () => (await held()).value === 250);

  let streams = 0;
  link.beforeRequest = (request) =>
    void (streams += request.includes('/stream?') && request.includes(token));
  link.cut();
  await other.getByText('No link to the bridge').waitFor();
  await other.getByText('No link to the bridge').waitFor({ state: 'detached' });
  assert.equal(streams, 1);
});
