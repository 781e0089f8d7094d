import { withQuery } from '../../link/api.js';
import { CsvDownloads } from '../../parts/download.jsx';
import { Page } from '../../parts/page.jsx';
import { EventList } from './event_list.jsx';
import { chosenFilter, clearFilters, Filters } from './filters.jsx';
import { StandingAlarms } from './standing_alarms.jsx';

/** @param {{detail?: Detail}} props */
function Events({ detail }) {
  const chosen = chosenFilter();
  const filter = { ...chosen, device: detail?.id ?? chosen.device };
  const path = withQuery('events', filter);
  const narrowed = Object.values(chosen).some(Boolean);
  const none = narrowed ? 'No event matches these filters.' : 'Nothing has happened yet.';
  return (
    <section class="panel events">
      <h2>What has happened</h2>
      <Filters withDevice={!detail} />
      <div class="toolbar">
        {narrowed && <button onClick={clearFilters}>Clear the filters</button>}
        <CsvDownloads path={path} name={filter.device ? `events-${filter.device}` : 'events'} />
      </div>
      <EventList key={path} filter={filter} detail={detail} none={none} />
    </section>
  );
}

export const EventsPage = () => (
  <>
    <Page title="Events" />
    <StandingAlarms />
    <Events />
  </>
);

/** @param {TabProps} props */
export const EventsTab = ({ detail }) => (
  <>
    <StandingAlarms device={detail.id} />
    <Events detail={detail} />
  </>
);
