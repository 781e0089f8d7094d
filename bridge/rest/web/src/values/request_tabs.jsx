// The tabs whose values are read from the device while the user looks at them.
import { useState } from 'preact/hooks';
import { chosen, Dropdown, Segments } from '../parts/choices.jsx';
import { ErrorNotice } from '../parts/page.jsx';
import { titleOf } from '../words/names.js';
import { displayDuration, displayTime } from '../words/times.js';
import { Group } from './group.jsx';
import { isHarmonics, isPolled, periodOf, useGroup } from './groups.js';

const LOW_ORDERS = 15;

/** @param {Detail} detail */
const harmonicGroups = (detail) => detail.groups.filter(isHarmonics);

/** @param {Detail} detail */
const otherGroups = (detail) =>
  detail.groups.filter((group) => !isPolled(detail, group) && !isHarmonics(group));

/** @param {Detail} detail */
export const hasHarmonics = (detail) => harmonicGroups(detail).length;

/** @param {Detail} detail */
export const hasMoreValues = (detail) => otherGroups(detail).length;

/** @param {TabProps & {groups: string[], follow?: boolean, highestOrder?: number,
 *          children?: import('preact').ComponentChildren}} props */
function GroupOnRequest({ groups, follow, highestOrder, children, ...tab }) {
  const { detail } = tab;
  const group = chosen('group', groups);
  const [again, setAgain] = useState({ turn: 0, after: '' });
  const reading = useGroup(tab, group, { follow, turn: again.turn });
  const { time, error } = reading;
  const waiting = !error && (!time || time === again.after);
  const every = `every ${displayDuration(periodOf(detail, group) / 1000)}`;
  const onRequest = !isPolled(detail, group);
  return (
    <>
      <div class="toolbar group-choice">
        {groups.length > 1 && (
          <Dropdown
            name="group"
            label="Group"
            options={groups.map((each) => [each, titleOf(each)])}
          />
        )}
        {children}
        <p class="muted">
          {!onRequest && `Polled ${every}`}
          {onRequest && waiting && 'Reading from the device…'}
          {onRequest &&
            !waiting &&
            time &&
            `Read at ${displayTime(time)}${follow ? `, and ${every}` : ''}`}
        </p>
        {!follow && (
          <button
            aria-disabled={waiting}
            onClick={() => waiting || setAgain({ turn: again.turn + 1, after: time ?? '' })}
          >
            Read again
          </button>
        )}
        <ErrorNotice error={error} />
      </div>
      {time && <Group key={group} {...{ detail, group, highestOrder }} polled={reading} />}
    </>
  );
}

/** @param {TabProps} props */
export const MoreValuesTab = (props) => (
  <GroupOnRequest {...props} groups={otherGroups(props.detail)} />
);

/** @param {TabProps} props */
export function HarmonicsTab(props) {
  const hasOrders = Object.keys(props.detail.points).some((name) => /harmonic.*_21$/.test(name));
  const highestOrder = chosen('orders', ['all', 'low']) === 'low' ? LOW_ORDERS : undefined;
  return (
    <GroupOnRequest
      {...props}
      groups={harmonicGroups(props.detail)}
      highestOrder={highestOrder}
      follow
    >
      {hasOrders && (
        <Segments
          name="orders"
          label="Orders"
          options={[
            ['all', 'All orders'],
            ['low', `Up to ${LOW_ORDERS}`],
          ]}
        />
      )}
    </GroupOnRequest>
  );
}
