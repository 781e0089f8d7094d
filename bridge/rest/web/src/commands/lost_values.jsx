// The values that a command would throw away, read from the device while it asks.
import { useState } from 'preact/hooks';
import { plant } from '../link/plant.js';
import { lastAnswer, useFetch } from '../link/use_fetch.js';
import { valueText } from '../words/arguments.js';
import { plural } from '../words/names.js';
import { displayReading } from '../words/numbers.js';
import { Facts } from '../parts/facts.jsx';

/** @param {Device} device @param {Points} points The same at each call. */
export function useLostValues(device, points) {
  const [opened] = useState(Date.now);
  const groups = [...new Set(Object.values(points).map(({ group }) => group))];
  const answers = groups.map((group) => {
    const path = `devices/${device.id}/groups/${group}`;
    const fetched = useFetch(path, { retry: false });
    // An answer from an earlier question has the values as they were then.
    return (lastAnswer(path).asked ?? 0) >= opened ? fetched : undefined;
  });
  const unlinked = groups.length > 0 && plant.link !== 'live';
  return {
    reading: answers.includes(undefined) && !unlinked,
    error: unlinked
      ? 'There is no link to the bridge.'
      : answers.find((each) => each?.error)?.error,
    /** @type {Values} */
    values: Object.assign({}, ...answers.map((each) => !each?.error && each?.data?.values)),
  };
}

/** @param {string} name @param {Value | undefined} value @param {Point} point */
function oldText(name, value, point) {
  if (value == null) return 'Not known';
  return point.type === 'text' ? valueText(name, value) : displayReading(value, point).join(' ');
}

/** @param {{points: Points, lost: ReturnType<typeof useLostValues>}} props */
export function LostValues({ points, lost: { reading, error, values } }) {
  const entries = Object.entries(points);
  if (!entries.length) return null;
  const title = `${entries.length > 1 ? plural(entries.length, 'value') : 'This value'} will be lost`;
  return (
    <>
      <h3>{title}</h3>
      <div class="lost-values" role="group" aria-label={title} tabIndex={0}>
        <Facts
          facts={entries.map(([name, point]) => [
            point.label,
            reading ? 'Reading…' : oldText(name, values[name], point),
          ])}
        />
      </div>
      {error && <p class="notice warn">Busbar could not read the old values. {error}</p>}
    </>
  );
}
