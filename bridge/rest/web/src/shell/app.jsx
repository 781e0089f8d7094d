import './shell.css';

import { useEffect, useErrorBoundary } from 'preact/hooks';
import { bridgeInfo, useBridge } from '../link/bridge.js';
import { plant } from '../link/plant.js';
import { BridgePage } from '../pages/bridge/bridge_page.jsx';
import { BusesPage } from '../pages/buses/buses_page.jsx';
import { DevicePage } from '../pages/device/device_page.jsx';
import { EnergyPage } from '../pages/energy/energy_page.jsx';
import { EventsPage } from '../pages/events/events_page.jsx';
import { JobsPage } from '../pages/jobs/jobs_page.jsx';
import { PlantPage } from '../pages/plant/plant_page.jsx';
import { NotFound } from '../parts/page.jsx';
import { place } from '../place.js';
import { asSentence } from '../words/errors.js';
import { SignIn } from './sign_in.jsx';
import { TopBar } from './top_bar.jsx';

/** By the first part of the path. A page gets the other parts.
 * @type {Map<string, import('preact').FunctionComponent<{path: string[]}>>} */
const PAGES = new Map(
  Object.entries({
    '': PlantPage,

    devices: DevicePage,

    energy: EnergyPage,

    events: EventsPage,

    jobs: JobsPage,

    buses: BusesPage,

    bridge: BridgePage,
  }),
);

function Content() {
  if (plant.link === 'locked') return <SignIn />;
  if (!bridgeInfo()) {
    return (
      <p class="waiting" role="status">
        Connecting to the bridge…
      </p>
    );
  }
  const [section = '', ...path] = place().path;
  const Page = PAGES.get(section);
  return Page ? <Page key={path[0]} path={path} /> : <NotFound what="page" name={section} />;
}

/** A page that fails to draw would go on showing its last values as if they were fresh. */
function Guarded() {
  const [error, reset] = useErrorBoundary((cause) => reportError(cause));
  useEffect(() => reset, [location.hash]);
  if (!error) return <Content />;
  return (
    <section class="panel empty" role="alert">
      <h1>This page has failed</h1>
      <p>This is a fault in the dashboard. The bridge goes on working.</p>
      <button onClick={() => location.reload()}>Reload the page</button>
    </section>
  );
}

export function App() {
  useBridge();
  return (
    <>
      <TopBar />
      <main id="main" tabIndex={-1}>
        {plant.link === 'lost' && (
          <p class="link-lost" role="alert">
            No link to the bridge. What you see is out of date. Trying again…{' '}
            {plant.problem && asSentence(plant.problem)}
          </p>
        )}
        <Guarded />
      </main>
    </>
  );
}
