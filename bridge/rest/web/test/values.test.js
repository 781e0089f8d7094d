// The tabs with a device's present values: live, harmonics and more values.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { api, revive, run, simulate, until } from './rig/bridge.js';
import { audit, open, PHONE } from './rig/browser.js';
import { axisOf, chartOf, valuesOf, watchCanvases } from './rig/charts.js';
import { relay } from './rig/relay.js';

/** A folder with the model `feeder`, whose points always have these values. */
function steadyProfile(t, values) {
  const folder = mkdtempSync(join(tmpdir(), 'busbar-profiles-'));
  t.after(() => rmSync(folder, { recursive: true }));
  const rows = Object.entries(values).map(([name, [offset, unit, more]], address) => [
    name,
    { table: 'input', address, scale: 0.000001, offset, decimals: 0, unit, ...more },
  ]);
  const profile = { model: 'feeder', groups: { live: { points: Object.fromEntries(rows) } } };
  writeFileSync(join(folder, 'feeder.yaml'), JSON.stringify(profile));
  return folder;
}

/** The numbers that are broken, or that stick out of their panel or cell. */
const cutNumbers = (page) =>
  page.locator('.value-group .number').evaluateAll((numbers) =>
    numbers
      .filter((number) => {
        const [own, cell, panel] = [number, number.closest('td, dd'), number.closest('.panel')].map(
          (each) => each.getBoundingClientRect(),
        );
        return own.height > 24 || own.left < cell.left - 1 || own.right > panel.right - 10;
      })
      .map((number) => number.textContent),
  );

test('20 kV and negative megawatts are whole on a phone, and lead to their plots', async (t) => {
  const profiles = steadyProfile(t, {
    voltage_l1_l2: [20123, 'V'],
    voltage_l2_l3: [20234, 'V'],
    voltage_l3_l1: [20345, 'V'],
    voltage_ll: [20234, 'V'],
    reactive_power_l1: [-11_110_000, 'var'],
    reactive_power_l2: [-12_220_000, 'var'],
    reactive_power_l3: [-450_000, 'var'],
    reactive_power: [-23_780_000, 'var'],
    lifetime_energy: [123_456_789_012, 'kWh', { note: 'Counted <b>since</b> delivery' }],
  });
  const bus = await simulate(t, 'feeder:1', '--profiles', profiles);
  const bridge = await run(t, bus, { feeder: { unit: 1, model: 'feeder' } }, { profiles });
  const page = await open(t, `${bridge.url}/#/devices/feeder`, PHONE);
  await page.getByRole('row', { name: /^Voltage L.L V 20,123 20,234 20,345 20,234$/ }).waitFor();
  await page.getByRole('row', { name: 'Reactive power Mvar -11.11 -12.22 -0.45 -23.78' }).waitFor();
  await page.getByRole('link', { name: '123,456,789,012 kWh' }).waitFor();
  await page.getByText('Counted <b>since</b> delivery.').waitFor();
  assert.deepEqual(await cutNumbers(page), []);
  await audit(page);

  await page.getByRole('link', { name: '-12.22' }).click();
  await chartOf(page, 'History').getByText('-12.22 Mvar', { exact: true }).waitFor();
  assert.equal(await page.locator(':focus select').inputValue(), 'reactive_power_l2');
});

test('each kind of device has its values and plots, among 70 and without history', async (t) => {
  const models = ['rgk800', 'sunspec', 'sdm120', 'dcrj12', 'micra_e'];
  const bus = await simulate(t, ...models, 'micra_e:6-70');
  const devices = {};
  for (let unit = 1; unit <= 70; unit += 1) {
    const model = models[unit - 1];
    const seldom = { model: 'micra_e', poll: { live: '60s', status: 'off' } };
    devices[model ?? `panel_${unit}`] = { unit, ...(model ? { model } : seldom) };
  }
  const bridge = await run(t, bus, devices, { history: false });
  const page = await open(t, bridge.url, PHONE);
  await watchCanvases(page);
  const plots = {
    rgk800: 'Battery voltage',
    sunspec: 'Active power',
    sdm120: 'Voltage',
    dcrj12: 'Cos phi',
    micra_e: 'Display',
  };
  for (const [model, title] of Object.entries(plots)) {
    await page.goto(`${bridge.url}/#/devices/${model}`);
    const axis = await axisOf(chartOf(page, title));
    assert.ok(
      axis.length >= 3 && axis.every((value, at) => !at || value > axis[at - 1]),
      `${axis}`,
    );
    const { points, poll } = await api(bridge, `devices/${model}`);
    const shown = await page
      .locator('.value-group :is(td, div)[data-point] a')
      .evaluateAll((links) => links.map((link) => link.hash.split('points=')[1]));
    const numbers = Object.keys(points).filter(
      (name) => points[name].type === 'number' && poll[points[name].group],
    );
    assert.deepEqual(shown.sort(), numbers.sort());
    assert.deepEqual(await cutNumbers(page), []);
    if (model !== 'dcrj12') continue;
    await page.locator('.capacitor-steps [data-state=on]').first().waitFor();
    assert.equal(await page.locator('.capacitor-steps li').count(), 12);
    await audit(page);
  }
  await page.locator('[data-point=setpoint_1]').getByRole('link', { name: '253.0 V' }).click();
  await chartOf(page, 'Live values').getByText('253.0 V').waitFor();
  await page.getByText('remove history: false').waitFor();
});

test('a device that is identified late gets its plots, and an outage leaves a gap', async (t) => {
  const bus = await simulate(t, 'dmg210:1');
  await bus.stop();
  const bridge = await run(t, bus, { meter: { unit: 1 } });
  const link = await relay(t, bridge);
  const page = await open(t, `${link.url}/#/devices/meter`);
  await page.getByText('The values appear here when the device has answered.').waitFor();
  const revived = await revive(t, bus, 'dmg210:1');
  const chart = chartOf(page, 'Voltage L-L');
  const reading = chart.getByText(/^[34]\d\d\.\d V$/);
  await reading.waitFor();

  await revived.stop();
  await chart.getByText('—').waitFor();
  await revive(t, bus, 'dmg210:1');
  await reading.waitFor();
  await chart.getByRole('slider').focus();
  for (const earlier of [chart.getByText('—'), reading]) {
    await until(() => page.keyboard.press('ArrowLeft').then(() => earlier.isVisible()));
  }

  link.down = true;
  link.cut();
  await page.locator('[data-group=live].stale').getByText('Out of date').waitFor();
  assert.equal(await page.locator('.chart:not(.stale)').count(), 0);
});

test('harmonics have one axis, follow the device, and never look fresh when old', async (t) => {
  const bus = await simulate(t, 'dmg800:1');
  const bridge = await run(t, bus, { meter: { unit: 1 } });
  const page = await open(t, `${bridge.url}/#/devices/meter/harmonics`, PHONE);
  await watchCanvases(page);
  const chart = chartOf(page, 'Harmonic current');
  await chart.getByText('Order 5').waitFor();
  const [axis, fifth] = [await axisOf(chart), await valuesOf(chart)];
  assert.ok(axis[0] === 0 && axis.at(-1) >= Math.max(...fifth), `${axis} for ${fifth}`);
  await chart.getByRole('slider').press('ArrowRight');
  await chart.getByRole('slider').press('ArrowRight');
  await chart.getByText('Order 7').waitFor();
  await audit(page);

  // The next read comes by itself.
  const { values } = await (await page.waitForResponse(/groups\/harmonics/)).json();
  const seventh = ['l1', 'l2', 'l3'].map((phase) => values[`harmonic_current_${phase}_7`]);
  await until(async () => `${await valuesOf(chart)}` === `${seventh}`);
  await chart.getByRole('slider').tap({ position: { x: 2, y: 20 } });
  await chart.getByText('Order 2').waitFor();

  await bus.stop();
  await page.locator('.value-group.stale').getByText('Out of date').waitFor();
  await page.getByRole('alert').waitFor();
  await revive(t, bus, 'dmg800:1');
  await page.locator('.value-group:not(.stale)').waitFor();
  assert.equal(await page.getByRole('alert').count(), 0);
});

test('a group is read on request, and the address keeps it', async (t) => {
  const bridge = await run(t, await simulate(t, 'dmg800:1'), { meter: { unit: 1 } });
  const page = await open(t, `${bridge.url}/#/devices/meter/more_values`, PHONE);
  await page.getByRole('combobox', { name: 'Group' }).selectOption({ label: 'Minimum' });
  await page.reload();
  await page
    .locator('.value-group:not(.stale)')
    .getByRole('heading', { name: 'Minimum' })
    .waitFor();
  const answered = page.waitForResponse(/groups\/min$/);
  await page.getByRole('button', { name: 'Read again' }).click();
  const { time, values } = await (await answered).json();
  const { time_zone: timeZone } = await api(bridge, 'bridge');
  await page
    .getByText(`Read at ${new Date(time).toLocaleTimeString('en-GB', { timeZone })}`)
    .waitFor();
  await page
    .locator('[data-point=voltage_l2_min]')
    .getByText(values.voltage_l2_min.toFixed(1))
    .waitFor();
  assert.deepEqual(await cutNumbers(page), []);
  await audit(page);
});
