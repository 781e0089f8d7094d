// Says that written values are not saved, and saves them.
import { useRef } from 'preact/hooks';
import { Outcome } from '../commands/outcome.jsx';
import { useCommand } from '../commands/use_command.js';
import { mayRun } from '../link/bridge.js';
import { parameterTitle } from '../words/parameters.js';
import { UNNAMED } from './knowledge.js';

const NAMED = 3;

/** A device without the command stores each value as it is written. @param {Detail} detail */
export const needsSaving = (detail) => 'save_parameters' in detail.commands;

/** @param {Detail} detail @param {string[]} codes */
function namesOf(detail, codes) {
  const names = codes.map((code) =>
    code === UNNAMED
      ? 'values from a restore'
      : parameterTitle(code, detail.parameters?.[code]?.name),
  );
  const more = names.length - NAMED;
  return names.slice(0, NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** @param {{detail: Detail, knowledge?: import('./knowledge.js').Knowledge}} props */
export function Unsaved({ detail, knowledge }) {
  const save = useCommand(detail, 'save_parameters', 'parameters');
  const reboot = useCommand(detail, 'save_and_reboot', 'parameters');
  const bar = useRef(/** @type {HTMLElement | null} */ (null));
  const last = useRef(/** @type {'save' | 'reboot' | null} */ (null));
  const codes = needsSaving(detail) ? [...(knowledge?.unsaved ?? [])] : [];
  const names = namesOf(detail, codes);
  const command = last.current === 'reboot' || reboot.busy ? reboot : save;
  const saved = command.job?.status === 'done';
  if (!codes.length && !last.current && !command.busy) return null;

  /** @param {'save' | 'reboot'} how @param {string} action @param {string} about */
  const button = (how, action, about) => (
    <button
      class={how === 'save' ? 'primary' : 'risky'}
      aria-disabled={save.busy || reboot.busy}
      onClick={async () => {
        if (save.busy || reboot.busy) return;
        last.current = how;
        const facts = /** @type {[string, string][]} */ ([['Not saved yet', names]]);
        // The button goes when all is saved, and would take the focus with it.
        if (await { save, reboot }[how].run({}, { action, about, facts })) {
          bar.current?.focus({ preventScroll: true });
        }
      }}
    >
      {action}…
    </button>
  );
  return (
    <section
      class={`panel unsaved ${codes.length ? 'warn' : ''}`}
      aria-label="Saving"
      tabIndex={-1}
      ref={bar}
    >
      {codes.length > 0 && (
        <div class="toolbar">
          <p role="status">
            <b>Not saved yet:</b> {names}. The device loses what is not saved when it restarts.
          </p>
          {mayRun(detail, 'save_parameters') &&
            button(
              'save',
              'Save',
              'The device stores its parameters permanently. It does not reboot.',
            )}
          {mayRun(detail, 'save_and_reboot') &&
            button(
              'reboot',
              'Save and reboot',
              'The device stores its parameters permanently, and reboots. It does not control or protect the plant while it reboots.',
            )}
        </div>
      )}
      {!(saved && codes.length) && <Outcome command={command} detail={detail} />}
    </section>
  );
}
