// The snapshots of a device's parameters.
import { mayRun } from '../link/bridge.js';
import { paged } from '../parts/choices.jsx';
import { Download } from '../parts/download.jsx';
import { Pending } from '../parts/page.jsx';
import { displayTime } from '../words/times.js';
import { AccessNote } from './access_note.jsx';
import { Changes } from './changes.jsx';
import { Restore, useRestore } from './restore.jsx';
import { Unsaved } from './unsaved.jsx';
import { useKnowledge, useSnapshots } from './use_knowledge.js';

const PAGE = 20;

/** @param {{detail: Detail}} props */
function HowToWatch({ detail }) {
  const untabled = 'type' in detail.commands.read_parameter.arguments;
  return (
    <section class="panel">
      <h2>Busbar does not watch the settings of this device</h2>
      <p>
        Busbar can read the parameters at intervals, keep each version, and report each change. To
        turn this on, add this line to the device <b>{detail.id}</b> in the config
        {untabled && ', with the codes and types of your own parameters'}. Then reload the config.
      </p>
      <pre>watch_settings: {untabled ? '{every: 24h, parameters: ["P01.07:int16"]}' : '24h'}</pre>
    </section>
  );
}

/** @param {{detail: Detail, snapshot: Snapshot, newest: boolean, oldest: boolean}} props */
function SnapshotRow({ detail, snapshot: { id, time, changes }, newest, oldest }) {
  const steps = useRestore(detail, id);
  const source = { title: `the snapshot of ${displayTime(time)}`, args: { snapshot: id } };
  return (
    <li class="snapshot">
      <header class="toolbar">
        <h3>{displayTime(time)}</h3>
        {newest && <span class="pill idle">Newest</span>}
      </header>
      {changes.length ? (
        <Changes changes={changes} parameters={detail.parameters} />
      ) : (
        <p class="muted">
          {oldest ? 'The first snapshot.' : 'It has other parameters. No value has changed.'}
        </p>
      )}
      <div class="toolbar">
        <Download
          path={`devices/${detail.id}/settings/${id}`}
          file={`${detail.id}-settings-${time.slice(0, 10)}.json`}
        >
          Download
        </Download>
        {mayRun(detail, 'restore_parameters') && (
          <button aria-disabled={steps.busy} onClick={() => steps.compare(source)}>
            Restore…
          </button>
        )}
      </div>
      <Restore detail={detail} steps={steps} />
    </li>
  );
}

/** @param {TabProps} props */
export function SettingsTab({ detail }) {
  const fetched = useSnapshots(detail);
  const knowledge = useKnowledge(detail).data;
  if (!mayRun(detail, 'read_parameter')) {
    return <AccessNote detail={detail} command="read_parameter" to="see these settings" />;
  }
  const snapshots = fetched.data?.snapshots ?? [];
  const [shown, pager] = paged(snapshots, PAGE);
  return (
    <>
      <Unsaved detail={detail} knowledge={knowledge} />
      {!detail.watch_settings && <HowToWatch detail={detail} />}
      <Pending fetched={fetched} />
      {fetched.data && (detail.watch_settings || snapshots.length > 0) && (
        <section class="panel">
          <h2>Snapshots</h2>
          {detail.watch_settings && (
            <p class="muted">
              Busbar reads the parameters every {detail.watch_settings}, and after a write. It keeps
              a snapshot when they have changed. A restore first shows what would change.
            </p>
          )}
          {!snapshots.length && (
            <p>The first snapshot appears here when Busbar has read all the parameters.</p>
          )}
          <AccessNote detail={detail} command="restore_parameters" to="restore a snapshot" />
          <ol class="rows">
            {shown.map((snapshot) => (
              <SnapshotRow
                key={snapshot.id}
                detail={detail}
                snapshot={snapshot}
                newest={snapshot === snapshots[0]}
                oldest={snapshot === snapshots.at(-1)}
              />
            ))}
          </ol>
          {pager}
        </section>
      )}
    </>
  );
}
