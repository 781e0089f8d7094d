// Tabs, callers and the link to the bridge.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { run, simulate } from './rig/bridge.js';
import { audit, open, PHONE, signIn } from './rig/browser.js';
import { relay } from './rig/relay.js';

const tokens = {
  shift: { secret: 'the-token-of-the-shift', access: 'operate' },
  wall: { secret: 'the-token-of-the-wall' },
};
const panel = { unit: 1, model: 'micra_e', access: 'erase' };
const streams = (link) => link.requests.filter((line) => line.includes('/stream?')).length;
const well = (page) => page.getByText('All is well').waitFor();

test('twenty tabs share one stream, which outlives the first', async (t) => {
  const link = await relay(t, await run(t, await simulate(t, 'micra_e:1'), { panel }));
  const first = await open(t, link.url);
  let last;
  for (let count = 1; count < 20; count += 1) {
    last = await first.context().newPage();
    await last.goto(link.url);
    await well(last);
  }
  await first.close();
  await last.reload();
  await well(last);
  assert.equal(streams(link), 1);
});

test('a browser without shared workers has a stream for each tab', async (t) => {
  const bridge = await run(t, await simulate(t, 'micra_e:1'), { panel });
  const page = await open(t, bridge.url);
  await page.addInitScript(() => delete globalThis.SharedWorker);
  await page.reload();
  await well(page);
  assert.equal(page.workers().length, 1);
});

test('a cut link shows, and the page catches up', async (t) => {
  const bus = await simulate(t, 'micra_e:1');
  const link = await relay(t, await run(t, bus, { panel }));
  const page = await open(t, link.url, PHONE);
  await well(page);
  link.down = true;
  link.cut();
  await page.getByText('No link to the bridge').waitFor();
  assert.equal(await page.locator('.good').count(), 0);
  await audit(page);
  await bus.stop();
  link.down = false;
  await page.getByRole('link', { name: 'Offline: panel' }).waitFor();
});

test('each tab has its own caller, and a slow link refuses no good token', async (t) => {
  const bridge = await run(t, await simulate(t, 'micra_e:1'), { panel }, { http: { tokens } });
  const link = await relay(t, bridge, { delay: 400 });
  const page = await open(t, link.url, PHONE);
  await page.getByLabel('Token').fill('a-wrong-token');
  await page.keyboard.press('Enter');
  await page.getByText('did not accept').waitFor();
  await audit(page);

  await page.getByLabel('Token').fill(tokens.shift.secret);
  const before = streams(link);
  await page.getByRole('button', { name: 'Sign in' }).dblclick();
  await page.getByText('Connecting to the bridge').waitFor();
  await well(page);
  assert.equal(streams(link), before + 1);
  await page.getByText('shift may operate').waitFor();

  const other = await page.context().newPage();
  await other.goto(link.url);
  await signIn(other, tokens.wall.secret);
  await other.getByText('wall may read').waitFor();
  await other.getByRole('button', { name: 'Sign out' }).click();
  await other.getByLabel('Token').waitFor();
  assert.equal(await other.getByText('did not accept').count(), 0);
  await well(page);
});
