// The page of the bridge itself.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { reload, run, simulate } from './rig/bridge.js';
import { audit, DESKTOP, open, PHONE } from './rig/browser.js';

const [READER, ENGINEER] = ['r'.repeat(32), 'e'.repeat(32)];
const tokens = { reader: { secret: READER }, engineer: { secret: ENGINEER, access: 'configure' } };

test('a dead destination and a refused config lead from the verdict to their causes', async (t) => {
  const broker = createServer((socket) => socket.destroy());
  await once(broker.listen(0, '127.0.0.1'), 'listening');
  t.after(() => broker.close());
  const destinations = { cloud: { url: `mqtt://127.0.0.1:${broker.address().port}` } };
  const more = { destinations, time_zone: 'Asia/Tokyo', http: { tokens } };
  const bridge = await run(t, await simulate(t, 'micra_e:1'), { panel: { unit: 1 } }, more);
  const page = await open(t, bridge.url, { ...PHONE, token: ENGINEER });
  await page.getByRole('link', { name: 'Disconnected: destination cloud' }).click();
  await page.locator('.destination .notice').waitFor();
  await page.getByText(/Waiting on disk to be sent: 1 event/).waitFor();
  await page.getByText('Asia/Tokyo', { exact: true }).waitFor();
  assert.equal(await page.getByText('The clock of the bridge is').count(), 0);

  reload(bridge, (config) => (config.devcies = {}));
  const refusal = page.locator('section', { hasText: 'Busbar still runs on the config' });
  await refusal.getByText(/devcies/).waitFor();
  await page.locator('.log-line', { hasText: 'devcies' }).waitFor();
  await audit(page);
  await page.getByRole('link', { name: 'Events' }).click();
  await page.locator('.event', { hasText: /BridgeThe config was refused.*devcies/s }).waitFor();
});

test('a reader is told what needs more access, and of a wrong clock', async (t) => {
  const bus = await simulate(t, 'micra_e:1');
  const bridge = await run(t, bus, { panel: { unit: 1 } }, { http: { tokens } });
  const page = await open(t, `${bridge.url}/#/bridge`, { ...DESKTOP, token: READER });
  await page.getByText('To read the log, sign in').waitFor();
  assert.match(await page.locator('.facts').textContent(), /Signed in asreaderAccessYou may read/);
  await page.clock.setSystemTime(Date.now() - 3 * 86_400_000);
  await page.getByText('The clock of the bridge is 3 days ahead').waitFor();
  await audit(page);
  await page.goto(`${bridge.url}/#/buses/rs485`);
  await page.getByText('To scan the bus, sign in').waitFor();
});
