import { CsvDownloads, Download } from '../parts/download.jsx';

/** The files of a finished job. The bridge has them, so they outlive the page.
 * @param {{job: Job}} props */
export function Files({ job: { id, device, command, created, result, rows } }) {
  const path = `jobs/${id}/result`;
  const name = `${device}-${command}-${created.slice(0, 10)}`;
  const isBackup = command === 'backup_parameters';
  if (!result || !(rows || isBackup)) return null;
  return (
    <div class="toolbar">
      {isBackup ? (
        <Download path={path} file={`${name}.json`}>
          Download the backup
        </Download>
      ) : (
        <CsvDownloads path={`${path}?units=true`} name={name} />
      )}
    </div>
  );
}
