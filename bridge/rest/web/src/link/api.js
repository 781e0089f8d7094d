import { parseJson } from './json.js';
import { authorization } from './token.js';

/** The bridge answered with an error. */
export class Problem extends Error {
  /** @param {number} status @param {{detail?: string, code?: string, job?: Job}} body */
  constructor(status, body) {
    super(body.detail ?? `the bridge answered with status ${status}`);
    this.status = status;
    this.code = body.code;
    this.job = body.job;
  }
}

/** A path with a query, without the parameters that are empty.
 * @param {string} path @param {Record<string, string | number | boolean | null | undefined>} query */
export function withQuery(path, query) {
  const given = Object.entries(query).filter(([, value]) => value != null && value !== '');
  const text = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return text ? `${path}?${text}` : path;
}

/** Throws a Problem unless the answer is a success.
 * @param {string} path Under /api/v1.
 * @param {RequestInit} [options] */
export async function request(path, options = {}) {
  const headers = { ...authorization(), ...options.headers };
  const answer = await fetch(`api/v1/${path}`, { ...options, headers, cache: 'no-store' });
  if (!answer.ok) {
    throw new Problem(answer.status, await answer.json().catch(() => ({})));
  }
  return answer;
}

/** @param {string} path @param {RequestInit} [options] */
export const fetchJson = async (path, options) =>
  parseJson(await (await request(path, options)).text());

/** The bridge answers at once, so a long job holds none of the browser's six connections.
 * @param {string} path @param {object} body @param {Record<string, string>} [headers] */
export const post = (path, body, headers) =>
  fetchJson(path, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', Prefer: 'respond-async', ...headers },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(20_000),
  });

/** @param {Blob} content @param {string} name */
export function saveFile(content, name) {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
