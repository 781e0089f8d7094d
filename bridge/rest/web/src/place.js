// Where the user is. The address holds the page and its choices, and the history entry holds the
// scroll position and the focus. So Back, a reload and a shared link all lead to the same view.
import { withQuery } from './link/api.js';

/** @type {() => void} */
let draw = () => {};

/** The parts of the address `#/devices/genset/history?range=day`. */
export function place() {
  const [path, query] = location.hash.replace(/^#\/?/, '').split(/\?(.*)/);
  return { path: path.split('/').filter(Boolean), query: new URLSearchParams(query) };
}

/** One choice on the page. @param {string} name */
export const choice = (name) => place().query.get(name) ?? '';

/** Changes choices without a new history entry. An empty value removes its choice.
 * @param {Record<string, string | number>} changes */
export function choose(changes) {
  const { path, query } = place();
  const hash = withQuery(`#/${path.join('/')}`, { ...Object.fromEntries(query), ...changes });
  history.replaceState(history.state, '', hash);
  draw();
}

/** Until the user moves, the view that the history entry wants. @type {Viewpoint | null} */
let wanted = history.state;

/** @typedef {{scroll: number, focus: string | null}} Viewpoint */

function remember() {
  if (wanted) return;
  const { activeElement: focused } = document;
  const href = focused?.closest('main') && focused.getAttribute('href');
  const focus = focused?.id
    ? `#${CSS.escape(focused.id)}`
    : href && `main [href="${CSS.escape(href)}"]`;
  history.replaceState({ scroll: scrollY, focus: focus ?? null }, '');
}

/** A page grows as its answers arrive, so this runs each time until the position is reached. */
function restore() {
  if (!wanted) return;
  const focused = wanted.focus && document.querySelector(wanted.focus);
  if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
  scrollTo(0, wanted.scroll);
}

/** Within one device, the tabs keep their position on the screen. @param {string} url */
const subjectOf = (url) => new URL(url).hash.split('?')[0].split('/').slice(0, 3).join('/');

/** @param {() => void} listener Draws the page at once. */
export function followPlace(listener) {
  draw = listener;
  history.scrollRestoration = 'manual';
  addEventListener('hashchange', ({ oldURL, newURL }) => {
    const elsewhere = subjectOf(oldURL) !== subjectOf(newURL);
    wanted = history.state ?? (elsewhere ? { scroll: 0, focus: '#main' } : null);
    draw();
    restore();
  });
  new ResizeObserver(restore).observe(document.body);
  for (const type of ['wheel', 'pointerdown', 'keydown']) {
    addEventListener(type, () => (wanted = null), { capture: true, passive: true });
  }
  let timer = 0;
  // Browsers limit how often a page may change its history entry.
  for (const type of ['scroll', 'focusin']) {
    addEventListener(type, () => {
      clearTimeout(timer);
      timer = setTimeout(remember, 150);
    });
  }
  addEventListener('click', remember, { capture: true });
}
