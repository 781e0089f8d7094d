// What a device's card and the head of its page both show.
import './summary.css';

import { conditionOf } from '../words/condition.js';
import { displayReading } from '../words/numbers.js';
import { Reading } from './reading.jsx';

/** A value with more characters than this gets smaller type, and is never broken. */
const LONG_VALUE = 12;

/** @param {{device: Device}} props */
export function Status({ device }) {
  const { tone, label, running } = conditionOf(device);
  return (
    <div class="pills">
      {running && <span class="pill active">Engine running</span>}
      <span class={`pill ${tone}`}>{label}</span>
    </div>
  );
}

/** The alarms, and what else is wrong or not known. @param {{device: Device}} props */
export const Findings = ({ device }) => (
  <>
    {conditionOf(device).findings.map(({ tone, text }) => (
      <p class={`notice ${tone}`}>{text}</p>
    ))}
  </>
);

/** @param {{points: Points, polled: Polled}} props */
export function Headlines({ points, polled: { values, isStale } }) {
  const headlines = Object.entries(points).filter(([, point]) => point.prominence === 'headline');
  return (
    <dl class="headlines">
      {headlines.map(([name, point]) => (
        <div class={isStale(point.group) ? 'stale' : ''} data-point={name}>
          <dt>{point.label}</dt>
          <dd
            class={displayReading(values[name], point).join('').length > LONG_VALUE ? 'long' : ''}
          >
            <Reading point={point} value={values[name]} />
          </dd>
        </div>
      ))}
    </dl>
  );
}
