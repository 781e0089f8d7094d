// Changes one parameter: reads it, asks with the old and the new value, and writes.
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Outcome } from '../commands/outcome.jsx';
import { useCommand } from '../commands/use_command.js';
import { isFinished } from '../commands/use_job.js';
import { ErrorNotice } from '../parts/page.jsx';
import { MASK, parameterTitle, settingText } from '../words/parameters.js';
import { needsSaving } from './unsaved.jsx';
import { useValueField } from './value_field.jsx';

/** @typedef {import('./row.jsx').Row} Row */

const BREAKS_LINK =
  'This is a communication setting. After this change, Busbar may no longer reach the device.';
const MAY_BE_ANYTHING =
  'Busbar cannot check the meaning or the range of this parameter. If it is a communication ' +
  'setting, Busbar may no longer reach the device.';

/** @param {Detail} detail @param {Row} row @param {Value} old @param {string | number} value
 * @returns {Partial<import('../commands/confirmation.jsx').Question>} */
function question(detail, { code, parameter }, old, value) {
  const warning = detail.parameters?.[code]
    ? parameter.communication && BREAKS_LINK
    : MAY_BE_ANYTHING;
  return {
    action: 'Change parameter',
    about: needsSaving(detail)
      ? 'Busbar writes the value. You save it in a second step.'
      : 'The device stores the value permanently at once.',
    facts: [
      ['Parameter', parameterTitle(code, parameter.name)],
      ['Old value', settingText(old, parameter)],
      ['New value', settingText(parameter.secret ? MASK : value, parameter)],
    ],
    warning: warning || undefined,
  };
}

/** @param {{detail: Detail, row: Row, present: Value | undefined,
 *          write: ReturnType<typeof useCommand>}} props */
export function Editor({ detail, row, present, write }) {
  const { code, type, parameter } = row;
  const [fields, entered] = useValueField(parameter, present);
  const read = useCommand(detail, 'read_parameter', `${code}/before`);
  const [attempt, setAttempt] = useState(
    /** @type {{error?: string, value?: string | number, read?: string}} */ ({}),
  );
  const form = useRef(/** @type {HTMLFormElement | null} */ (null));
  useLayoutEffect(() => {
    /** @type {HTMLElement | null | undefined} */ (
      form.current?.querySelector('select, input')
    )?.focus();
  }, []);
  // On a phone, the outcome of the write would be below the screen.
  useLayoutEffect(() => {
    form.current?.closest('li')?.scrollIntoView({ block: 'nearest' });
  }, [write.job?.status, write.error]);

  const before = read.job?.id === attempt.read && isFinished(read.job) ? read.job : undefined;
  useEffect(() => {
    const { value } = attempt;
    if (before?.status !== 'done' || value == null) return;
    setAttempt({});
    write.run({ code, type, value }, question(detail, row, before.result.value, value));
  }, [before?.id]);

  const busy = read.busy || write.busy;
  /** @param {Event} event */
  async function submit(event) {
    event.preventDefault();
    if (busy) return;
    write.dismiss();
    if ('error' in entered) return setAttempt(entered);
    const job = await read.run({ code, type });
    if (job) setAttempt({ value: entered.value, read: job.id });
  }
  return (
    <form class="parameter-editor" ref={form} onSubmit={submit}>
      {fields}
      {type && <p class="muted">Type the value as the device stores it, without any scale.</p>}
      {parameter.communication && <p class="notice warn">{BREAKS_LINK}</p>}
      <ErrorNotice error={attempt.error} />
      <div class="toolbar">
        <button class="primary" aria-disabled={busy}>
          Write…
        </button>
        {read.busy && (
          <span class="muted" role="status">
            Reading the old value…
          </span>
        )}
      </div>
      {(read.error || (before && before.status !== 'done')) && (
        <>
          <p class="muted">Nothing was written, because Busbar could not read the old value.</p>
          <Outcome command={read} detail={detail} />
        </>
      )}
    </form>
  );
}
