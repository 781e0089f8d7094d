// Paints a plot on a canvas. This is the only file that knows uPlot.
import 'uplot/dist/uPlot.min.css';

import uPlot from 'uplot';

const FONT = '12px Inter, system-ui, sans-serif';
const BARS_SHARE = 0.8;

/** The pixels round the area in which the values are drawn.
 * @typedef {{top: number, right: number, bottom: number, left: number}} Margins */
/** @typedef {{plot: Plot, axis: import('./axes.js').ValueAxis, margins: Margins}} Picture */

/** @param {Series} series @param {number} index */
export const colourOf = ({ colour }, index) => colour ?? `--series-${index + 1}`;

/** @param {string} property */
const themed = (property) => getComputedStyle(document.body).getPropertyValue(property);

/** A line cannot show a reading that has a gap on both sides.
 * @param {uPlot} canvas @param {number} index */
function loneReadings(canvas, index) {
  const known = [...canvas.data[index].entries()].filter(([, value]) => value !== undefined);
  return known
    .filter(([, value], at) => value !== null && (known[at - 1]?.[1] ?? known[at + 1]?.[1]) == null)
    .map(([position]) => position);
}

/** uPlot's own bars cannot stand side by side, nor be hollow. @param {uPlot} canvas @param {Plot} plot */
function paintBars(canvas, { positions, series }) {
  const { ctx } = canvas;
  const bars = series.filter(({ shape }) => shape === 'bars');
  const slot = BARS_SHARE * (canvas.valToPos(1, 'x', true) - canvas.valToPos(0, 'x', true));
  const [width, zero] = [slot / bars.length, canvas.valToPos(0, 'y', true)];
  const pixel = uPlot.pxRatio;
  ctx.save();
  ctx.lineWidth = pixel;
  series.forEach((each, index) => {
    if (!each.shape) return;
    ctx.fillStyle = ctx.strokeStyle = themed(colourOf(each, index));
    each.values.forEach((value, at) => {
      if (value == null) return;
      const start = canvas.valToPos(positions[at], 'x', true) - slot / 2;
      const top = canvas.valToPos(value, 'y', true);
      if (each.shape === 'marks') return ctx.fillRect(start, top - pixel, slot, 2 * pixel);
      // A zero has a thin bar, and only an unknown value has none.
      const height = Math.abs(top - zero) < pixel ? -pixel : top - zero;
      const left = start + width * bars.indexOf(each);
      ctx.globalAlpha = each.hollow?.[at] ? 0.2 : 1;
      ctx.fillRect(left, zero, width, height);
      ctx.globalAlpha = 1;
      if (each.hollow?.[at]) ctx.strokeRect(left + pixel / 2, zero, width - pixel, height);
    });
  });
  ctx.restore();
}

/** @param {() => Picture} picture @returns {uPlot.Axis[]} */
function axesOf(picture) {
  /** @type {uPlot.Axis} */
  const look = { font: FONT, stroke: () => themed('--muted'), ticks: { show: false }, gap: 6 };
  const grid = { stroke: () => themed('--line'), width: 1 };
  /** @type {Tick[]} */
  let ticks = [];
  return [
    {
      ...look,
      grid: { ...grid, show: !picture().plot.series[0].shape },
      lineGap: 1.2,
      size: () => picture().margins.bottom,
      splits({ width }) {
        const { plot, margins } = picture();
        ticks = plot.ticks(plot.span, width - margins.left - margins.right);
        return ticks.map(([position]) => position);
      },
      values: () => ticks.map(([, text]) => text),
    },
    {
      ...look,
      grid,
      size: () => picture().margins.left,
      splits: () => picture().axis.ticks.map(([value]) => value),
      values: () => picture().axis.ticks.map(([, text]) => text),
    },
  ];
}

/** The columns of a plot for uPlot: the bands first, so that they lie under the lines.
 * @param {Plot} plot @returns {uPlot.AlignedData} */
export const columnsOf = ({ positions, series }) => [
  positions,
  ...series.flatMap(({ band }) => band ?? []),
  ...series.map(({ values }) => values),
];

/** The canvas serves for as long as the series keep their number, colours and shapes.
 * @param {HTMLElement} parent @param {() => Picture} picture The present one. */
export function makeCanvas(parent, picture) {
  const { plot, margins } = picture();
  const colours = plot.series.map((each, index) => () => themed(colourOf(each, index)));
  const banded = colours.filter((_, index) => plot.series[index].band);
  /** @type {uPlot.Series} */
  const edge = { width: 0, points: { show: false } };
  /** @type {uPlot.Options} */
  const options = {
    width: parent.clientWidth,
    height: parent.clientHeight,
    padding: [margins.top, margins.right, 0, 0],
    cursor: { show: false },
    legend: { show: false },
    scales: {
      x: { time: false, range: () => picture().plot.span },
      y: { range: () => picture().axis.range },
    },
    axes: axesOf(picture),
    series: [
      {},
      ...banded.flatMap(() => [edge, edge]),
      ...colours.map((stroke, index) =>
        plot.series[index].shape
          ? { ...edge, paths: () => null }
          : { stroke, width: 1.5, points: { show: false, filter: loneReadings, fill: stroke } },
      ),
    ],
    bands: banded.map((colour, at) => ({
      series: [2 * at + 2, 2 * at + 1],
      fill: () => `${colour()}38`,
    })),
    hooks: { draw: [(canvas) => paintBars(canvas, picture().plot)] },
  };
  return new uPlot(options, columnsOf(plot), parent);
}
