// The buses, their frames, and the scan.
import assert from 'node:assert/strict';
import { appendFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { run, simulate, until } from './rig/bridge.js';
import { audit, button, DESKTOP, open, PHONE } from './rig/browser.js';

test('among 30 buses the one with a dead device is first, and its frames stay', async (t) => {
  const bus = await simulate(t, 'micra_e:1');
  const spare = Array.from({ length: 29 }, (_, index) => [
    `spare_${index}`,
    { url: `rtu:///dev/null/${index}` },
  ]);
  const buses = { ...Object.fromEntries(spare), rs485: { url: bus.url, timeout: '1s' } };
  const devices = { panel: { unit: 1, model: 'micra_e' }, pump: { unit: 7, model: 'micra_e' } };
  const bridge = await run(t, bus, devices, { buses });
  const page = await open(t, `${bridge.url}/#/buses`, PHONE);
  const card = page.locator('.card').first();
  await card.getByText('1 device offline').waitFor();
  assert.match(await card.getByRole('listitem').first().textContent(), /^pumpunit id 7Offline./);
  await audit(page);

  await card.getByRole('link', { name: 'Details' }).click();
  const exchanges = page.locator('.exchange');
  await exchanges.filter({ hasText: 'Unit id 1 ' }).first().waitFor();
  await page.getByText('Check the power supply, the unit id').waitFor();
  await audit(page);
  await button(page, 'Failures only').click();
  await button(page, 'Pause').click();
  const failures = await exchanges.allTextContents();
  assert.ok(failures.every((text) => /←./.test(text)));
  assert.ok(failures.some((text) => /Unit id 7 · pump→.+←No reply/.test(text)));
  await button(page, 'All').click();
  await page.getByLabel('Unit id', { exact: true }).selectOption('1: panel');
  const held = await exchanges.allTextContents();
  assert.ok(held.length && held.every((text) => text.includes('Unit id 1 · panel')));
  await page.waitForResponse(/api\/v1\/buses$/);
  assert.deepEqual(await exchanges.allTextContents(), held);

  await page.goto(`${bridge.url}/#/buses/nothing`);
  await page.getByText('This bridge has no bus “nothing”.').waitFor();
});

test('a gateway that closes after each reply is working, and the page says what it does', async (t) => {
  const bus = await simulate(t, '--gateway', 'close=true', 'micra_e:1');
  const page = await open(t, `${(await run(t, bus, { panel: { unit: 1 } })).url}/#/buses/rs485`);
  await page.getByText('The other end closes the connection after each reply.').waitFor();
  await page.locator('.pill.good', { hasText: 'Working' }).waitFor();
});

test('from an empty bridge to a working device, with a scan and Copy', async (t) => {
  const bus = await simulate(t, 'dmg800:2');
  const bridge = await run(t, bus, {}, { buses: undefined, devices: undefined });
  const page = await open(t, bridge.url, DESKTOP);
  await page.getByRole('link', { name: 'Scan a bus' }).click();
  await page.getByText('Add your first bus').waitFor();
  await audit(page);
  const config = `name: plant\nhttp: {listen: "127.0.0.1:0"}\nbuses:\n  panel: {url: "${bus.url}"}\n`;
  writeFileSync(bridge.file, config);
  bridge.signal('SIGHUP');
  await page.getByRole('link', { name: 'Scan this bus' }).click();

  await page.getByLabel('Unit ids').fill('300');
  await button(page, 'Scan').click();
  await page.getByRole('alert').getByText(/255/).waitFor();
  await page.getByLabel('Unit ids').fill('3-200');
  await button(page, 'Scan').dblclick();
  await page.getByRole('progressbar').waitFor();
  assert.equal(await page.getByRole('alert').count(), 0);
  await button(page, 'Cancel').click();
  await page.getByText(/The scan was cancelled after \d+ of 198 unit ids/).waitFor();
  await page.getByLabel('Unit ids').fill('1, 2');
  await page.keyboard.press('Enter');
  await page.getByText('found 1 device.').waitFor();

  // As on plain http from another computer.
  await page.addInitScript(() => delete Navigator.prototype.clipboard);
  await page.reload();
  await page.getByRole('listitem').getByText('DMG800').waitFor();
  await button(page, 'Copy').click();
  await page.getByText('Copied.').waitFor();
  await audit(page);
  await page.evaluate(() => document.body.appendChild(document.createElement('textarea')).focus());
  await page.keyboard.press('Control+V');
  appendFileSync(bridge.file, await page.locator('textarea').inputValue());
  bridge.signal('SIGHUP');
  await page.locator('.pill.good', { hasText: 'Working' }).waitFor();

  bridge.signal('SIGSTOP');
  await until(async () => !(await page.locator('.good').count()));
});
