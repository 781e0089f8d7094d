import { useMemo } from 'preact/hooks';
import { barTicks } from '../charts/axes.js';
import { Chart } from '../charts/chart.jsx';
import { toSample } from '../charts/samples.js';

/** @param {import('./layout.js').Spectrum} spectrum @param {Points} points @param {Values} values
 * @param {number} highest @returns {Plot} */
function spectrumPlot({ conductors }, points, values, highest) {
  const all = [...new Set(conductors.flatMap(({ members }) => [...members.keys()]))];
  const orders = all.filter((order) => order <= highest).sort((left, right) => left - right);
  const series = conductors.map(({ label, members }) => ({
    label,
    shape: /** @type {const} */ ('bars'),
    values: orders.map((order) => toSample(values[members.get(order) ?? ''])),
  }));
  const sizes = orders.map((_, at) => Math.max(...series.map((each) => each.values[at] ?? 0)));
  const [first] = conductors[0].members.values();
  return {
    positions: orders,
    series,
    quantity: points[first],
    span: [orders[0] - 0.5, orders[orders.length - 1] + 0.5],
    ticks: barTicks(),
    describe: (order) => `Order ${order}`,
    resting: orders[sizes.indexOf(Math.max(...sizes))],
  };
}

/** The harmonics of all phases, on one axis.
 * @param {{spectrum: import('./layout.js').Spectrum, points: Points, values: Values,
 *          highest?: number}} props `highest` is the last order to show. */
export function Spectrum({ spectrum, points, values, highest = Infinity }) {
  const plot = useMemo(
    () => spectrumPlot(spectrum, points, values, highest),
    [spectrum, values, highest],
  );
  return (
    <div class="spectrum">
      <h3>{spectrum.label}</h3>
      <Chart label={spectrum.label} plot={plot} height={210} />
    </div>
  );
}
