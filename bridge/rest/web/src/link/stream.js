import { Problem } from './api.js';
import { parseJson } from './json.js';
import { authorization } from './token.js';

const OPENING_MS = 15_000;
// The bridge sends a heartbeat every 2 s, so this silence means a dead link or a frozen bridge.
const SILENCE_MS = 7000;

/** Reads the event stream until it ends. EventSource would do, but cannot send a token.
 * @param {URL} url @param {string} token
 * @param {(type: string, data?: any) => void} onMessage A comment has the type `heartbeat`. */
export async function readStream(url, token, onMessage) {
  const link = new AbortController();
  let watchdog = setTimeout(() => link.abort(), OPENING_MS);
  try {
    const headers = authorization(token);
    const answer = await fetch(url, { headers, signal: link.signal, cache: 'no-store' });
    if (!answer.ok || !answer.body) throw new Problem(answer.status, await answer.json());
    const reader = answer.body.pipeThrough(new TextDecoderStream()).getReader();
    let pending = '';
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => link.abort(), SILENCE_MS);
      const blocks = (pending + chunk.value).split('\n\n');
      pending = blocks.pop() ?? '';
      for (const block of blocks) {
        const [type, data] = [field(block, 'event'), field(block, 'data')];
        if (type && data) onMessage(type, parseJson(data));
        else if (block.startsWith(':')) onMessage('heartbeat');
      }
    }
  } finally {
    clearTimeout(watchdog);
    link.abort();
  }
}

/** @param {string} block @param {string} name */
const field = (block, name) =>
  block
    .split('\n')
    .find((line) => line.startsWith(`${name}:`))
    ?.slice(name.length + 1)
    .trim();
