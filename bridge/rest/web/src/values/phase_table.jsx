import { Unknown } from '../parts/reading.jsx';
import { asSentence } from '../words/errors.js';
import { displayAlike } from '../words/numbers.js';
import { plotAddress } from './groups.js';

/** The unit stands once, beside the name, so that four numbers fit on a phone.
 * @param {{detail: Detail, row: import('./layout.js').PhaseRow, values: Values, columns: number}} props */
function Row({ detail: { id, points }, row: { label, phases, overall }, values, columns }) {
  const names = [...phases, overall].slice(0, columns);
  const own = names.filter((name) => name !== undefined);
  const [display, unit] = displayAlike(
    own.map((name) => Number(values[name] ?? 0)),
    points[phases[0]],
  );
  const notes = new Set(own.map((name) => points[name].note));
  return (
    <tr>
      <th scope="row">
        <a href={plotAddress(id, phases)}>
          {label.replace('L-L', 'L\u2011L')} <b>{unit}</b>
        </a>
        {[...notes].map((note) => note && <small class="point-note">{asSentence(note)}</small>)}
      </th>
      {names.map((name) => (
        <td data-point={name}>
          {name && (
            <a href={plotAddress(id, [name])}>
              {values[name] == null ? (
                <Unknown />
              ) : (
                <span class="number">{display(Number(values[name]))}</span>
              )}
            </a>
          )}
        </td>
      ))}
    </tr>
  );
}

/** @param {{detail: Detail, rows: import('./layout.js').PhaseRow[], values: Values}} props */
export function PhaseTable({ detail, rows, values }) {
  const heads = ['L1', 'L2', 'L3', ...(rows.some(({ overall }) => overall) ? ['Overall'] : [])];
  return (
    <table class="phase-table">
      <thead>
        <tr>
          <td />
          {heads.map((head) => (
            <th scope="col">{head}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <Row detail={detail} row={row} values={values} columns={heads.length} />
        ))}
      </tbody>
    </table>
  );
}
