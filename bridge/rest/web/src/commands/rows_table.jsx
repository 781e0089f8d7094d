import { useState } from 'preact/hooks';
import { labelOf, valueText } from '../words/arguments.js';
import { fixed } from '../words/numbers.js';

const FIRST_ROWS = 10;
/** A phone shows a wider row as a list, because the edge of the screen would cut a number. */
const NARROW_COLUMNS = 3;
const FIRST_LISTS = 2;

/** @typedef {Record<string, any>} Row */

/** @param {Row[]} rows */
const namesIn = (rows) => [
  ...new Set(rows.flatMap(({ values, ...rest }) => Object.keys({ ...rest, ...values }))),
];

/** @param {unknown} value */
const decimalsOf = (value) => String(value).split('.')[1]?.length ?? 0;

/** A column of measures has the same decimals in each row. @param {Row[]} rows @param {string} name
 * @returns {(row: Row) => string} */
function cellWriter(rows, name) {
  const isMeasure = rows.some((row) => row.values && name in row.values);
  if (!isMeasure) return (row) => valueText(name, row[name]);
  const decimals = Math.max(...rows.map(({ values }) => decimalsOf(values?.[name])));
  return ({ values }) =>
    typeof values?.[name] === 'number'
      ? fixed(values[name], Math.min(decimals, 20))
      : valueText(name, values?.[name]);
}

/** @param {{title: string, rows: Row[], total?: number, units?: Record<string, string>,
 *          points?: Points}} props `total` also counts the rows that only the file has. */
export function RowsTable({ title, rows, total = rows.length, units = {}, points }) {
  const [more, setMore] = useState(0);
  const listed = namesIn(rows.slice(0, 1)).length > NARROW_COLUMNS && innerWidth < 720;
  const first = listed ? FIRST_LISTS : FIRST_ROWS;
  const count = first + more;
  const shown = rows.slice(0, count);
  const columns = namesIn(shown).map((name) => {
    // A download that stopped early states no units.
    const unit = units[name] ?? points?.[name]?.unit;
    const kind = name === 'text' ? 'words' : unit == null ? '' : 'figure';
    const label = labelOf(name, points) + (unit ? ` (${unit})` : '');
    return { label, kind, write: cellWriter(shown, name) };
  });
  return (
    <>
      <div
        class={`scroll result-rows ${listed ? 'listed' : ''}`}
        role="group"
        aria-label={title}
        tabIndex={0}
      >
        <table>
          <thead>
            <tr>
              {columns.map(({ label, kind }) => (
                <th scope="col" class={kind}>
                  {label}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((row) => (
              <tr>
                {columns.map(({ label, write, kind }) => (
                  <td class={kind} data-label={label}>
                    {write(row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {total > first && (
        <div class="toolbar">
          <button aria-disabled={count >= rows.length} onClick={() => setMore(more + 5 * first)}>
            Show more
          </button>
          <span class="muted">
            {shown.length.toLocaleString()} of {total.toLocaleString()}
            {count >= rows.length && total > rows.length && '. The file has them all.'}
          </span>
        </div>
      )}
    </>
  );
}
