// Which commands ask first, and what they ask.
import { argumentFacts } from '../words/arguments.js';
import { titleOf } from '../words/names.js';
import { reasonText } from '../words/outcome.js';

/** @param {Detail} detail @param {string} name @param {Args} args */
export function onlyReads(detail, name, args) {
  const { access, procedure, reads_only: readsOnly } = detail.commands[name];
  return access === 'read' || !!readsOnly || (procedure && args.dry_run === true);
}

/** Nothing may hold up a stop. @param {string} name @param {Args} args */
export const isStop = (name, { mode, key }) =>
  name === 'stop_engine' || mode === 'off' || key === 'stop' || key === 'off';

/** Whether the command throws values away. A latch that is released loses none.
 * @param {string} name @param {Command} command */
export const isReset = (name, { clears }) => !!clears || /^reset_(?!alarms|limits)/.test(name);

/** The points that the command clears, or the setting that it overwrites.
 * @param {Command} command @param {Args} args */
function overwritten({ clears, access, shown_by: shown }, args) {
  if (clears || !shown || access === 'operate') return clears ?? [];
  return [shown.replace(/\{(\w+)\}/g, (_, argument) => String(args[argument]))];
}

/** @param {string} name @param {Command} command */
function lossWarning(name, command) {
  if (!isReset(name, command)) return undefined;
  if (!command.clears) return 'This cannot be undone, and Busbar cannot show the old values.';
  // The field for the id of the device says so already.
  return command.access === 'erase' ? undefined : 'This cannot be undone.';
}

/** @param {Detail} detail @param {string} name @param {Args} args
 * @returns {import('./confirmation.jsx').Question} */
export function questionOf(detail, name, args) {
  const command = detail.commands[name];
  const lost = overwritten(command, args).filter((point) => point in detail.points);
  return {
    action: titleOf(name),
    device: detail,
    about: reasonText(command.summary),
    facts: argumentFacts(args, command, detail.points),
    lost: Object.fromEntries(lost.map((point) => [point, detail.points[point]])),
    warning: lossWarning(name, command),
    typed: command.access === 'erase',
  };
}
