// Swagger UI at /docs.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { api, jobsOf, run, simulate, until } from './rig/bridge.js';
import { audit, open, PHONE } from './rig/browser.js';

const token = 'the-token-of-the-owner';

async function plant(t, more) {
  const bus = await simulate(t, 'dmg210:1', 'rgk800:2,mode=manual');
  const devices = { meter: { unit: 1, access: 'erase' }, genset: { unit: 2, access: 'erase' } };
  const bridge = await run(t, bus, devices, more);
  await until(async () =>
    (await api(bridge, 'overview', { token })).attention.every((each) => !each.doubt),
  );
  return bridge;
}

/** Executes an operation with its example, and gives the HTTP status. */
async function execute(page, path) {
  const block = page.locator('.opblock', { has: page.locator(`[data-path$="${path}"]`) });
  if (!(await block.locator('.opblock-body').count()))
    await block.locator('.opblock-summary-method').click();
  await block.getByRole('button', { name: 'Try it out' }).click();
  const answer = page.waitForResponse((each) => each.url().endsWith(path));
  await block.getByRole('button', { name: 'Execute' }).click();
  return (await answer).status();
}

test('the example of a read works, and no other example acts', async (t) => {
  const bridge = await plant(t);
  const page = await open(t, `${bridge.url}/docs`);
  assert.equal(await execute(page, 'meter/commands/read_parameter'), 200);

  await page.getByLabel('Commands of').selectOption('genset');
  await page.getByRole('button', { name: 'Show', exact: true }).click();
  assert.equal(await execute(page, 'genset/commands/read_log'), 200);
  for (const command of ['start_engine', 'set_mode', 'factory_defaults']) {
    assert.equal(await execute(page, `genset/commands/${command}`), 422);
  }
  const done = (await jobsOf(bridge)).filter((job) => job.endsWith('done'));
  assert.deepEqual(done, ['read_parameter: done', 'read_log: done']);
});

test('an operation can be found and linked', async (t) => {
  const page = await open(t, `${(await plant(t)).url}/docs?device=genset`, PHONE);
  await page.locator('[data-path$=start_engine]').waitFor();
  // Swagger UI's own markup breaks these rules.
  await audit(page, { except: ['heading-order', 'nested-interactive', 'region'] });
  await page.getByRole('searchbox').fill('start_engine');
  await page.waitForFunction(() => document.querySelectorAll('.opblock').length === 1);
  await page.locator('.opblock-summary-method').click();
  await page.waitForURL(/start_engine/);
  await page.reload();
  await page.locator('.opblock.is-open [data-path$=start_engine]').waitFor();
});

test('Authorize and Logout sign the dashboard in and out too', async (t) => {
  const bridge = await plant(t, {
    http: { tokens: { owner: { secret: token, access: 'erase' } } },
  });
  const page = await open(t, `${bridge.url}/docs`);
  await page.getByText('Use Authorize').waitFor();
  await page.getByRole('button', { name: 'Authorize', exact: true }).click();
  await page.locator('.auth-container input').fill(token);
  await page.getByRole('button', { name: 'Apply credentials' }).click();
  assert.equal(await execute(page, 'meter/commands/read_parameter'), 200);
  await page.getByRole('link', { name: 'Dashboard', exact: true }).click();
  await page.getByText('owner may do everything').waitFor();

  await page.goto(`${bridge.url}/docs`);
  await page.locator('.btn.authorize.locked').click();
  await page.getByRole('button', { name: 'Remove authorization' }).click();
  await page.getByText('Use Authorize').waitFor();
  assert.equal(await execute(page, '/api/v1/devices'), 401);
});
