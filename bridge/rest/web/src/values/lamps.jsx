// States that are taken in at a glance: inputs and outputs, and the steps of a capacitor bank.
import { titleOf } from '../words/names.js';

/** @param {{lamps: import('./layout.js').Numbered, values: Values}} props */
export const Lamps = ({ lamps: { label, members }, values }) => (
  <div class="lamp-row">
    <span class="muted">{label}</span>
    <div class="lamps">
      {[...members].map(([number, name]) => {
        const state = values[name] == null ? 'unknown' : values[name] ? 'on' : 'off';
        return (
          <span data-state={state} role="img" aria-label={`${label} ${number}: ${state}`}>
            <b>{number}</b>
            {state === 'unknown' ? '—' : titleOf(state)}
          </span>
        );
      })}
    </div>
  </div>
);

/** @param {{names: string[], values: Values}} props */
export const Steps = ({ names, values }) => (
  <div class="lamp-row">
    <span class="muted">Capacitor steps</span>
    <ul class="lamps capacitor-steps">
      {names.map((name) => (
        <li data-state={values[name] ?? 'unknown'} data-point={name}>
          <b>{name.split('_')[1]}</b>
          {values[name] == null ? '—' : titleOf(String(values[name]))}
        </li>
      ))}
    </ul>
  </div>
);
