// The bridge keeps the jobs, so what they tell outlives the page and is the same for each user.
import { useMemo } from 'preact/hooks';
import { isFinished } from '../commands/use_job.js';
import { withQuery } from '../link/api.js';
import { mayRun } from '../link/bridge.js';
import { plant } from '../link/plant.js';
import { useFetch } from '../link/use_fetch.js';
import { Knowledge, REBOOTS, RESETS, SAVES } from './knowledge.js';

/** How many of the newest jobs of each command are fetched. Backups and restores are large. */
const DEPTHS = Object.entries({
  read_parameter: 200,
  write_parameter: 200,
  backup_parameters: 3,
  restore_parameters: 20,
  ...Object.fromEntries([...SAVES, ...REBOOTS, ...RESETS].map((command) => [command, 10])),
});

/** A new snapshot without a difference has no event. */
const SNAPSHOTS_MS = 10_000;

/** Changes when the stream brings such an event. @param {Detail} detail @param {string} type */
const lastHeard = ({ id }, type) =>
  plant.events.filter((event) => event.device === id && event.type === type).at(-1)?.id;

/** @param {Detail} detail @returns {Fetched<{snapshots: Snapshot[]}>} */
export function useSnapshots(detail) {
  return useFetch(mayRun(detail, 'read_parameter') ? `devices/${detail.id}/settings` : null, {
    every: detail.watch_settings ? SNAPSHOTS_MS : undefined,
    version: lastHeard(detail, 'settings_changed'),
  });
}

/** The newest snapshot, as the job of a backup. @param {Detail} detail @returns {Job | undefined} */
export function useNewestSnapshot(detail) {
  const { id, time = '' } = useSnapshots(detail).data?.snapshots[0] ?? {};
  const { data: result } = useFetch(id ? `devices/${detail.id}/settings/${id}` : null);
  const job = { id: '', device: detail.id, command: 'backup_parameters', error: null };
  return result?.model === detail.model
    ? { ...job, status: 'done', created: time, result }
    : undefined;
}

/** @param {Detail} detail @param {Job} [snapshot] A further source of values. */
export function useKnowledge(detail, snapshot) {
  const streamed = [...plant.jobs.values()].filter(
    (job) =>
      job.device === detail.id && isFinished(job) && DEPTHS.some(([name]) => name === job.command),
  );
  /** @type {Fetched<{jobs: Job[]}>[]} */
  const lists = DEPTHS.map(([command, limit]) =>
    useFetch(
      command in detail.commands ? withQuery('jobs', { device: detail.id, command, limit }) : null,
      { version: streamed.filter((job) => job.command === command).at(-1)?.id },
    ),
  );
  // What was read from a device, or written to it, says nothing about its replacement.
  const type = 'device_changed';
  /** @type {Fetched<{events: PlantEvent[]}>} */
  const changes = useFetch(withQuery('events', { device: detail.id, type, limit: 1 }), {
    version: lastHeard(detail, type),
  });
  const since = Date.parse(changes.data?.events[0]?.time ?? '') || 0;

  const knowledge = useMemo(() => {
    const listed = lists.flatMap(({ data }) => data?.jobs ?? []).filter(isFinished);
    const jobs = new Map(listed.map((job) => [job.id, job]));
    // The stream is quicker and masks nothing, but it has no arguments.
    for (const job of streamed) jobs.set(job.id, { ...jobs.get(job.id), ...job });
    const all = [...jobs.values(), ...(snapshot ? [snapshot] : [])];
    return new Knowledge(all.filter(({ created }) => Date.parse(created) >= since));
  }, [...lists.map(({ data }) => data), streamed.at(-1), snapshot?.result, since]);
  // A write without the save that followed it would mislead.
  const complete = lists.every(({ data }, index) => data || !(DEPTHS[index][0] in detail.commands));
  /** @type {Fetched<Knowledge>} */
  const fetched = {
    data: complete && changes.data ? knowledge : undefined,
    error: [...lists, changes].find(({ error }) => error)?.error,
    stale: plant.link !== 'live',
  };
  return fetched;
}
