// The browsers, and what the tests do with every page.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { after } from 'node:test';
import axe from 'axe-core';
import playwright from 'playwright-core';

export const PHONE = { viewport: { width: 360, height: 720 }, hasTouch: true };
export const DESKTOP = { viewport: { width: 1280, height: 800 } };

const pathOf = (name) =>
  execFileSync('sh', ['-c', `command -v ${name}`])
    .toString()
    .trim();
const LAUNCHERS = {
  chromium: () =>
    playwright.chromium.launch({
      executablePath: pathOf('chromium'),
      args: ['--disable-background-networking', '--disable-component-update', '--disable-quic'],
    }),
  // Over WebDriver BiDi, because Playwright's usual driver needs its own build of Firefox.
  firefox: () =>
    playwright._bidiFirefox.launch({
      executablePath: pathOf('firefox-esr'),
      firefoxUserPrefs: { 'network.dns.disabled': true },
    }),
};
const browsers = {};
after(() => Promise.all(Object.values(browsers).map(async (each) => (await each).close())));

/** A page in a browser of its own; `page.context().newPage()` gives further tabs. The test fails
 * on an error in a page, a policy violation, or a request to anywhere but the bridge. */
export async function open(test, url, { token, engine = 'chromium', ...options } = {}) {
  const browser = await (browsers[engine] ??= LAUNCHERS[engine]());
  const context = await browser.newContext({ locale: 'en-GB', ...options });
  context.setDefaultTimeout(60_000);
  const complaints = [];
  context.on('weberror', (error) => complaints.push(error.error().stack));
  context.on('console', (message) => {
    if (/Content.Security.Policy/.test(message.text())) complaints.push(message.text());
  });
  context.on('request', (request) => {
    const foreign = /^http/.test(request.url()) && !request.url().startsWith(new URL(url).origin);
    if (foreign) complaints.push(request.url());
  });
  test.after(() => context.close());
  // A hook that fails stops the later hooks, so this one is added last.
  test.after(() => test.after(() => assert.deepEqual(complaints, [])));
  const page = await context.newPage();
  await page.goto(url);
  if (token) await signIn(page, token);
  return page;
}

export async function signIn(page, token) {
  await page.getByLabel('Token').fill(token);
  await page.getByRole('button', { name: 'Sign in' }).click();
  await page.getByRole('button', { name: 'Sign out' }).waitFor();
}

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });

export async function confirm(page) {
  await page.getByRole('dialog').getByRole('checkbox').check();
  await page.getByRole('dialog').getByRole('button').last().click();
}

/** The text of the file that a click downloads. */
export async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return readFileSync(await download.path(), 'utf8');
}

/** The page fits its window and passes axe-core, in light and in dark. */
export async function audit(page, { except = [] } = {}) {
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  assert.ok(width <= page.viewportSize().width, `${page.url()} is ${width} px wide`);
  await page.evaluate(axe.source);
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate(() => globalThis.axe.run());
    const faults = violations
      .filter(({ id }) => !except.includes(id))
      .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
    assert.deepEqual(faults, [], `${page.url()} in ${colorScheme}`);
  }
}
