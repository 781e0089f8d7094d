import { useState } from 'preact/hooks';
import { Outcome } from '../../commands/outcome.jsx';
import { onlyReads } from '../../commands/question.js';
import { useCommand } from '../../commands/use_command.js';
import { titleOf } from '../../words/names.js';
import { reasonText } from '../../words/outcome.js';
import { Field } from './field.jsx';
import { engineVerdict, present } from './following.js';
import { readForm } from './form_values.js';

/** The fields of a command, and its button.
 * @param {{detail: Detail, fields: Record<string, Argument>, label: string, busy: boolean,
 *          look?: string, onRun: (args: Args) => unknown,
 *          children?: import('preact').ComponentChildren}} props `children` come first. */
export function Form({ detail, fields, label, busy, look, onRun, children }) {
  const [errors, setErrors] = useState(/** @type {Record<string, string>} */ ({}));
  /** @param {import('preact').JSX.TargetedSubmitEvent<HTMLFormElement>} event */
  async function submit(event) {
    event.preventDefault();
    const read = await readForm(event.currentTarget, fields);
    setErrors(read.errors);
    if (!Object.keys(read.errors).length) onRun(read.args);
  }
  const entries = Object.entries(fields);
  return (
    <form class={`command-form ${entries.length ? '' : 'plain'}`} noValidate onSubmit={submit}>
      {children}
      {entries.length > 0 && (
        <div class="command-fields">
          {entries.map(([name, argument]) => (
            <Field key={name} {...{ name, argument, detail }} error={errors[name]} />
          ))}
        </div>
      )}
      {/* A button that is truly disabled would lose the focus. */}
      <button class={look} aria-disabled={busy}>
        {label}
      </button>
    </form>
  );
}

/** Any command, as its descriptor tells it. @param {TabProps & {name: string}} props */
export function CommandForm({ detail, polled, name }) {
  const running = present({ detail, polled }, 'engine_running');
  const command = useCommand(detail, name);
  const { summary, access, arguments: fields } = detail.commands[name];
  return (
    <div class="command" role="group" aria-label={titleOf(name)}>
      <Form
        {...{ detail, fields }}
        label={onlyReads(detail, name, {}) ? 'Read' : 'Run…'}
        look={access === 'erase' ? 'risky' : undefined}
        busy={command.busy}
        onRun={command.run}
      >
        <div>
          <h3>{titleOf(name)}</h3>
          {summary !== titleOf(name) && <p class="muted">{reasonText(summary)}</p>}
        </div>
      </Form>
      <Outcome command={command} detail={detail} verdict={engineVerdict(command.job, running)} />
    </div>
  );
}
