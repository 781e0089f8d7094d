// The plant's page, and what it says when it does not know.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { api, demo, run, simulate, until } from './rig/bridge.js';
import { audit, DESKTOP, open, PHONE } from './rig/browser.js';

const QUIET_GENSET = 'rgk800:1,outage_every=0,alarm_every=0';
const verdict = (page, text) => page.getByRole('heading', { level: 1, name: text }).waitFor();

test('the demo plant fits a phone and a desktop', async (t) => {
  const bridge = await demo(t, '--history-days', '0');
  for (const screen of [PHONE, DESKTOP]) {
    const page = await open(t, bridge.url, screen);
    await page
      .locator('.card', { hasText: 'Main incomer' })
      .getByText(/^(49|50)\.\d\d Hz$/)
      .waitFor();
    assert.equal(await page.locator('.card').count(), 5);
    await audit(page);
  }
});

test('a genset whose alarms are not polled is never well', async (t) => {
  const bus = await simulate(t, 'rgk800:1,alarm=A03');
  const bridge = await run(t, bus, { genset: { unit: 1, poll: { status: 'off' } } });
  const page = await open(t, bridge.url);
  await page.getByRole('link', { name: 'Alarms unknown: genset' }).click();
  await page.getByText('The config does not poll its alarms.').waitFor();
  assert.equal(await page.locator('.good').count(), 0);
});

test('nothing is green while the bridge is frozen', async (t) => {
  const bridge = await run(t, await simulate(t, QUIET_GENSET), { genset: { unit: 1 } });
  const page = await open(t, bridge.url);
  await verdict(page, 'All is well');
  await page.locator('[data-point=fuel_level] .number').waitFor();
  bridge.signal('SIGSTOP');
  await verdict(page, 'not known');
  await page.locator('.stale[data-point=fuel_level]').waitFor();
  assert.equal(await page.locator('.good').count(), 0);
  bridge.signal('SIGCONT');
  await verdict(page, 'All is well');
});

test('a running engine and a failed mains show on the card', async (t) => {
  const bus = await simulate(t, 'rgk800:1,mode=manual,outage_every=0,alarm_every=0');
  const bridge = await run(t, bus, { genset: { unit: 1, access: 'operate' } });
  const page = await open(t, bridge.url);
  await verdict(page, 'All is well');
  await api(bridge, 'devices/genset/commands/start_engine', { body: {} });
  await page.locator('.card .pill', { hasText: 'Engine running' }).waitFor();

  const dark = await run(t, await simulate(t, 'rgk800:1,outage_every=20'), { genset: { unit: 1 } });
  const other = await open(t, dark.url);
  await other.locator('.card').getByText('The mains has failed.').waitFor();
});

test('device text stays text, and unknown values look so', async (t) => {
  const markup = '<img src=x onerror=alert(1)>';
  const bus = await simulate(t, 'rgk800:1,alarm=A03');
  const genset = { unit: 1, model: 'rgk800', name: markup, alarms: { A03: markup } };
  const page = await open(t, (await run(t, bus, { genset })).url, PHONE);
  await verdict(page, '1 alarm active');
  await page.locator('.card').getByText(`${markup} (A03)`).waitFor();
  assert.equal(await page.locator('.card h2').textContent(), markup);
  assert.equal(await page.locator('main img').count(), 0);
  await audit(page);

  await bus.stop();
  await page.locator('[data-point=fuel_level] .unknown').waitFor();
  await verdict(page, '1 alarm active');
});

test('among 200 devices the one in trouble comes first, and Back keeps the place', async (t) => {
  const units = Array.from({ length: 200 }, (_, index) => index + 1);
  const bus = await simulate(t, ...units.map((unit) => `micra_e:${unit}`));
  const devices = Object.fromEntries(
    units.map((unit) => [`meter_${unit}`, { unit, model: 'micra_e', poll: { live: '20s' } }]),
  );
  devices.meter_177.thresholds = { high: { point: 'display', above: 1, name: 'Too high' } };
  const bridge = await run(t, bus, devices);
  await until(async () => (await api(bridge, 'overview')).attention.every(({ doubt }) => !doubt));
  const page = await open(t, bridge.url, PHONE);
  await page.getByRole('link', { name: 'Alarm: meter_177' }).waitFor();
  await page.locator('.card').first().getByText('Too high (high)').waitFor();

  await page.getByRole('searchbox').fill('meter_1');
  await page.getByRole('button', { name: 'Next' }).click();
  const card = page.locator('.card').nth(15);
  await card.locator('.number').first().waitFor();
  await card.scrollIntoViewIfNeeded();
  const [name, scroll] = [
    await card.locator('h2').textContent(),
    await page.evaluate(() => scrollY),
  ];
  assert.ok(scroll > 1000);
  await card.click();
  await page.waitForFunction((title) => document.title === title, `${name} · plant · Busbar`);
  assert.equal(await page.evaluate(() => scrollY), 0);

  for (const move of [() => page.goBack(), () => page.reload()]) {
    await move();
    await page.waitForFunction((wanted) => Math.abs(scrollY - wanted) < 2, scroll);
    assert.equal(await page.getByRole('searchbox').inputValue(), 'meter_1');
    assert.equal(await page.locator(':focus h2').textContent(), name);
  }
});

test('an unknown address gets a plain message', async (t) => {
  const bridge = await run(t, await simulate(t, 'micra_e:1'), { panel: { unit: 1 } });
  const page = await open(t, `${bridge.url}/#/constructor`);
  await page.getByText('This bridge has no page “constructor”.').waitFor();
  await page.goto(`${bridge.url}/#/devices/pump`);
  await page.getByText('This bridge has no device “pump”.').waitFor();
  await audit(page);
  await page.goto(`${bridge.url}/#/devices/panel/nothing`);
  await page.getByText('This device has no tab “nothing”.').waitFor();
});
