// Reading, changing, saving and restoring parameters, and their history.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { api, jobsOf, run, simulate, until } from './rig/bridge.js';
import { audit, confirm, DESKTOP, downloaded, open, PHONE } from './rig/browser.js';
import { relay } from './rig/relay.js';

const button = (within, name) => within.getByRole('button', { name });
const row = (page, code) => page.locator(`[data-code="${code}"]`);
const shows = (page, code, text) =>
  row(page, code).locator('.parameter-value').getByText(text, { exact: true }).waitFor();
const unsavedBar = (page) => page.getByText('Not saved yet:');

/** A bridge whose only device is `unit`, and a way to command it past the browser. */
async function plantWith(t, model, { device, more, token } = {}) {
  const unit = { unit: 1, model, access: 'configure', ...device };
  const bridge = await run(t, await simulate(t, `${model}:1`), { unit }, more);
  await until(async () => (await api(bridge, 'devices/unit', { token })).status === 'online');
  async function command(name, body = {}) {
    const { id } = await api(bridge, `devices/unit/commands/${name}`, { body, token });
    const job = await until(async () => {
      const state = await api(bridge, `jobs/${id}`, { token });
      return !/queued|running/.test(state.status) && state;
    });
    assert.equal(job.status, 'done', job.error?.message);
    return job.result;
  }
  const held = async (code, type) => (await command('read_parameter', { code, type })).value;
  return { bridge, command, held, url: `${bridge.url}/#/devices/unit` };
}

/** Gives the text of the question. `enter` is what to type, or a function that fills in the row. */
async function change(page, code, enter) {
  await page.getByRole('searchbox').fill(code);
  await button(row(page, code), /^Change/).click();
  if (typeof enter === 'string') await row(page, code).getByRole('textbox').fill(enter);
  else await enter(row(page, code));
  await button(row(page, code), 'Write').click();
  const question = await page.getByRole('dialog').innerText();
  await confirm(page);
  await row(page, code).getByText('Done.').waitFor();
  return question;
}

const pickFile = (page, name, text) =>
  page
    .locator('[type=file]')
    .setInputFiles({ name, mimeType: 'application/json', buffer: Buffer.from(text) });

test('a DMG: read all, change a row on a phone, and save', async (t) => {
  const { bridge, command, held, url } = await plantWith(t, 'dmg800');
  const page = await open(t, `${url}/parameters`, PHONE);
  await page.getByText('1 to 50 of 478').waitFor();
  await button(page, 'Read all').dblclick();
  const backup = JSON.parse(await downloaded(page, button(page, 'Download the backup')));
  assert.equal(Object.keys(backup.parameters).length, 478);
  assert.deepEqual(await jobsOf(bridge), ['backup_parameters: done']);
  await page.getByLabel('Menu').selectOption('P02');
  await page.reload();
  await shows(page, 'P02.09', '0.5 s');
  assert.equal(await page.locator('[data-code]').count(), 9);
  await page.getByLabel('Menu').selectOption('');

  await command('write_parameter', { code: 'P01.01', value: 600, save: true });
  assert.match(await change(page, 'P01.01', '250'), /CT primary[^]*600 A[^]*250 A/);
  await shows(page, 'P01.01', '250 A');
  assert.equal(await held('P01.01'), 250);
  await audit(page);

  await page.getByRole('searchbox').fill('');
  await button(row(page, 'P01.05'), /^Change/).click();
  assert.equal(await page.locator('[data-code]').getByText('Done.').count(), 0);
  for (const [typed, refusal] of [
    ['1,000', 'Type 1000 or 1.'],
    ['7', 'The range is 50 to 500000 V'],
  ]) {
    await row(page, 'P01.05').getByRole('textbox').fill(typed);
    await page.keyboard.press('Enter');
    await page.getByText(refusal).waitFor();
  }

  await change(page, 'P02.09', '1,5');
  await change(page, 'P09.01.05', '007');
  await change(page, 'P02.06', (it) => it.getByRole('combobox').selectOption('Off'));
  const values = [await held('P02.09'), await held('P09.01.05'), await held('P02.06')];
  assert.deepEqual(values, [1.5, '007', 'off']);
  const question = await change(page, 'P03.02', async (it) => {
    await it.getByLabel('New value').fill('4711');
    await it.getByLabel('The same again').fill('4711');
  });
  assert.doesNotMatch(question + (await page.locator('main').innerText()), /4711/);

  const other = await open(t, `${url}/parameters`, DESKTOP);
  await shows(other, 'P01.01', 'Not saved yet');
  await audit(other);
  await page.reload();
  await button(page, 'Save…').click();
  await page.getByRole('dialog').getByText('does not reboot').waitFor();
  await confirm(page);
  await unsavedBar(other).waitFor({ state: 'detached' });
  await command('reboot');
  await until(async () => (await held('P01.01').catch(() => null)) === 250);
});

test('reading all shows its progress, outlives a reload, and can be cancelled', async (t) => {
  const slow = await relay(t, await simulate(t, 'dmg800:1'), { delay: 100 });
  const unit = { unit: 1, model: 'dmg800', access: 'configure' };
  const bridge = await run(t, { url: slow.url.replace('http', 'tcp') }, { unit });
  const page = await open(t, `${bridge.url}/#/devices/unit/parameters`, PHONE);
  await page.getByText('Online').waitFor();
  await button(page, 'Read all').click();
  await page.getByRole('progressbar').waitFor();
  await page.reload();
  await page.getByRole('progressbar').waitFor();
  await button(page, 'Cancel').click();
  await page.getByText('Cancelled.').waitFor();
  assert.deepEqual(await jobsOf(bridge), ['backup_parameters: cancelled']);
});

test('a DCRJ: lists, a warning, and a restore from a file', async (t) => {
  const { command, held, url } = await plantWith(t, 'dcrj12');
  const page = await open(t, `${url}/parameters`, PHONE);
  await button(row(page, 'P.04'), /^Read/).click();
  await shows(page, 'P.04', '60 s');
  const backup = await command('backup_parameters', { parameters: ['P.04', 'P.12', 'P.52'] });
  await change(page, 'P.12', (it) => it.getByRole('combobox').selectOption('Reverse'));
  assert.equal(await held('P.12'), 'reverse');
  assert.match(await change(page, 'P.52', '9'), /may no longer reach the device/);

  await pickFile(page, 'notes.json', 'not JSON');
  await page.getByText('“notes.json” is not a backup').waitFor();
  await pickFile(page, 'bank.json', JSON.stringify(backup));
  await page.getByText('CT direction: Reverse → Auto').waitFor();
  await page.getByText('1 parameter left out').click();
  await page.getByText('Communication settings: RS-232 unit id').waitFor();
  await audit(page);
  assert.equal(await held('P.12'), 'reverse');
  await button(page, 'Restore 1 parameter').click();
  await confirm(page);
  await page.getByText('Busbar wrote 1 parameter').waitFor();
  assert.deepEqual([await held('P.12'), await held('P.52')], ['auto', 9]);

  // A reboot loses what was not saved, so the page must not go on showing it.
  await command('reboot');
  await shows(page, 'P.52', 'Not read');
  assert.equal(await unsavedBar(page).count(), 0);
});

test('an RGK: parameters by code and type', async (t) => {
  const { held, url } = await plantWith(t, 'rgk800');
  const page = await open(t, `${url}/parameters`, PHONE);
  await page.getByLabel('Code').first().fill('p1.7');
  await page.getByLabel('Type').selectOption('int16');
  await page.getByRole('button', { name: 'Read', exact: true }).click();
  await row(page, 'P01.07').waitFor();
  assert.match(await change(page, 'P01.07', '-45'), /cannot check the meaning/);
  assert.equal(await held('P01.07', 'int16'), -45);
  await page.reload();
  await shows(page, 'P01.07', '-45');
  await audit(page);
  await button(page, 'Read all').click();
  const backup = JSON.parse(await downloaded(page, button(page, 'Download the backup')));
  assert.deepEqual(backup.parameters, { 'P01.07': { type: 'int16', value: -45 } });
  await button(page, 'Save and reboot').click();
  await confirm(page);
  await unsavedBar(page).waitFor({ state: 'detached' });
  assert.equal(await held('P01.07', 'int16'), -45);

  await page.getByRole('link', { name: 'Settings history' }).click();
  await page.getByText('watch_settings: {every: 24h').waitFor();
  await audit(page);
});

test('a MICRA-E stores a value at once', async (t) => {
  const { held, url } = await plantWith(t, 'micra_e');
  const page = await open(t, `${url}/parameters`, PHONE);
  assert.match(await change(page, 'setpoint_1', '12,5'), /permanently at once/);
  await shows(page, 'setpoint_1', '12.5');
  assert.equal(await held('setpoint_1'), 12.5);
  assert.equal(await page.getByText('Not saved yet').count(), 0);
});

test('the history follows a change and restores it; a reader is told what is missing', async (t) => {
  const tokens = {
    engineer: { secret: 'the-token-of-the-engineer', access: 'configure' },
    wall: { secret: 'the-token-of-the-wall' },
  };
  const token = tokens.engineer.secret;
  const { command, held, url } = await plantWith(t, 'dmg210', {
    device: { watch_settings: { every: '24h', parameters: ['P01.01', 'P01.04'] } },
    more: { http: { tokens } },
    token,
  });
  const first = await held('P01.01');
  const page = await open(t, `${url}/settings`, { ...PHONE, token });
  await page.getByText('The first snapshot.').waitFor();
  await command('write_parameter', { code: 'P01.01', value: 333, save: true });
  const snapshots = page.locator('.snapshot');
  await snapshots.first().getByText(`CT primary: ${first} A → 333 A`).waitFor();
  const file = JSON.parse(await downloaded(page, button(snapshots.last(), 'Download')));
  assert.equal(file.parameters['P01.01'].value, first);
  await button(snapshots.last(), 'Restore…').click();
  await button(page, 'Restore 1 parameter').click();
  await page.getByRole('dialog').getByText(`333 A → ${first} A`).waitFor();
  await confirm(page);
  await unsavedBar(page).waitFor();
  assert.equal(await held('P01.01'), first);
  await snapshots.nth(2).waitFor();
  await audit(page);

  const reader = await open(t, `${url}/parameters`, { ...DESKTOP, token: tokens.wall.secret });
  await reader.getByText('you need the access “configure”').waitFor();
  await shows(reader, 'P01.01', `${first} A`);
  assert.equal(await button(reader, /^(Change|Save|Restore|Read all)/).count(), 0);
  await audit(reader);
});
