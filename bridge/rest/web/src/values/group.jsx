import './values.css';

import { useMemo } from 'preact/hooks';
import { Reading } from '../parts/reading.jsx';
import { asSentence } from '../words/errors.js';
import { titleOf } from '../words/names.js';
import { plotAddress } from './groups.js';
import { Lamps, Steps } from './lamps.jsx';
import { arrange, pointsIn } from './layout.js';
import { PhaseTable } from './phase_table.jsx';
import { Spectrum } from './spectrum.jsx';

/** @param {{detail: Detail, name: string, value: Value | undefined}} props */
function Fact({ detail, name, value }) {
  const point = detail.points[name];
  const reading = <Reading point={point} value={value} />;
  return (
    <div data-point={name}>
      <dt>
        {point.label}
        {point.note && <small class="point-note">{asSentence(point.note)}</small>}
      </dt>
      <dd>
        {point.type === 'number' ? <a href={plotAddress(detail.id, [name])}>{reading}</a> : reading}
      </dd>
    </div>
  );
}

/** All points of a group, each in the form that suits it.
 * @param {{detail: Detail, group: string, polled: Polled, highestOrder?: number}} props */
export function Group({ detail, group, polled: { values, isStale }, highestOrder }) {
  const parts = useMemo(() => arrange(pointsIn(detail.points, group)), [detail, group]);
  if (Object.values(parts).every((part) => !part.length)) return null;
  const { rows, spectra, lamps, steps, rest } = parts;
  return (
    <section class={`panel value-group ${isStale(group) ? 'stale' : ''}`} data-group={group}>
      <header>
        <h2>{titleOf(group)}</h2>
        {isStale(group) && <span class="pill warn">Out of date</span>}
      </header>
      {steps.length > 0 && <Steps names={steps} values={values} />}
      {spectra.map((spectrum) => (
        <Spectrum
          spectrum={spectrum}
          points={detail.points}
          values={values}
          highest={highestOrder}
        />
      ))}
      {rows.length > 0 && <PhaseTable detail={detail} rows={rows} values={values} />}
      {rest.length > 0 && (
        <dl class="facts">
          {rest.map((name) => (
            <Fact detail={detail} name={name} value={values[name]} />
          ))}
        </dl>
      )}
      {lamps.map((each) => (
        <Lamps lamps={each} values={values} />
      ))}
    </section>
  );
}
