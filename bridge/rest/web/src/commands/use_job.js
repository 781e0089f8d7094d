import { plant } from '../link/plant.js';
import { lastAnswer, useFetch } from '../link/use_fetch.js';

const POLL_MS = 3000;

/** @param {Job | undefined} job */
export const isFinished = (job) => !!job && job.status !== 'queued' && job.status !== 'running';

/** Follows one job by its id. The bridge has the job, so it outlives the page and the link.
 * @param {string | undefined} id
 * @param {Job} [known] A state of the job that is already at hand.
 * @returns {Fetched<Job>} */
export function useJob(id, known) {
  const streamed = plant.jobs.get(id ?? '');
  const settled = [known, streamed].find(isFinished);
  const fetched = useFetch(id && !settled ? `jobs/${id}` : null, {
    every: isFinished(lastAnswer(`jobs/${id}`).data) ? undefined : POLL_MS,
  });
  const finished = settled ?? [fetched.data].find(isFinished);
  if (finished) return { data: finished, stale: false };
  // The bridge drops old jobs to make room.
  if (fetched.status === 404) return fetched;
  const stale = plant.link !== 'live' || (!streamed && !!fetched.error);
  return { ...fetched, data: streamed ?? fetched.data ?? known, stale };
}
