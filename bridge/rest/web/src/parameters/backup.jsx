// All parameters at once: reading them, which gives a backup, and restoring them from a file.
import { useRef, useState } from 'preact/hooks';
import { Outcome } from '../commands/outcome.jsx';
import { useCommand } from '../commands/use_command.js';
import { mayRun } from '../link/bridge.js';
import { ErrorNotice } from '../parts/page.jsx';
import { Restore, useRestore } from './restore.jsx';

/** The most that the bridge takes in a request. */
const MOST_BYTES = 1e6;

/** Nothing if the file is no backup. @param {File} file @returns {Promise<object | undefined>} */
async function backupIn(file) {
  if (file.size > MOST_BYTES) return;
  try {
    const content = JSON.parse(await file.text());
    const backup = content.result ?? content;
    return backup.parameters && backup;
  } catch {
    return;
  }
}

/** @param {{detail: Detail, listed?: {code: string, type?: string}[]}} props
 * `listed` is what to read from a device without a table. */
export function Backup({ detail, listed }) {
  const readAll = useCommand(detail, 'backup_parameters', 'parameters');
  const steps = useRestore(detail, 'file');
  const picker = useRef(/** @type {HTMLInputElement | null} */ (null));
  const [error, setError] = useState('');
  if (!mayRun(detail, 'backup_parameters')) return null;

  /** @param {{currentTarget: HTMLInputElement}} event */
  async function pick({ currentTarget: input }) {
    const file = input.files?.[0];
    if (!file) return;
    const backup = await backupIn(file);
    // The same file can then be picked again.
    input.value = '';
    setError(backup ? '' : `“${file.name}” is not a backup of parameters.`);
    if (backup) steps.compare({ title: `“${file.name}”`, args: { backup } });
    else steps.dryRun.dismiss();
  }
  return (
    <section class="panel" aria-label="Backup and restore">
      <div class="toolbar">
        <button
          class="primary"
          disabled={listed?.length === 0}
          aria-disabled={readAll.busy}
          onClick={() => readAll.run({ parameters: listed })}
        >
          Read all
        </button>
        <button aria-disabled={steps.busy} onClick={() => steps.busy || picker.current?.click()}>
          Restore from a file…
        </button>
        <input type="file" accept=".json,application/json" hidden ref={picker} onChange={pick} />
      </div>
      <p class="muted">
        “Read all” reads {listed ? 'the parameters in the list' : 'each parameter'}, and gives you a
        backup. A restore first shows what would change.
      </p>
      <Outcome command={readAll} detail={detail} />
      <ErrorNotice error={error} />
      <Restore detail={detail} steps={steps} />
    </section>
  );
}
