// The layer over a chart in which a mouse, a finger or the arrow keys pick a position.
import { useState } from 'preact/hooks';

/** A shorter drag is a click that slipped. */
const LEAST_DRAG = 0.01;

/** The index of the nearest position, or -1 if there is none.
 * @param {number[]} positions @param {number} wanted */
export function nearest(positions, wanted) {
  const after = positions.findIndex((position) => position >= wanted);
  if (after < 0) return positions.length - 1;
  return after > 0 && wanted - positions[after - 1] < positions[after] - wanted ? after - 1 : after;
}

/** How far across its layer a pointer is, from 0 to 1. @param {PointerEvent} event */
function shareOf({ currentTarget, clientX }) {
  const { left, width } = /** @type {HTMLElement} */ (currentTarget).getBoundingClientRect();
  return Math.min(Math.max((clientX - left) / width, 0), 1);
}

/** @param {number} share */
const percent = (share) => `${100 * share}%`;

/** A finger reads values as it slides, so only a mouse zooms by a drag. In a chart with
 * zoom the cursor outlasts the focus, because the buttons zoom in on it.
 * @param {{label: string, text: string, plot: Plot, margins: import('./painter.js').Margins,
 *          index: number, shown: boolean, pick: (position: number | null) => void,
 *          onZoom?: (span: Span) => void}} props */
export function Cursor({ label, text, plot, margins, index, shown, pick, onZoom }) {
  const [drag, setDrag] = useState(/** @type {Span | null} */ (null));
  const { positions, span } = plot;
  const last = positions.length - 1;
  /** @param {number} share */
  const positionAt = (share) => span[0] + share * (span[1] - span[0]);
  const [start, end] = drag ? [Math.min(...drag), Math.max(...drag)] : [0, 0];

  /** @param {PointerEvent} event */
  const move = (event) => {
    pick(positionAt(shareOf(event)));
    if (drag) setDrag([drag[0], shareOf(event)]);
  };
  /** @param {PointerEvent} event */
  const press = (event) => {
    move(event);
    if (!onZoom || event.pointerType !== 'mouse' || event.button) return;
    /** @type {HTMLElement} */ (event.currentTarget).setPointerCapture(event.pointerId);
    setDrag([shareOf(event), shareOf(event)]);
  };
  const release = () => {
    if (end - start > LEAST_DRAG) onZoom?.([positionAt(start), positionAt(end)]);
    setDrag(null);
  };
  // The finger was scrolling the page.
  const cancel = () => {
    setDrag(null);
    pick(null);
  };
  /** @param {KeyboardEvent} event */
  const step = (event) => {
    const page = Math.ceil(positions.length / 10);
    /** @type {Record<string, number | undefined>} */
    const moves = {
      ArrowLeft: -1,
      ArrowRight: 1,
      PageDown: -page,
      PageUp: page,
      Home: -last,
      End: last,
    };
    const by = moves[event.key];
    if (by === undefined || event.altKey || last < 0) return;
    event.preventDefault();
    pick(Math.max(span[0], positions[Math.min(Math.max(index + by, 0), last)]));
  };

  const share = Math.min(Math.max((positions[index] - span[0]) / (span[1] - span[0]), 0), 1);
  const { top, right, bottom, left } = margins;
  return (
    <div
      class="chart-cursor"
      style={{ inset: `${top}px ${right}px ${bottom}px ${left}px` }}
      role="slider"
      tabIndex={0}
      aria-label={label}
      aria-valuemin={0}
      aria-valuemax={Math.max(last, 0)}
      aria-valuenow={Math.max(index, 0)}
      aria-valuetext={text}
      onPointerDown={press}
      onPointerMove={move}
      onPointerUp={release}
      onPointerCancel={cancel}
      onBlur={() => onZoom || pick(null)}
      onPointerLeave={({ pointerType }) => pointerType === 'mouse' && pick(null)}
      onKeyDown={step}
    >
      {drag && <b style={{ left: percent(start), width: percent(end - start) }} />}
      {shown && index >= 0 && <i style={{ left: percent(share) }} />}
    </div>
  );
}
