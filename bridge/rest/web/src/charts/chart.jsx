// The one chart: lines or bars, and the values at the position that the user picks.
import './chart.css';

import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { displayNumber } from '../words/numbers.js';
import { valueAxis } from './axes.js';
import { Cursor, nearest } from './cursor.jsx';
import { colourOf, columnsOf, makeCanvas } from './painter.js';

const DIGIT_PX = 7.5;
const STEP_PX = 50;
const darkScheme = matchMedia('(prefers-color-scheme: dark)');

/** @param {import('./painter.js').Picture} picture */
function Canvas(picture) {
  const box = useRef(/** @type {HTMLDivElement | null} */ (null));
  const canvas = useRef(/** @type {ReturnType<typeof makeCanvas> | null} */ (null));
  const latest = useRef(picture);
  latest.current = picture;
  const kinds = picture.plot.series.map(({ shape, band, colour }) => [shape, !band, colour]).join();
  useLayoutEffect(() => {
    const parent = /** @type {HTMLDivElement} */ (box.current);
    const made = (canvas.current = makeCanvas(parent, () => latest.current));
    const fit = () => made.setSize({ width: parent.clientWidth, height: parent.clientHeight });
    const sizer = new ResizeObserver(fit);
    sizer.observe(parent);
    darkScheme.addEventListener('change', fit);
    return () => {
      darkScheme.removeEventListener('change', fit);
      sizer.disconnect();
      made.destroy();
    };
  }, [kinds]);
  useLayoutEffect(() => canvas.current?.setData(columnsOf(picture.plot)), [picture.plot]);
  return <div class="chart-canvas" ref={box} />;
}

/** The value of a series at an index, and the limits of its band there.
 * @param {Series} series @param {number} index @param {Quantity} quantity */
function figuresAt({ values, band }, index, quantity) {
  const value = values[index];
  if (value == null) return { value: '—' };
  const [text, unit] = displayNumber(value, quantity);
  const limits = band
    ?.map((edge) => displayNumber(Number(edge[index]), quantity))
    .map((limit) => (limit[1] === unit ? limit[0] : limit.join('\u00a0')));
  return { value: `${text} ${unit}`.trim(), limits: limits?.join(' to ') };
}

/** @param {{label: string, plot: Plot, height?: number, stale?: boolean,
 *          onZoom?: (span: Span) => void, onPick?: (position: number | null) => void}} props */
export function Chart({ label, plot, height = 280, stale, onZoom, onPick }) {
  const [picked, setPicked] = useState(/** @type {number | null} */ (null));
  /** @param {number | null} position */
  const pick = (position) => {
    setPicked(position);
    onPick?.(position);
  };
  const axis = useMemo(() => valueAxis(plot, Math.max(3, height / STEP_PX)), [plot, height]);
  const { positions, series, quantity, span } = plot;
  const digits = Math.max(3, ...axis.ticks.map(([, text]) => text.length));
  const left = Math.round(8 + DIGIT_PX * digits);
  const margins = { top: 26, right: 18, bottom: series[0].shape ? 24 : 38, left };
  const isPicked = picked !== null && picked >= span[0] && picked <= span[1];
  const index = nearest(positions, isPicked ? picked : (plot.resting ?? span[1]));
  const where = index < 0 ? 'No readings' : plot.describe(positions[index]);
  const figures = series.map((each) => figuresAt(each, index, quantity));
  const spoken = series.map((each, at) => `${each.label}: ${figures[at].value}`);
  return (
    <figure class={`chart ${stale ? 'stale' : ''}`}>
      <div class="chart-frame" style={{ height: `${height}px` }}>
        <small class="chart-unit" style={{ minWidth: `${left - 6}px` }}>
          {axis.unit}
        </small>
        <Canvas plot={plot} axis={axis} margins={margins} />
        <Cursor
          label={label}
          text={[where, ...spoken].join(', ')}
          shown={isPicked || plot.resting !== undefined}
          {...{ plot, margins, index, pick, onZoom }}
        />
      </div>
      <figcaption>
        <p class="muted">{where}</p>
        <dl class={quantity.counter ? 'chart-long' : ''}>
          {series.map((each, at) => (
            <div>
              <dt>
                <i class={each.shape} style={{ background: `var(${colourOf(each, at)})` }} />
                {each.label}
              </dt>
              <dd>
                <span class="number">{figures[at].value}</span>
                {each.band && <small>{figures[at].limits ?? '\u00a0'}</small>}
              </dd>
            </div>
          ))}
        </dl>
      </figcaption>
    </figure>
  );
}
