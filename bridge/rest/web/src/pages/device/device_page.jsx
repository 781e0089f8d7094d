import './device.css';

import { useLayoutEffect, useRef } from 'preact/hooks';
import { hasNumbers, HistoryTab } from '../../charts/history/history_tab.jsx';
import { identityOf, useDetail, usePolled } from '../../link/device.js';
import { plant } from '../../link/plant.js';
import { hasParameters, ParametersTab } from '../../parameters/parameters_tab.jsx';
import { SettingsTab } from '../../parameters/settings_tab.jsx';
import { NotFound, Pending, setTitle } from '../../parts/page.jsx';
import { Findings, Headlines, Status } from '../../parts/summary.jsx';
import { LiveTab } from '../../values/live_tab.jsx';
import {
  hasHarmonics,
  HarmonicsTab,
  hasMoreValues,
  MoreValuesTab,
} from '../../values/request_tabs.jsx';
import { modelOf } from '../../words/names.js';
import { CommandsTab } from '../commands/commands_tab.jsx';
import { commandsOfTab } from '../commands/sections.js';
import { EventsTab } from '../events/events_page.jsx';

/**
 * @typedef {object} Tab
 * @property {string} path
 * @property {string} title
 * @property {import('preact').FunctionComponent<TabProps>} View
 * @property {(detail: Detail) => unknown} [offered] Always, if it is left out.
 */

/** The first is the default. @type {Tab[]} */
const TABS = [
  { path: 'live', title: 'Live', View: LiveTab },

  {
    path: 'commands',
    title: 'Commands',
    View: CommandsTab,
    offered: (detail) => commandsOfTab(detail).length,
  },

  { path: 'history', title: 'History', View: HistoryTab, offered: hasNumbers },
  { path: 'harmonics', title: 'Harmonics', View: HarmonicsTab, offered: hasHarmonics },
  { path: 'more_values', title: 'More values', View: MoreValuesTab, offered: hasMoreValues },

  { path: 'events', title: 'Events', View: EventsTab },

  { path: 'parameters', title: 'Parameters', View: ParametersTab, offered: hasParameters },
  { path: 'settings', title: 'Settings history', View: SettingsTab, offered: hasParameters },
];

/** @param {{device: Device, tabs: Tab[], current: string}} props */
function Tabs({ device, tabs, current }) {
  const bar = useRef(/** @type {HTMLElement | null} */ (null));
  useLayoutEffect(() => {
    const tab = /** @type {HTMLElement | null} */ (
      bar.current?.querySelector('[aria-current=page]')
    );
    if (bar.current && tab) bar.current.scrollLeft = tab.offsetLeft - bar.current.clientWidth / 3;
  }, [current]);
  return (
    <nav class="tabs" aria-label={device.name} ref={bar}>
      {tabs.map(({ path, title }) => (
        <a href={`#/devices/${device.id}/${path}`} aria-current={path === current && 'page'}>
          {title}
        </a>
      ))}
    </nav>
  );
}

/** @param {{device: Device, tab: string}} props */
function DeviceView({ device, tab: wanted }) {
  const fetched = useDetail(device.id);
  const polled = usePolled(device.id);
  const detail = fetched.data;
  const tabs = detail ? TABS.filter(({ offered }) => !offered || offered(detail)) : [];
  const tab = tabs.find(({ path }) => path === wanted);
  setTitle(tab && tab !== tabs[0] ? `${tab.title} · ${device.name}` : device.name);
  return (
    <>
      <section class={`panel device-head ${wanted === TABS[0].path ? '' : 'brief'}`}>
        <header>
          <h1>{device.name}</h1>
          <Status device={device} />
        </header>
        <p class="muted about">
          <span>
            {modelOf(device)}
            {detail?.firmware && `, firmware ${detail.firmware}`}
          </span>
          <span>
            Unit id {device.unit} on <a href={`#/buses/${device.bus}`}>{device.bus}</a>
          </span>
        </p>
        <Findings device={device} />
        {detail && <Headlines points={detail.points} polled={polled} />}
      </section>
      {detail ? (
        <Tabs device={device} tabs={tabs} current={wanted} />
      ) : (
        <Pending fetched={fetched} />
      )}
      {detail && tab && <tab.View key={tab.path} detail={detail} polled={polled} />}
      {detail && !tab && <p class="panel empty">This device has no tab “{wanted}”.</p>}
    </>
  );
}

/** @param {{path: string[]}} props */
export function DevicePage({ path: [id = '', tab = TABS[0].path] }) {
  const device = plant.devices.get(id);
  return device ? (
    <DeviceView key={identityOf(device)} device={device} tab={tab} />
  ) : (
    <NotFound what="device" name={id} />
  );
}
