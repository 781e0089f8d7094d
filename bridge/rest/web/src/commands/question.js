// Which commands ask first, and what they ask.
import { titleOf } from '../words/names.js';
import { displayValue } from '../words/numbers.js';

/** @param {Detail} detail @param {string} name @param {Args} args */
export function onlyReads(detail, name, args) {
  if (name === 'restore_parameters') return args.dry_run === true;
  const { access, dangerous } = detail.commands[name];
  return !dangerous && (access === 'read' || /^(read_parameter|backup_parameters)$/.test(name));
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
