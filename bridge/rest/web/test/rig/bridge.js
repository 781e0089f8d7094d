// Starts the executable for the tests.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const BUSBAR =
  process.env.BUSBAR ?? fileURLToPath(new URL('../../../../../build/busbar', import.meta.url));
const REST_API = /REST API at (\S+)\s/;

/** Runs a subcommand until the test ends, and gives the URL that it announces. */
export async function start(test, args, announcement) {
  const child = spawn(BUSBAR, args);
  const ended = once(child, 'exit');
  const stop = () => child.kill() && child.kill('SIGCONT') && ended;
  test.after(stop);
  let log = '';
  const url = await new Promise((resolve, reject) => {
    const hear = (text) => {
      const found = announcement.exec((log += text));
      if (found) resolve(found[1]);
    };
    child.stdout.on('data', hear);
    child.stderr.on('data', hear);
    ended.then(() => reject(new Error(log)));
  });
  return { url, stop, signal: (name) => child.kill(name) };
}

export const demo = (test, ...options) =>
  start(test, ['demo', '--port', '0', '--no-mqtt', ...options], REST_API);

const simulateAt = (test, url, devices) =>
  start(test, ['simulate', url, ...devices], /(tcp:\/\/[\d.]+:\d+)\D/);

export const simulate = (test, ...devices) => simulateAt(test, 'tcp://127.0.0.1:0', devices);

/** Starts a stopped bus again, with these devices. */
export const revive = (test, bus, ...devices) => simulateAt(test, bus.url, devices);

/** A bridge with the simulated bus as `rs485`. `more` has further sections of the config. */
export async function run(test, bus, devices, more = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'busbar-web-'));
  const file = join(folder, 'busbar.yaml');
  const onTheBus = Object.entries(devices).map(([id, device]) => [id, { bus: 'rs485', ...device }]);
  const config = {
    name: 'plant',
    buses: { rs485: { url: bus.url, timeout: '5s' } },
    devices: Object.fromEntries(onTheBus),
    ...more,
    http: { listen: '127.0.0.1:0', ...more.http },
  };
  writeFileSync(file, JSON.stringify(config));
  const bridge = await start(test, ['run', '-c', file], REST_API);
  test.after(() => rmSync(folder, { recursive: true }));
  return { ...bridge, file, config };
}

/** Lets a function change the config, and has the bridge load it. */
export function reload(bridge, change) {
  change(bridge.config);
  writeFileSync(bridge.file, JSON.stringify(bridge.config));
  bridge.signal('SIGHUP');
}

/** Asks the API past the browser. With a body it is a POST. */
export async function api(bridge, path, { token, body } = {}) {
  const answer = await fetch(`${bridge.url}/api/v1/${path}`, {
    method: body ? 'POST' : 'GET',
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    body: JSON.stringify(body),
  });
  return answer.json();
}

/** Each job as `command: status`, oldest first. */
export async function jobsOf(bridge, token) {
  const { jobs } = await api(bridge, 'jobs', { token });
  return jobs.map((job) => `${job.command}: ${job.status}`).reverse();
}

/** Gives the first true result. */
export async function until(condition) {
  for (const end = Date.now() + 60_000; Date.now() < end; await pause(50)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`never true: ${condition}`);
}
