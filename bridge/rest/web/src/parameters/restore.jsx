// A restore has two steps: a dry run that shows the differences, and the confirmed restore.
import { useRef } from 'preact/hooks';
import { Outcome } from '../commands/outcome.jsx';
import { useCommand } from '../commands/use_command.js';
import { bridgeNow } from '../link/bridge.js';
import { redraw } from '../link/plant.js';
import { plural } from '../words/names.js';
import { changeText } from '../words/parameters.js';
import { needsSaving } from './unsaved.jsx';

/** Someone may change the device meanwhile, so an old comparison does not allow a restore. */
const VALID_MS = 10 * 60_000;
const CHANGES_IN_QUESTION = 4;

/** @typedef {{title: string, args: Args}} Source `args` has `backup` or `snapshot`. */

/** What each dry run has compared, by the id of its job. @type {Map<string, Source>} */
const sources = new Map();

/** @param {Detail} detail @param {string} instance */
export function useRestore(detail, instance) {
  const dryRun = useCommand(detail, 'restore_parameters', `${instance}/dry`);
  const restore = useCommand(detail, 'restore_parameters', instance);
  const busy = dryRun.busy || restore.busy;
  /** @param {Source} source */
  async function compare(source) {
    if (busy) return;
    restore.dismiss();
    const job = await dryRun.run({ ...source.args, dry_run: true });
    if (!job) return;
    sources.delete(dryRun.job?.id ?? '');
    sources.set(job.id, source);
    redraw();
  }
  return { dryRun, restore, busy, compare };
}

/** @param {Detail} detail @param {Source} source @param {Change[]} changes
 * @returns {Partial<import('../commands/confirmation.jsx').Question>} */
function question(detail, { title, args }, changes) {
  const { parameters } = detail;
  const more = changes.length - CHANGES_IN_QUESTION;
  /** @type {[string, string][]} */
  const facts = changes
    .slice(0, CHANGES_IN_QUESTION)
    .map((change) => [change.name ?? change.code, changeText(change, parameters?.[change.code])]);
  if (more > 0) facts.push(['And', `${more} more`]);
  const risky = changes.some(
    ({ code }) => parameters?.[code]?.communication ?? !parameters?.[code],
  );
  return {
    action: `Restore ${plural(changes.length, 'parameter')}`,
    about: `Busbar writes each value of ${title} that differs from the device. ${
      needsSaving(detail) ? 'You save them in a second step.' : 'The device stores them at once.'
    }`,
    facts,
    warning:
      args.communication && risky
        ? 'This includes communication settings. Afterwards, Busbar may no longer reach the device.'
        : undefined,
  };
}

/** @param {{detail: Detail, steps: ReturnType<typeof useRestore>}} props */
export function Restore({ detail, steps: { dryRun, restore, busy, compare } }) {
  const box = useRef(/** @type {HTMLDivElement | null} */ (null));
  const source = sources.get(dryRun.job?.id ?? '');
  const restoring = restore.job || restore.busy || restore.error;
  // A reload loses the file, and its differences are then of no use.
  const comparing = source || dryRun.busy || dryRun.error;
  if (!restoring && !comparing) return null;

  const compared = !restoring && dryRun.job?.status === 'done' ? dryRun.job : undefined;
  /** @type {Restored} */
  const { changes, skipped } = compared?.result ?? { changes: [], skipped: {} };
  const valid = !!compared && bridgeNow() - Date.parse(compared.created) < VALID_MS;
  /** Each button goes when its step starts, and would take the focus with it.
   * @param {() => unknown} step */
  const pressed = (step) => () => {
    box.current?.focus({ preventScroll: true });
    step();
  };
  return (
    <div class="restore" tabIndex={-1} ref={box}>
      {source && (
        <b>
          {restoring ? 'Restore of' : 'Comparison with'} {source.title}
        </b>
      )}
      <Outcome command={restoring ? restore : dryRun} detail={detail} />
      {compared && source && !busy && (
        <div class="toolbar">
          {valid && changes.length > 0 && (
            <button
              class="primary"
              onClick={pressed(() => restore.run(source.args, question(detail, source, changes)))}
            >
              Restore {plural(changes.length, 'parameter')}…
            </button>
          )}
          {!valid && <button onClick={pressed(() => compare(source))}>Compare again</button>}
          {Object.values(skipped).includes('communication') && (
            <button
              onClick={pressed(() =>
                compare({ ...source, args: { ...source.args, communication: true } }),
              )}
            >
              Include communication settings
            </button>
          )}
        </div>
      )}
    </div>
  );
}
