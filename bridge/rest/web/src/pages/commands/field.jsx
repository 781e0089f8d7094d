// A form field for one argument of a command. The browser keeps what is typed, so that no redraw
// can disturb it.
import { hasAccess } from '../../link/bridge.js';
import { useId } from '../../parts/use_id.js';
import { labelOf, valueText } from '../../words/arguments.js';
import { asSentence } from '../../words/errors.js';
import { rangeText } from './form_values.js';
import { OrderedList } from './ordered_list.jsx';

/** @typedef {{name: string, argument: Argument, detail: Detail}} Props */
/** @typedef {Props & {control: {id: string, name: string}}} InputProps */

/** @param {InputProps} props */
function Choice({ name, argument, detail, control }) {
  const { required, choices = [true, false], choice_access: needs, default: preset } = argument;
  return (
    <select {...control}>
      <option value="">
        {preset != null ? valueText(name, preset, argument) : required ? 'Choose…' : 'Not set'}
      </option>
      {choices
        .filter((value) => value !== preset)
        .map((value) => (
          <option value={`${value}`} disabled={!hasAccess(needs?.[`${value}`] ?? 'read', detail)}>
            {valueText(name, value, argument)}
          </option>
        ))}
    </select>
  );
}

/** @param {InputProps} props */
const Duration = ({ name, argument, control }) => (
  <div class="duration-field">
    <input {...control} type="number" inputMode="numeric" defaultValue={argument.suggested} />
    <select name={`${name}/unit`} aria-label={`Unit of ${labelOf(name).toLowerCase()}`}>
      <option value="min">minutes</option>
      <option value="s">seconds</option>
      <option value="h">hours</option>
    </select>
  </div>
);

/** @param {InputProps} props */
function Input(props) {
  const { name, argument, detail, control } = props;
  const { type, min, max, step, choices, default: preset } = argument;
  if (type === 'choice' || type === 'boolean') return <Choice {...props} />;
  if (type === 'duration') return <Duration {...props} />;
  if (type === 'list' && choices) {
    return <OrderedList control={control} choices={choices} points={detail.points} />;
  }
  if (type === 'object') return <input {...control} type="file" accept=".json" />;
  // The ends of a period need no seconds, and a clock does.
  if (type === 'time') {
    return <input {...control} type="datetime-local" step={name === 'time' ? 1 : 60} />;
  }
  const placeholder = preset == null ? undefined : valueText(name, preset);
  if (type !== 'integer' && type !== 'number') {
    return <input {...control} placeholder={placeholder} autocapitalize="off" autocomplete="off" />;
  }
  const range = { min, max, step: step ?? (type === 'integer' ? 1 : 'any') };
  return <input {...control} {...range} type="number" placeholder={placeholder} />;
}

/** @param {string} name @param {Argument} argument */
function helpOf(name, argument) {
  const { summary = '', type, choices } = argument;
  const saysMore = summary.toLowerCase() !== name.replaceAll('_', ' ');
  return [
    saysMore && summary,
    rangeText(argument),
    type === 'time' && 'As the device’s own clock shows it',
    type === 'list' && !choices && 'Put commas between the items',
  ]
    .flatMap((sentence) => (sentence ? asSentence(sentence) : []))
    .join(' ');
}

/** @param {Props & {error?: string}} props */
export function Field({ error, ...props }) {
  const { name, argument } = props;
  const id = useId();
  const control = { id, name, 'aria-describedby': `${id}-help`, 'aria-invalid': !!error };
  return (
    <div class={`command-field ${argument.type}-type`}>
      <label for={id}>
        <span>
          {argument.label ?? labelOf(name)}{' '}
          {!argument.required && argument.default == null && <small>optional</small>}
        </span>
      </label>
      <Input {...props} control={control} />
      <div id={`${id}-help`}>
        {error && (
          <p class="notice bad" role="alert">
            {error}
          </p>
        )}
        <p class="muted">{helpOf(name, argument)}</p>
      </div>
    </div>
  );
}
