import { capitalised } from './names.js';

/** The bridge writes its messages to stand after a colon. @param {string} message */
export const asSentence = (message) =>
  // A first word with an underscore or a digit is an id, whose case matters.
  (/^\S*[_\d.]/.test(message) ? message : capitalised(message)).replace(/[^.?]$/, '$&.');

/** @param {unknown} error What a request has thrown. */
export function errorText(error) {
  // Each browser has its own words for a failed fetch, and none of them helps an operator.
  if (error instanceof TypeError || error instanceof DOMException) {
    return 'The bridge does not answer. Check the network.';
  }
  return asSentence(error instanceof Error ? error.message : String(error));
}
