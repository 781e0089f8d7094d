import { Outcome } from '../../commands/outcome.jsx';
import { isStop } from '../../commands/question.js';
import { useCommand } from '../../commands/use_command.js';
import { hasAccess } from '../../link/bridge.js';
import { asSentence } from '../../words/errors.js';
import { titleOf } from '../../words/names.js';
import { modeVerdict, present } from './following.js';

/** What the plant loses in a mode. @param {Detail} detail @param {Value | undefined} mode */
export function modeWarning({ kind }, mode) {
  if (kind === 'genset' && (mode === 'off' || mode === 'manual')) {
    return `In ${titleOf(mode)}, the genset does not start by itself when the mains fails.`;
  }
  const unregulated = kind === 'capacitor_bank' && mode === 'manual';
  return unregulated ? 'In Manual, the bank does not correct the power factor.' : undefined;
}

/** @param {Value | undefined} mode */
export const modeText = (mode) => (typeof mode === 'string' ? titleOf(mode) : 'Not known');

/** @param {TabProps} props */
export function Mode(props) {
  const { detail } = props;
  const command = useCommand(detail, 'set_mode');
  const { summary, arguments: described } = detail.commands.set_mode;
  const { choices = [], choice_access: needs } = described.mode;
  const now = present(props, 'mode');
  const warning = modeWarning(detail, now);
  /** @param {string} mode */
  const select = (mode) =>
    command.run(
      { mode },
      {
        action: `Select ${titleOf(mode)}`,
        facts: [
          ['Present mode', modeText(now)],
          ['New mode', titleOf(mode)],
        ],
        warning: modeWarning(detail, mode),
      },
    );
  return (
    <section class="panel" aria-label="Mode">
      <header>
        <h2>Mode</h2>
        <span class={`pill ${warning ? 'warn' : now ? 'active' : 'idle'}`}>{modeText(now)}</span>
      </header>
      <div class="big-buttons">
        {choices
          .filter((mode) => hasAccess(needs?.[mode] ?? 'operate', detail))
          .map((mode) => (
            <button
              aria-pressed={mode === now}
              aria-disabled={command.busy && !isStop('set_mode', { mode })}
              onClick={() => select(mode)}
            >
              {titleOf(mode)}
            </button>
          ))}
      </div>
      <p class="muted">{asSentence(summary)}</p>
      {warning && <p class="notice warn">{warning}</p>}
      <Outcome command={command} detail={detail} verdict={modeVerdict(command.job, now)} />
    </section>
  );
}
