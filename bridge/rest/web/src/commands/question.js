// Which commands ask first, and what they ask.
import { titleOf } from '../words/names.js';
import { displayValue } from '../words/numbers.js';

/** @param {Detail} detail @param {string} name @param {Args} args */
export function onlyReads(detail, name, args) {
  const { access, dangerous, procedure, reads_only: readsOnly } = detail.commands[name];
  return (procedure && args.dry_run === true) || (!dangerous && (access === 'read' || !!readsOnly));
}

/** @param {Detail} detail @param {string} name @param {Args} args
 * @returns {import('./confirmation.jsx').Question} */
export function questionOf(detail, name, args) {
  const { summary, access, arguments: described } = detail.commands[name];
  return {
    action: titleOf(name),
    device: detail,
    about: summary,
    facts: Object.entries(args).map(([key, value]) => [
      titleOf(key),
      displayValue(value, described[key]?.unit),
    ]),
    typed: access === 'erase',
  };
}
