import { Dropdown } from '../../parts/choices.jsx';
import { DeviceChoice } from '../../parts/device_choice.jsx';
import { choice, choose } from '../../place.js';
import { EVENT_KINDS } from '../../words/events.js';

/** Another filter starts with a short list again. @param {Record<string, string>} changes */
const narrow = (changes) => choose({ ...changes, rows: '' });

/** While a year is being typed, the field passes through the years 2, 20 and 202.
 * @param {string} name */
const chosenDate = (name) => (/^[1-9]\d{3}-\d\d-\d\d$/.test(choice(name)) ? choice(name) : '');

/** @returns {import('./use_events.js').EventFilter} */
export const chosenFilter = () => ({
  device: choice('device'),
  type: EVENT_KINDS.find(([key]) => key === choice('kind'))?.[2],
  from: chosenDate('from'),
  to: chosenDate('to'),
});

/** @param {{name: string, label: string}} props */
const DateChoice = ({ name, label }) => (
  <label>
    {label}
    <input
      id={`event-${name}`}
      type="date"
      max="9999-12-31"
      value={choice(name)}
      onInput={({ currentTarget }) => narrow({ [name]: currentTarget.value })}
    />
  </label>
);

/** @param {{withDevice: boolean}} props */
export function Filters({ withDevice }) {
  return (
    <div class="event-filters">
      {withDevice && <DeviceChoice reset={{ rows: '' }} />}
      <label>
        Kind
        <Dropdown name="kind" label="Kind" options={EVENT_KINDS} reset={{ rows: '' }} />
      </label>
      <DateChoice name="from" label="From" />
      <DateChoice name="to" label="To" />
    </div>
  );
}

export function clearFilters() {
  document.getElementById('kind')?.focus();
  narrow({ device: '', kind: '', from: '', to: '', find: '' });
}
