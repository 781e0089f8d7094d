// Where each command of a device stands on its tab.
import { isReset } from '../../commands/question.js';

/** @typedef {'alarms' | 'operate' | 'read' | 'resets' | 'settings' | 'erase'} Section */

/** The tab of the parameters has these. */
const PARAMETERS = /^(read|write|backup|restore|save)_parameters?$/;

/** @param {Detail} detail */
export const commandsOfTab = (detail) =>
  Object.keys(detail.commands).filter((name) => !PARAMETERS.test(name));

/** @param {string} name @param {Command} command @returns {Section} */
export function sectionOf(name, command) {
  const { access, reads_only: readsOnly } = command;
  if (access === 'erase') return 'erase';
  if (access === 'read' || readsOnly || name === 'test_wiring') return 'read';
  if (/^(reset|mute)_alarms?$/.test(name)) return 'alarms';
  if (isReset(name, command) || name === 'reset_limits') return 'resets';
  return access === 'operate' ? 'operate' : 'settings';
}
