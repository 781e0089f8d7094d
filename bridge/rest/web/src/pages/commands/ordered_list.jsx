import { useRef, useState } from 'preact/hooks';
import { valueText } from '../../words/arguments.js';

/** A list whose order matters, built item by item.
 * @param {{control: {id: string, name: string}, choices: string[], points: Points}} props */
export function OrderedList({ control, choices, points }) {
  const [items, setItems] = useState(/** @type {string[]} */ ([]));
  const picker = useRef(/** @type {HTMLSelectElement | null} */ (null));
  /** @param {string} item */
  const textOf = (item) => valueText(control.name, item, {}, points);
  /** @param {string[]} changed */
  const change = (changed) => {
    setItems(changed);
    picker.current?.focus();
  };
  const add = () => picker.current?.value && change([...items, picker.current.value]);
  /** @param {number} index */
  const raised = (index) => [
    ...items.slice(0, index - 1),
    items[index],
    items[index - 1],
    ...items.slice(index + 1),
  ];
  return (
    <div class="ordered-list">
      <div class="toolbar">
        {/* It belongs to no form, so that a choice counts only once it is in the list. */}
        <select {...control} form="" ref={picker}>
          <option value="">Choose number {items.length + 1}…</option>
          {choices
            .filter((choice) => !items.includes(choice))
            .map((choice) => (
              <option key={choice} value={choice}>
                {textOf(choice)}
              </option>
            ))}
        </select>
        <button type="button" onClick={add}>
          Add
        </button>
      </div>
      <ol>
        {items.map((item, index) => (
          <li key={item}>
            <input type="hidden" name={control.name} value={item} />
            <span>
              <b>{index + 1}.</b> {textOf(item)}
            </span>
            {index > 0 && (
              <button
                type="button"
                aria-label={`Move ${textOf(item)} up`}
                onClick={() => change(raised(index))}
              >
                ↑
              </button>
            )}
            <button
              type="button"
              aria-label={`Remove ${textOf(item)}`}
              onClick={() => change(items.filter((other) => other !== item))}
            >
              ✕
            </button>
          </li>
        ))}
      </ol>
    </div>
  );
}
