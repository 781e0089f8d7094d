import { useState } from 'preact/hooks';
import { labelOf, valueText } from '../words/arguments.js';
import { fixed } from '../words/numbers.js';

const FIRST_ROWS = 10;
const MORE_ROWS = 100;

/** @typedef {Record<string, any>} Row */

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
  const [count, setCount] = useState(FIRST_ROWS);
  const shown = rows.slice(0, count);
  const names = shown.flatMap(({ values, ...rest }) => Object.keys({ ...rest, ...values }));
  const columns = [...new Set(names)].map((name) => {
    // A download that stopped early states no units.
    const unit = units[name] ?? points?.[name]?.unit;
    const kind = name === 'text' ? 'words' : unit == null ? '' : 'figure';
    return { name, unit, kind, write: cellWriter(shown, name) };
  });
  return (
    <>
      <div class="scroll result-rows" role="group" aria-label={title} tabIndex={0}>
        <table>
          <thead>
            <tr>
              {columns.map(({ name, unit, kind }) => (
                <th scope="col" class={kind}>
                  {labelOf(name, points)} {unit && `(${unit})`}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((row) => (
              <tr>
                {columns.map(({ write, kind }) => (
                  <td class={kind}>{write(row)}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {total > FIRST_ROWS && (
        <div class="toolbar">
          <button aria-disabled={count >= rows.length} onClick={() => setCount(count + MORE_ROWS)}>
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
