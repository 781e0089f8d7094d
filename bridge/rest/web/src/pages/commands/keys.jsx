import { Outcome } from '../../commands/outcome.jsx';
import { isStop } from '../../commands/question.js';
import { useCommand } from '../../commands/use_command.js';
import { hasAccess } from '../../link/bridge.js';
import { titleOf } from '../../words/names.js';
import { present } from './following.js';
import { modeText, modeWarning } from './mode.jsx';

/** @param {TabProps} props */
export function Keys(props) {
  const { detail } = props;
  const command = useCommand(detail, 'press_key');
  const { choices = [], choice_access: needs } = detail.commands.press_key.arguments.key;
  const allowed = choices.filter((key) => hasAccess(needs?.[key] ?? 'operate', detail));
  const others = choices.filter((key) => !allowed.includes(key));
  /** @param {string} key */
  const press = (key) =>
    command.run(
      { key },
      {
        action: `Press ${titleOf(key)}`,
        facts: [['Present mode', modeText(present(props, 'mode'))]],
        warning: modeWarning(detail, key),
      },
    );
  return (
    <section class="panel" aria-label="Keys">
      <h2>Keys of the front panel</h2>
      <div class="key-buttons">
        {allowed.map((key) => (
          <button
            aria-disabled={command.busy && !isStop('press_key', { key })}
            onClick={() => press(key)}
          >
            {titleOf(key)}
          </button>
        ))}
      </div>
      <p class="muted">
        The device ignores a key that does not suit its mode.
        {others.length > 0 && ` These keys need more access: ${others.map(titleOf).join(', ')}.`}
      </p>
      <Outcome command={command} detail={detail} />
    </section>
  );
}
