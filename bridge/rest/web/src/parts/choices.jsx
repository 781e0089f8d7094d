// Controls whose choice is kept in the address.
import { choice, choose } from '../place.js';

/** A list with more items gets a search. */
export const SEARCH_ABOVE = 8;

/** The chosen one of some keys, or the first. @param {string} name @param {string[]} keys */
export const chosen = (name, keys) => (keys.includes(choice(name)) ? choice(name) : keys[0]);

/** The first option is the default. `reset` has other choices that change too.
 * @typedef {{name: string, label: string, options: string[][], reset?: Record<string, string>}} Choices
 * An option is its key and its text. */

/** A row of buttons. @param {Choices} props */
export function Segments({ name, label, options, reset }) {
  const current = chosen(
    name,
    options.map(([key]) => key),
  );
  return (
    <div class="segments" role="group" aria-label={label}>
      {options.map(([key, text]) => (
        <button aria-pressed={key === current} onClick={() => choose({ ...reset, [name]: key })}>
          {text}
        </button>
      ))}
    </div>
  );
}

/** For more options than a row of buttons holds. @param {Choices} props */
export const Dropdown = ({ name, label, options, reset }) => (
  <select
    id={name}
    aria-label={label}
    value={chosen(
      name,
      options.map(([key]) => key),
    )}
    onChange={({ currentTarget }) => choose({ ...reset, [name]: currentTarget.value })}
  >
    {options.map(([key, text]) => (
      <option key={key} value={key}>
        {text}
      </option>
    ))}
  </select>
);

/** @param {{label: string}} props */
export const Search = ({ label }) => (
  <input
    id="find"
    class="search"
    type="search"
    placeholder={label}
    aria-label={label}
    value={choice('find')}
    onInput={({ currentTarget }) => choose({ find: currentTarget.value, page: '' })}
  />
);

/** Whether the texts have each word that the user searches for. @param {unknown[]} texts */
export function isFound(...texts) {
  const all = texts.join(' ').toLowerCase();
  return choice('find')
    .toLowerCase()
    .split(/\s+/)
    .every((word) => all.includes(word));
}

/** The chosen page of a long list, and the buttons that turn the pages.
 * @template Item @param {Item[]} items @param {number} size
 * @returns {[Item[], import('preact').VNode | null]} */
export function paged(items, size) {
  const last = Math.max(1, Math.ceil(items.length / size));
  const page = Math.min(Math.max(parseInt(choice('page')) || 1, 1), last);
  const [from, to] = [(page - 1) * size, Math.min(page * size, items.length)];
  /** @param {number} next */
  const turn = (next) => () => {
    choose({ page: next });
    scrollTo(0, 0);
  };
  const pager = (
    <nav class="pager" aria-label="Pages">
      <button disabled={page === 1} onClick={turn(page - 1)}>
        Previous
      </button>
      <span class="muted">
        {from + 1} to {to} of {items.length.toLocaleString()}
      </span>
      <button disabled={page === last} onClick={turn(page + 1)}>
        Next
      </button>
    </nav>
  );
  return [items.slice(from, to), last > 1 ? pager : null];
}

/** The start of a long list, and the button that shows all of it.
 * @template Item @param {Item[]} items @param {number} size @param {string} name Of the choice.
 * @returns {[Item[], import('preact').VNode | null]} */
export function shortened(items, size, name) {
  if (items.length <= size) return [items, null];
  const whole = choice(name) === 'all';
  const button = (
    <button aria-expanded={whole} onClick={() => choose({ [name]: whole ? '' : 'all' })}>
      {whole ? `Show only ${size}` : `Show all ${items.length.toLocaleString()}`}
    </button>
  );
  return [whole ? items : items.slice(0, size), button];
}
