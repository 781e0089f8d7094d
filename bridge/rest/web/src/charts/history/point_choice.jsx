// The points that the history shows, which the address has as `points`.
import { useMemo } from 'preact/hooks';
import { choice, choose } from '../../place.js';
import { isPolled } from '../../values/groups.js';
import { phaseRows } from '../../values/layout.js';
import { titleOf } from '../../words/names.js';

/** As many as there are colours. */
const MOST_POINTS = 6;

/** @param {Detail} detail */
export const numbersOf = ({ points }) =>
  Object.keys(points).filter((name) => points[name].type === 'number');

/** Points share a chart if they have one unit, and come from the polls or from one read.
 * @param {Detail} detail @param {string} first @returns {(name: string) => boolean} */
function goesWith(detail, first) {
  /** @param {Point} point */
  const kind = ({ unit, group }) => [unit, isPolled(detail, group) || group].join();
  return (name) => kind(detail.points[name]) === kind(detail.points[first]);
}

/** The points that can be shown, and those of the address that cannot. @param {Detail} detail */
export function chosenPoints(detail) {
  const numbers = numbersOf(detail);
  const asked = [...new Set(choice('points').split(',').filter(Boolean))];
  const known = asked.filter((name) => numbers.includes(name));
  const headlines = numbers.filter((name) => detail.points[name].prominence === 'headline');
  const power = headlines.find((name) => detail.points[name].unit === 'W');
  const names = known.length
    ? known.filter(goesWith(detail, known[0])).slice(0, MOST_POINTS)
    : [power ?? headlines[0] ?? numbers[0]];
  return { names, refused: asked.filter((name) => !names.includes(name)) };
}

/** The points with a history come first. The three phases of a measure also come as one option.
 * @param {Detail} detail */
function optionsOf(detail) {
  const { points, history } = detail;
  const rows = new Map(phaseRows(points).map((row) => [row.phases[0], row]));
  /** @type {Map<string, [value: string, text: string][]>} */
  const sections = new Map([['With history', []]]);
  for (const name of numbersOf(detail)) {
    const title = history.includes(name)
      ? 'With history'
      : `Live only: ${titleOf(points[name].group)}`;
    const options = sections.get(title) ?? [];
    const row = rows.get(name);
    if (row) options.push([row.phases.join(), `${row.label}, three phases`]);
    options.push([name, points[name].label]);
    sections.set(title, options);
  }
  return [...sections].filter(([, options]) => options.length);
}

/** @param {{detail: Detail, names: string[]}} props */
function Companions({ detail, names }) {
  const all = numbersOf(detail).filter(goesWith(detail, names[0]));
  if (all.length < 2) return null;
  const { unit } = detail.points[names[0]];
  /** @param {string} name */
  const toggled = (name) =>
    names.includes(name) ? names.filter((each) => each !== name) : [...names, name];
  return (
    <details class="history-companions">
      <summary>Compare with other values {unit ? `in ${unit}` : 'without a unit'}</summary>
      <div>
        {all.map((name) => (
          <label class="check" key={name}>
            <input
              type="checkbox"
              checked={names.includes(name)}
              disabled={!toggled(name).length || toggled(name).length > MOST_POINTS}
              onChange={() => choose({ points: toggled(name).join() })}
            />
            {detail.points[name].label}
          </label>
        ))}
      </div>
      {names.length === MOST_POINTS && (
        <p class="muted">A chart shows at most {MOST_POINTS} values.</p>
      )}
    </details>
  );
}

/** @param {{detail: Detail, names: string[]}} props */
export function PointChoice({ detail, names }) {
  // A device can have 1,000 points, and a list that is drawn again may close.
  return useMemo(() => {
    const sections = optionsOf(detail);
    const asOne = sections.some(([, options]) => options.some(([value]) => value === names.join()));
    return (
      <>
        <select
          id="points"
          aria-label="Value"
          value={asOne ? names.join() : names[0]}
          onChange={({ currentTarget }) => choose({ points: currentTarget.value })}
        >
          {sections.map(([title, options]) => (
            <optgroup label={title}>
              {options.map(([value, text]) => (
                <option value={value}>{text}</option>
              ))}
            </optgroup>
          ))}
        </select>
        <Companions detail={detail} names={names} />
      </>
    );
  }, [detail, names.join()]);
}
