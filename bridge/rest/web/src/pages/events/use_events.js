// The newest events that match a filter. They all come from the store, as one run without a gap.
// The stream only says when to ask again, so neither a cut link nor a burst can lose or double one.
import { useRef } from 'preact/hooks';
import { withQuery } from '../../link/api.js';
import { plant, redraw } from '../../link/plant.js';
import { useFetch } from '../../link/use_fetch.js';

const BATCH = 120;
const REFRESH_MS = 1000;

/** @typedef {{device?: string, type?: string, from?: string, to?: string}} EventFilter */
/** @typedef {{events: PlantEvent[]}} Batch Oldest first. */
/** @typedef {{events: PlantEvent[], complete: boolean}} Run `complete`: there is no older event. */

/** Both events of a command have one key. @param {PlantEvent} event */
export const keyOf = (event) => (event.type === 'command' && event.job) || event.id;

/** Newest first, with only the latest event of each command. @param {PlantEvent[]} events */
function rowsOf(events) {
  const latest = new Map(events.map((event) => [keyOf(event), event]));
  return events.filter((event) => latest.get(keyOf(event)) === event).reverse();
}

/** If the batch does not reach back to the run, events are missing, so the run starts anew.
 * @param {Run} run @param {Batch} batch @param {number} limit @param {number} kept @returns {Run} */
function withNewest(run, { events }, limit, kept) {
  if (events.length < limit) return { events, complete: true };
  const joint = run.events.findIndex(({ id }) => id === events[0].id);
  const joined = [...run.events.slice(0, Math.max(joint, 0)), ...events];
  const complete = run.complete && joint >= 0 && joined.length <= kept;
  return { events: joined.slice(-kept), complete };
}

/** Fetches again after the stream has brought an event, but only once the last answer is here.
 * @param {string} path @returns {Fetched<Batch>} */
function useNewest(path) {
  // Any event counts, because a burst can push the wanted one out of the stream's list.
  const heard = plant.events.at(-1)?.id;
  const { current: last } = useRef({ heard, asked: 0, waiting: true, data: undefined });
  if (heard !== last.heard && !last.waiting && performance.now() - last.asked > REFRESH_MS) {
    Object.assign(last, { heard, asked: performance.now(), waiting: true });
  }
  const fetched = useFetch(path, { version: last.heard });
  if (fetched.data !== last.data) Object.assign(last, { data: fetched.data, waiting: false });
  return fetched;
}

/** The view must have a key that changes with the filter.
 * @param {EventFilter} filter @param {number} count The rows that are wanted. */
export function useEvents(filter, count) {
  // A row has at most two events, and one more row shows that there are older ones.
  const needed = 2 * (count + 1);
  const limit = Math.min(BATCH, needed + 20);
  const newest = useNewest(withQuery('events', { ...filter, limit }));
  const { current: held } = useRef({
    /** @type {Run} */ run: { events: [], complete: true },
    /** @type {Batch | undefined} */ newest: undefined,
  });
  if (newest.data && newest.data !== held.newest) {
    held.newest = newest.data;
    held.run = withNewest(held.run, newest.data, limit, needed + BATCH);
  }

  const { events, complete } = held.run;
  const short = !complete && rowsOf(events).length <= count;
  /** @type {Fetched<Batch>} */
  const older = useFetch(
    short ? withQuery('events', { ...filter, before: events[0].id, limit: BATCH }) : null,
  );
  if (short && older.data) {
    const batch = older.data.events;
    held.run = { events: [...batch, ...events], complete: batch.length < BATCH };
    redraw();
  }

  const rows = rowsOf(held.run.events);
  return {
    rows: rows.slice(0, count),
    hasOlder: rows.length > count || !held.run.complete,
    loadingOlder: short,
    fetched: { ...newest, error: newest.error ?? older.error },
  };
}
