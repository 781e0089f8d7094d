// What the stream tells of the plant: the link, the devices, and that events and jobs change.
import { savedToken } from './token.js';

const REDRAW_MS = 100;
const KEPT = 200;

export const plant = {
  /** @type {LinkState} */
  link: 'connecting',
  /** Why the link is lost, if the bridge has said so. */
  problem: '',
  /** Counts the times that the tab has caught up, so that views fetch what they may have missed. */
  epoch: 0,
  /** In the order of the config. @type {Map<string, Device>} */
  devices: new Map(),
  /** The latest state of the jobs that have changed in this epoch. @type {Map<string, Job>} */
  jobs: new Map(),
  /** Of this epoch, oldest first. @type {PlantEvent[]} */
  events: [],
};

/** @type {() => void} */
let draw = () => {};
let drawDue = false;

/** Draws the page soon. Many changes in a row cost one drawing. */
export function redraw() {
  if (drawDue) return;
  drawDue = true;
  setTimeout(() => {
    drawDue = false;
    draw();
  }, REDRAW_MS);
}

/** @type {Record<string, (data: any) => void>} */
const handlers = {
  /** @param {LinkMessage} message */
  link({ link, problem, devices }) {
    Object.assign(plant, { link, problem });
    if (!devices) return;
    plant.devices = new Map(devices.map((device) => [device.id, device]));
    plant.jobs.clear();
    plant.events = [];
    plant.epoch += 1;
  },
  device: (device) => plant.devices.set(device.id, device),
  device_removed: ({ id }) => plant.devices.delete(id),
  event: (event) => (plant.events = [...plant.events.slice(1 - KEPT), event]),
  job(job) {
    plant.jobs.delete(job.id);
    plant.jobs.set(job.id, job);
    if (plant.jobs.size > KEPT) plant.jobs.delete([...plant.jobs.keys()][0]);
  },
};

/** @param {() => void} listener Also called each second, because answers age. */
export function followPlant(listener) {
  draw = listener;
  setInterval(redraw, 1000);
  const [script, token] = ['assets/stream_worker.js', savedToken()];
  // The name gives each caller a worker, and so a stream, of their own.
  const worker =
    'SharedWorker' in self ? new SharedWorker(script, { name: token }).port : new Worker(script);
  worker.onmessage = (/** @type {MessageEvent} */ { data: [type, data] }) => {
    handlers[type]?.(data);
    redraw();
  };
  const report = () => worker.postMessage({ visible: !document.hidden, token });
  document.addEventListener('visibilitychange', report);
  // A tab that has slept still shows what was fresh then.
  document.addEventListener('visibilitychange', draw);
  report();
}
