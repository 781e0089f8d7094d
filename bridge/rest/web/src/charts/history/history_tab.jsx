import './history.css';

import { useLayoutEffect, useRef } from 'preact/hooks';
import { choice } from '../../place.js';
import { asSentence } from '../../words/errors.js';
import { LiveChart } from './live_chart.jsx';
import { chosenPoints, numbersOf, PointChoice } from './point_choice.jsx';
import { StoredChart } from './stored_chart.jsx';

/** @param {Detail} detail */
export const hasNumbers = (detail) => numbersOf(detail).length;

/** @param {TabProps} props */
export function HistoryTab({ detail, polled }) {
  const { names, refused } = chosenPoints(detail);
  const kept = names.every((name) => detail.history.includes(name));
  const notes = new Set(names.map((name) => detail.points[name].note));
  const top = useRef(/** @type {HTMLElement | null} */ (null));
  // The number that led here may have stood far down another tab. Back has a place of its own.
  useLayoutEffect(() => {
    if (!choice('points') || history.state) return;
    top.current?.focus({ preventScroll: true });
    top.current?.scrollIntoView();
  }, []);
  return (
    <>
      <section class="panel history-choice" tabIndex={-1} ref={top}>
        <PointChoice detail={detail} names={names} />
        {[...notes].map((note) => note && <p class="muted">{asSentence(note)}</p>)}
        {refused.length > 0 && (
          <p class="notice warn">
            This chart cannot show “{refused.join(', ')}”. It shows numbers of this device that have
            one unit.
          </p>
        )}
      </section>
      {kept ? (
        <StoredChart detail={detail} names={names} />
      ) : (
        <LiveChart detail={detail} polled={polled} names={names} />
      )}
      {detail.history.some((name) => /^(generator_)?active_energy_(im|ex)port$/.test(name)) && (
        <a class="button history-energy" href={`#/energy?device=${detail.id}`}>
          Energy by day and month
        </a>
      )}
    </>
  );
}
