// The frame of a page, and the states that every page can be in.
import { bridgeInfo } from '../link/bridge.js';

/** The heading of the page, and the title of the browser's tab.
 * @param {{title: string, tab?: string, children?: import('preact').ComponentChildren}} props
 * `children` stand beside the heading. */
export function Page({ title, tab, children }) {
  setTitle(tab ? `${tab} · ${title}` : title);
  return (
    <header class="page-head">
      <h1>{title}</h1>
      {children}
    </header>
  );
}

/** @param {string} title */
export function setTitle(title) {
  const whole = [title, bridgeInfo()?.name, 'Busbar'].filter(Boolean).join(' · ');
  if (document.title !== whole) document.title = whole;
}

/** @param {{what: string, name: string, back?: [href: string, text: string]}} props */
export function NotFound({ what, name, back: [href, text] = ['#/', 'Go to the plant'] }) {
  return (
    <section class="panel empty">
      <Page title={`No such ${what}`} />
      <p>
        This bridge has no {what} “{name}”.
      </p>
      <a href={href}>{text}</a>
    </section>
  );
}

/** @param {{error: string | undefined}} props */
export const ErrorNotice = ({ error }) =>
  error ? (
    <p class="notice bad" role="alert">
      {error}
    </p>
  ) : null;

/** Says that an answer is on its way, or why it has failed. Nothing once all is well.
 * @param {{fetched: Fetched<unknown>}} props */
export function Pending({ fetched: { data, error } }) {
  if (data || error) return <ErrorNotice error={error} />;
  return (
    <p class="waiting" role="status">
      Loading…
    </p>
  );
}
