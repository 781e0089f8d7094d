import { Group } from './group.jsx';
import { isHarmonics, isPolled } from './groups.js';
import { Trends } from './trends.jsx';

/** These come before the plots on a phone. */
const FIRST_GROUPS = ['status', 'live'];

/** @param {TabProps} props */
export function LiveTab({ detail, polled }) {
  const groups = detail.groups.filter((group) => isPolled(detail, group) && !isHarmonics(group));
  if (!groups.length) {
    return (
      <p class="panel empty">
        {detail.groups.length
          ? 'Busbar polls no values of this device. To change that, set its key “poll” in the config.'
          : 'The values appear here when the device has answered. Check its wiring and its unit id.'}
      </p>
    );
  }
  /** @param {string[]} names */
  const panels = (names) => (
    <div>
      {names.map((group) => (
        <Group key={group} detail={detail} group={group} polled={polled} />
      ))}
    </div>
  );
  return (
    <div class="live-tab">
      {panels(FIRST_GROUPS.filter((group) => groups.includes(group)))}
      <Trends detail={detail} polled={polled} />
      {panels(groups.filter((group) => !FIRST_GROUPS.includes(group)))}
    </div>
  );
}
