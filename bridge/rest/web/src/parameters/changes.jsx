// Differences between two sets of parameters.
import './changes.css';

import { plural } from '../words/names.js';
import { changeText, parameterTitle, SKIP_REASONS } from '../words/parameters.js';

/** @param {{changes: Change[], parameters?: ParameterTable}} props */
export const Changes = ({ changes, parameters }) => (
  <ul class="changes">
    {changes.map((change) => (
      <li>
        {change.name ?? change.code}: <b>{changeText(change, parameters?.[change.code])}</b>{' '}
        {change.name && <small>{change.code}</small>}
      </li>
    ))}
  </ul>
);

/** What a restore has changed or would change, and what it leaves out.
 * @param {{result: Restored, parameters?: ParameterTable}} props */
export function RestoreResult({ result: { changes, skipped }, parameters }) {
  const codes = Object.keys(skipped);
  return (
    <>
      {changes.length > 0 && <Changes changes={changes} parameters={parameters} />}
      {codes.length > 0 && (
        <details class="skipped">
          <summary>{plural(codes.length, 'parameter')} left out</summary>
          {[...new Set(Object.values(skipped))].map((reason) => (
            <p class="muted">
              <b>{SKIP_REASONS[reason]}:</b>{' '}
              {codes
                .filter((code) => skipped[code] === reason)
                .map((code) => parameterTitle(code, parameters?.[code]?.name))
                .join(', ')}
            </p>
          ))}
        </details>
      )}
    </>
  );
}
