import { useRef, useState } from 'preact/hooks';

/** `navigator.clipboard` does not exist on plain http, which is how most bridges are reached.
 * @param {Node} shown @param {string} text */
function copy(shown, text) {
  /** A selection would lose the last line break. @param {ClipboardEvent} event */
  const fill = (event) => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  };
  getSelection()?.selectAllChildren(shown);
  document.addEventListener('copy', fill);
  const copied = document.execCommand('copy');
  document.removeEventListener('copy', fill);
  return copied;
}

/** Lines for the config, and what to do with them.
 * @param {{text: string, children: import('preact').ComponentChildren}} props */
export function ConfigLines({ text, children }) {
  const lines = useRef(/** @type {HTMLPreElement | null} */ (null));
  const [last, setLast] = useState({ text: '', copied: false });
  const press = () => lines.current && setLast({ text, copied: copy(lines.current, text) });
  const outcome = last.copied ? 'Copied.' : 'The lines are selected. Copy them yourself.';
  return (
    <>
      <pre ref={lines}>{text}</pre>
      <div class="toolbar">
        <button onClick={press}>Copy</button>
        <span class="muted" role="status">
          {last.text === text && outcome}
        </span>
      </div>
      <p>{children}</p>
      <p>
        To apply the config, run <code>systemctl reload busbar</code>, or send Busbar the signal
        SIGHUP.
      </p>
    </>
  );
}
