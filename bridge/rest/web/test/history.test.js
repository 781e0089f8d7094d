// The history and the energy report, in a plant whose zone is not the browser's.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { api, demo, run, simulate, until } from './rig/bridge.js';
import { audit, button, DESKTOP, downloaded, open, PHONE } from './rig/browser.js';
import { axisOf, chartOf, isPainted, numberIn, valuesOf, watchCanvases } from './rig/charts.js';

process.env.TZ = 'Europe/Rome';
const ABROAD = { timezoneId: 'America/Los_Angeles' };
const HOUR = 3_600_000;

const moment = (time) =>
  new Date(time).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' });
const near = (shown, exact, within) =>
  assert.ok(Math.abs(shown - exact) <= within, `${shown} is not ${exact}`);

/** The rows of the history that an action fetches, once the chart shows them. */
async function fetchedBy(page, action) {
  const [answer] = await Promise.all([page.waitForResponse(/\/history\?/), action()]);
  await page.locator('.chart:not(.stale)').waitFor();
  return answer.json();
}

test('the simulated past', async (t) => {
  const bridge = await demo(t, '--history-days', '65');

  await t.test('three phases with their bands, zoom and CSV', async (t) => {
    const to = new Date(Math.floor(Date.now() / HOUR - 2) * HOUR).toISOString();
    const address = `${bridge.url}/#/devices/main_meter/history?range=month&to=${to}`;
    const page = await open(t, address, { ...DESKTOP, ...ABROAD });
    await watchCanvases(page);
    const chart = chartOf(page, 'History');
    await chart.waitFor();
    const month = await fetchedBy(page, () =>
      page.getByRole('combobox').selectOption({ label: 'Current, three phases' }),
    );
    assert.equal(month.step, '1h');
    await chart.getByRole('slider').press('Home');
    await chart.getByRole('slider').press('ArrowRight');
    await chart.getByText(moment(month.rows[1].time)).waitFor();
    const phases = Object.values(month.rows[1].values);
    (await valuesOf(chart)).forEach((value, at) => near(value, phases[at].mean, 0.051));
    const limits = (await chart.locator('dd small').first().textContent()).split(' to ');
    near(numberIn(limits[0]), phases[0].min, 0.051);
    near(numberIn(limits[1]), phases[0].max, 0.051);
    const axis = await axisOf(chart);
    const all = month.rows.flatMap((row) => Object.values(row.values));
    assert.ok(all.every(({ min, max }) => min >= axis[0] && max <= axis.at(-1)));
    await audit(page);

    const { x, y, width } = await chart.getByRole('slider').boundingBox();
    const zoomed = await fetchedBy(page, async () => {
      await page.mouse.move(x + 0.8 * width, y + 20);
      await page.mouse.down();
      await page.mouse.move(x + 0.9 * width, y + 20, { steps: 3 });
      await page.mouse.up();
    });
    assert.equal(zoomed.step, '15m');
    near(Date.parse(zoomed.rows[0].time), Date.parse(to) - 6 * 24 * HOUR, 2 * HOUR);
    near(zoomed.rows.length, 3 * 96, 8);
    assert.deepEqual(await fetchedBy(page, () => page.reload()), zoomed);
    const [head, ...lines] = (await downloaded(page, button(page, 'Download CSV')))
      .trim()
      .split(/\r?\n/);
    assert.match(head, /current_l3_mean \(A\)/);
    assert.deepEqual(
      lines.map((line) => line.split(',')[0]),
      zoomed.rows.map((row) => row.time),
    );
  });

  await t.test(
    'buttons move through time, and no line runs where there is no reading',
    async (t) => {
      const page = await open(t, `${bridge.url}/#/devices/main_meter/history`, PHONE);
      const chart = chartOf(page, 'History');
      await chart.waitFor();
      assert.equal((await fetchedBy(page, () => button(page, 'Year').tap())).step, '1d');
      await until(() => isPainted(chart, 0.9));
      assert.equal(await isPainted(chart, 0.7), false);
      await audit(page);
      await button(page, 'Earlier').tap();
      await page.getByText('There are no readings in this time.').waitFor();
      await button(page, 'Later').press('Enter');
      await page.getByRole('heading', { name: /to now$/ }).waitFor();
      assert.equal(await page.locator(':focus').textContent(), 'Later');
      await button(page, 'Hour').tap();
      await button(page, 'Zoom in').tap();
      assert.match(page.url(), /\?minutes=30$/);
      await page.locator('.chart:not(.stale)').waitFor();
      await chart.getByRole('slider').tap({ position: { x: 1, y: 20 } });
      await button(page, 'Zoom in').tap();
      const end = Date.parse(decodeURIComponent(page.url().split('to=')[1]));
      near((Date.now() - end) / 60_000, 30 - 15 / 2, 3);

      await page.getByRole('combobox').selectOption({ label: 'Voltage L1 max' });
      await chartOf(page, 'Live values')
        .getByText(/^2\d\d\.\d V$/)
        .waitFor();
      await page.getByText('add voltage_l1_max to history.points in the config, and max').waitFor();
      await page.getByText('Compare with other values in V').tap();
      await page.getByRole('checkbox', { name: 'Voltage L2 max' }).check();
      await until(async () => (await page.locator('.chart dd').getByText(/ V$/).count()) === 2);
      await audit(page);
      await page.getByRole('link', { name: 'Energy by day and month' }).tap();
      await page.getByRole('heading', { name: /^Main incomer, / }).waitFor();
    },
  );

  await t.test('the energy of a month and of a year', async (t) => {
    const page = await open(t, `${bridge.url}/#/energy?device=workshop_meter`, {
      ...PHONE,
      ...ABROAD,
    });
    const figure = (name) => page.locator('.energy-totals > div', { hasText: name }).first();
    const now = new Date();
    const day = (months, date) =>
      new Date(now.getFullYear(), now.getMonth() + months, date).toLocaleDateString('sv');
    const report = async (from, to, step) =>
      (await api(bridge, `energy?devices=workshop_meter&from=${from}&to=${to}&step=${step}`)).rows;

    // This month is unfinished, so only its whole days are compared.
    const days = Math.min(now.getDate() - 1, Number(day(0, 0).slice(8)));
    if (days) {
      const [[own], [before]] = await Promise.all(
        [0, -1].map((months) => report(day(months, 1), day(months, days), 'month')),
      );
      const change = 100 * (own.active_energy_import / before.active_energy_import - 1);
      near(numberIn(await figure('against').locator('dd > span').textContent()), change, 0.051);
    } else {
      await figure('against').getByText('The first day is not over yet.').waitFor();
    }

    await button(page, 'Earlier').tap();
    const [[month], rows] = await Promise.all(
      ['month', 'day'].map((step) => report(day(-1, 1), day(0, 0), step)),
    );
    await figure('Peak').getByText(moment(month.peak_time)).waitFor();
    near(
      numberIn(await figure('Import').locator('dd').textContent()),
      month.active_energy_import,
      0.51,
    );
    near(
      numberIn(await figure('Peak').locator('dd > span').textContent()),
      month.peak_power / 1000,
      0.051,
    );
    const imports = await page.locator('.energy-table td:nth-child(2)').allTextContents();
    assert.equal(imports.length, rows.length);
    imports.forEach((text, at) => near(numberIn(text), rows[at].active_energy_import, 0.051));
    const chart = chartOf(page, 'Energy by day');
    await chart.getByRole('slider').press('Home');
    await chart.getByText(/^\w+,? 1 \w+ \d{4}$/).waitFor();
    near((await valuesOf(chart))[0], rows[0].active_energy_import, 0.051);
    await audit(page);

    const csv = (name) =>
      downloaded(page, button(page.getByRole('group', { name }), 'Download CSV'));
    assert.equal((await csv('Workshop')).trim().split('\n').length, rows.length + 1);
    assert.match(await csv('All devices'), /\(kWh\)[^]*main_meter[^]*workshop_meter/);

    await button(page, 'Year').tap();
    const name = new Date(month.from).toLocaleDateString('en-GB', { month: 'short' });
    const cell = page
      .getByRole('row', { name: new RegExp(`^${name}`) })
      .getByRole('cell')
      .first();
    near(numberIn(await cell.textContent()), month.active_energy_import, 0.51);
    await audit(page);
  });
});

test('a new plant: its first day is incomplete, and a search finds a meter', async (t) => {
  const bus = await simulate(t, 'sdm120:1-10', 'micra_e:11');
  const devices = { panel: { unit: 11 } };
  for (let unit = 1; unit <= 10; unit += 1) devices[`flat_${unit}`] = { unit, model: 'sdm120' };
  const bridge = await run(t, bus, devices);
  await until(async () => (await api(bridge, 'energy')).rows.length >= 10);
  const page = await open(t, `${bridge.url}/#/energy`, PHONE);
  await page.getByRole('searchbox').fill('_7');
  await button(page, 'flat_7').tap();
  await page.getByRole('heading', { name: /^flat_7, / }).waitFor();
  assert.equal(await page.getByRole('option').count(), 10);
  await page
    .getByRole('rowheader', { name: /incomplete|not known/ })
    .first()
    .waitFor();
  await page.getByText('No comparison').waitFor();
  await audit(page);
  await button(page, 'Earlier').tap();
  await page.getByText('Busbar has no readings of flat_7').waitFor();

  // The clocks of Rome went back at 01:00 UTC on that day.
  const abroad = await open(
    t,
    `${bridge.url}/#/devices/flat_1/history?minutes=240&to=2025-10-26T03:00Z`,
    { ...DESKTOP, ...ABROAD },
  );
  await watchCanvases(abroad);
  const labels = await until(() =>
    abroad.locator('canvas').evaluate((canvas) => canvas.labels?.across),
  );
  assert.match(labels.join(' '), /02:30 CEST .*02:30 CET .*03:00/);
});
