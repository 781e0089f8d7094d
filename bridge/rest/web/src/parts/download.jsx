import { useState } from 'preact/hooks';
import { request, saveFile } from '../link/api.js';
import { errorText } from '../words/errors.js';
import { ErrorNotice } from './page.jsx';

/** A link would not send the token, so the page fetches the file.
 * @param {{path: string, file: string, children: import('preact').ComponentChildren}} props */
export function Download({ path, file, children }) {
  const [state, setState] = useState(/** @type {{busy?: boolean, error?: string}} */ ({}));
  /** @param {MouseEvent} event */
  const download = async ({ detail: clicks }) => {
    if (state.busy || clicks > 1) return;
    setState({ busy: true });
    try {
      saveFile(await (await request(path)).blob(), file);
      setState({});
    } catch (error) {
      setState({ error: errorText(error) });
    }
  };
  return (
    <>
      <button class="download" aria-disabled={state.busy} onClick={download}>
        {children}
      </button>
      <ErrorNotice error={state.error} />
    </>
  );
}

/** A spreadsheet in a language with decimal commas needs semicolons, so both forms are offered.
 * @param {{path: string, name: string}} props `path` may have a query. `name` has no extension. */
export function CsvDownloads({ path, name }) {
  const csv = `${path}${path.includes('?') ? '&' : '?'}format=csv`;
  return (
    <>
      <Download path={csv} file={`${name}.csv`}>
        Download CSV
      </Download>
      <Download path={`${csv}&dialect=semicolon`} file={`${name}.csv`}>
        CSV with decimal commas
      </Download>
    </>
  );
}
