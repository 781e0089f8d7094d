import { useState } from 'preact/hooks';
import { useId } from '../parts/use_id.js';
import { MASK, settingText } from '../words/parameters.js';
import { parseNumber, rangeText } from './entry.js';

/** In a list of choices, the way to the field. No choice has a space at its start. */
const TYPED = ' typed';

/** The fields for a new value, and the value that they hold.
 * @param {Parameter} parameter @param {Value | undefined} present
 * @returns {[import('preact').VNode, {value: string | number} | {error: string}]} */
export function useValueField(parameter, present) {
  const { choices = [], min, secret } = parameter;
  const numeric = min != null;
  const known = present == null || present === MASK ? '' : String(present);
  const unlisted = !!known && !choices.includes(known);
  // Another setting can give a parameter other choices than those that the device describes.
  const typable = numeric || unlisted;
  const [picked, setPicked] = useState(unlisted || (numeric && !known) ? TYPED : known);
  const [text, setText] = useState(unlisted ? known : '');
  const [repeated, setRepeated] = useState('');
  const hint = useId();
  const typing = !choices.length || picked === TYPED;

  function entered() {
    if (!typing) return picked ? { value: picked } : { error: 'Choose a value.' };
    if (secret && text !== repeated) return { error: 'The two entries are not the same.' };
    return numeric ? parseNumber(text, parameter) : { value: text.trim() };
  }

  /** @param {string} label @param {string} value @param {(text: string) => void} set */
  const field = (label, value, set) => (
    <label>
      {label}
      <input
        type={secret ? 'password' : 'text'}
        // The keypad for decimals has no minus sign on some phones.
        inputMode={numeric && min >= 0 ? 'decimal' : undefined}
        autocapitalize="off"
        autocomplete={secret ? 'new-password' : 'off'}
        spellcheck={false}
        aria-describedby={numeric ? hint : undefined}
        value={value}
        onInput={({ currentTarget }) => set(currentTarget.value)}
      />
    </label>
  );
  const name = choices.length ? (numeric ? 'Number' : 'Other value') : 'New value';
  const fields = (
    <div class="parameter-fields">
      {choices.length > 0 && (
        <label>
          New value
          <select value={picked} onChange={({ currentTarget }) => setPicked(currentTarget.value)}>
            {!picked && <option value="">Choose…</option>}
            {choices.map((each) => (
              <option value={each}>{settingText(each, parameter)}</option>
            ))}
            {typable && <option value={TYPED}>{numeric ? 'A number' : 'Another value'}</option>}
          </select>
        </label>
      )}
      {typing && field(parameter.unit ? `${name} (${parameter.unit})` : name, text, setText)}
      {typing && secret && field('The same again', repeated, setRepeated)}
      {numeric && (
        <p class="muted" id={hint}>
          {rangeText(parameter)}
        </p>
      )}
    </div>
  );
  return [fields, entered()];
}
