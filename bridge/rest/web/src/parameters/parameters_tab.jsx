import './parameters.css';

import { mayRun } from '../link/bridge.js';
import { Pending } from '../parts/page.jsx';
import { AccessNote } from './access_note.jsx';
import { Backup } from './backup.jsx';
import { CodeForm } from './code_form.jsx';
import { untabledParameter } from './entry.js';
import { ParameterList } from './list.jsx';
import { Unsaved } from './unsaved.jsx';
import { useKnowledge, useNewestSnapshot } from './use_knowledge.js';

/** @param {Detail} detail */
export const hasParameters = ({ commands }) =>
  ['read_parameter', 'write_parameter', 'backup_parameters', 'restore_parameters'].every(
    (name) => name in commands,
  );

/** The parameters of a device without a table are those that someone has read.
 * @param {import('./knowledge.js').Knowledge} [knowledge] */
const rowsReadSoFar = (knowledge) =>
  [...(knowledge?.readings ?? [])]
    .filter(([, { type }]) => type)
    .map(([code, { type }]) => ({ code, type, parameter: untabledParameter(type) }))
    .sort((a, b) => a.code.localeCompare(b.code, 'en', { numeric: true }));

/** @param {TabProps} props */
export function ParametersTab({ detail }) {
  const fetched = useKnowledge(detail, useNewestSnapshot(detail));
  const knowledge = fetched.data;
  const untabled = 'type' in detail.commands.read_parameter.arguments;
  if (!mayRun(detail, 'read_parameter')) {
    return <AccessNote detail={detail} command="read_parameter" to="see these parameters" />;
  }
  /** @type {import('./row.jsx').Row[]} */
  const rows = untabled
    ? rowsReadSoFar(knowledge)
    : Object.entries(detail.parameters ?? {}).map(([code, parameter]) => ({ code, parameter }));
  return (
    <>
      <Unsaved detail={detail} knowledge={knowledge} />
      <AccessNote
        detail={detail}
        command="write_parameter"
        to="read all parameters at once, or to change, back up or restore them"
      />
      {untabled ? <CodeForm detail={detail} /> : <Backup detail={detail} />}

      <Pending fetched={fetched} />
      {knowledge && rows.length > 0 && <ParameterList {...{ detail, rows, knowledge }} />}
      {untabled && (
        <Backup detail={detail} listed={rows.map(({ code, type }) => ({ code, type }))} />
      )}
    </>
  );
}
