// The one way in which a view reads the API, and the one rule for when an answer is out of date.
import { useEffect, useState } from 'preact/hooks';
import { errorText } from '../words/errors.js';
import { fetchJson, Problem } from './api.js';
import { plant } from './plant.js';

const TIMEOUT_MS = 60_000;
const RETRY_MS = 3000;
const STALE_MARGIN_MS = 5000;
const KEPT = 100;

/**
 * @typedef {object} Answer
 * @property {any} [data]
 * @property {string} [error]
 * @property {number} [status] The HTTP status of the error.
 * @property {number} epoch
 * @property {number} asked When it was asked for. This clock also runs while a phone sleeps.
 * @property {number} arrived When `data` did, by `performance.now()`.
 */

/** The last answer for each path, so that Back shows a page at once. @type {Map<string, Answer>} */
const answers = new Map();

/** @param {string} path @param {Answer} answer */
function keep(path, answer) {
  answers.delete(path);
  answers.set(path, answer);
  if (answers.size > KEPT) answers.delete([...answers.keys()][0]);
}

/** Whether another try may give another result. @param {Answer} answer */
const isPassing = ({ error, status = 500 }) => !!error && (status >= 500 || status === 429);

/** After an error that may pass, the answer still has the last data.
 * @param {string} path @param {AbortSignal} signal @returns {Promise<Answer>} */
async function ask(path, signal) {
  const [epoch, asked] = [plant.epoch, Date.now()];
  const outcome = await fetchJson(path, { signal }).then(
    (data) => ({ data }),
    (error) => ({
      error: errorText(error),
      status: error instanceof Problem ? error.status : undefined,
    }),
  );
  const answer = { ...outcome, epoch, asked, arrived: performance.now() };
  const { data, arrived = 0 } = answers.get(path) ?? {};
  return isPassing(answer) ? { ...answer, data, arrived } : answer;
}

/** @param {Answer | undefined} answer @param {number} [every] */
function isStale(answer, every = Infinity) {
  if (!answer || answer.error || plant.link !== 'live' || answer.epoch !== plant.epoch) return true;
  return Math.abs(Date.now() - answer.asked) > 3 * every + STALE_MARGIN_MS;
}

/** The last answer for a path, for code that is not the view that fetches it.
 * @param {string} path @param {number} [every] */
export function lastAnswer(path, every) {
  const answer = answers.get(path);
  return { ...answer, stale: isStale(answer, every) };
}

/** Fetches a path: again when the tab has caught up, when `version` changes, and `every` so many ms
 * after each answer, which suits any speed of link. A hidden tab fetches nothing.
 * @param {string | null} path Null fetches nothing.
 * @param {{every?: number, version?: unknown, retry?: boolean}} [options] Turn `retry` off for a
 * read from a device, because each try takes time on its bus.
 * @returns {Fetched<any>} */
export function useFetch(path, { every, version, retry = true } = {}) {
  const [latest, setLatest] = useState(/** @type {[string, Answer] | []} */ ([]));
  useEffect(() => {
    if (!path) return;
    let request = new AbortController();
    let wanted = true;
    let timer = 0;
    const load = async () => {
      if (document.hidden || plant.link !== 'live') return;
      request = new AbortController();
      timer = setTimeout(() => request.abort(), TIMEOUT_MS);
      const answer = await ask(path, request.signal);
      if (!wanted) return;
      clearTimeout(timer);
      keep(path, answer);
      setLatest([path, answer]);
      const pause = every ?? (retry && isPassing(answer) ? RETRY_MS : 0);
      if (pause) timer = setTimeout(load, pause);
    };
    load();
    return () => {
      wanted = false;
      request.abort();
      clearTimeout(timer);
    };
  }, [path, every, version, plant.epoch]);
  const answer = latest[0] === path ? latest[1] : answers.get(path ?? '');
  const { data, error, status } = answer ?? {};
  return { data, error, status, stale: isStale(answer, every) };
}
