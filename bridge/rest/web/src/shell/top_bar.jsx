import { bridgeInfo } from '../link/bridge.js';
import { plant } from '../link/plant.js';
import { changeToken, savedToken } from '../link/token.js';
import { place } from '../place.js';
import { verdict } from '../words/condition.js';
import { ACCESS_WORDS } from '../words/names.js';

/** The path, the name, and the outline of the icon on a grid of 24. */
const SECTIONS = [
  ['', 'Plant', 'M4 4h7v7H4zM13 4h7v7h-7zM4 13h7v7H4zM13 13h7v7h-7z'],
  ['energy', 'Energy', 'M13 3 5 14h6l-1 7 8-11h-6z'],
  ['events', 'Events', 'M5 17h14l-2-3v-4a5 5 0 0 0-10 0v4zM10 20h4'],
  ['jobs', 'Jobs', 'm4 7 2 2 3-4M12 7h8M4 16l2 2 3-4M12 16h8'],
  ['buses', 'Buses', 'M3 7h18M7 7v7M17 7v7M4 14h6v5H4zM14 14h6v5h-6z'],
  ['bridge', 'Bridge', 'M4 5h16v6H4zM4 13h16v6H4zM7 8h1M7 16h1'],
];

function Sections() {
  const [first = ''] = place().path;
  const current = first === 'devices' ? '' : first;
  const { tone, troubles } = verdict();
  return (
    <nav class="sections" aria-label="Sections">
      {SECTIONS.map(([path, name, icon]) => (
        <a href={`#/${path}`} aria-current={current === path && 'page'}>
          <svg viewBox="0 0 24 24" aria-hidden="true">
            <path d={icon} />
          </svg>
          {name}
          {!path && troubles.length > 0 && (
            <span class={`dot ${tone}`} role="img" aria-label="needs attention" />
          )}
        </a>
      ))}
    </nav>
  );
}

export function TopBar() {
  const bridge = plant.link === 'locked' ? undefined : bridgeInfo();
  return (
    <header class="top">
      <a class="brand" href="#/">
        <img src="assets/icon.svg" alt="" /> <b>Busbar</b> <span>{bridge?.name}</span>
      </a>
      {bridge && <Sections />}
      {bridge && savedToken() && (
        <div class="caller">
          <span>
            <b>{bridge.caller.name}</b> {ACCESS_WORDS[bridge.caller.access]}
          </span>
          <button onClick={() => changeToken('')}>Sign out</button>
        </div>
      )}
    </header>
  );
}
