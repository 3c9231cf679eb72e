import type { JSX } from 'preact';
import type { JobInfo } from '../../index.ts';
import { saveAs } from './downloads.ts';
import { fieldOf } from '../queue/jobs.ts';
import { Action } from '../controls/action.tsx';

/** The formats that are not known by their ending in capitals. */
const LABELS: Record<string, string | undefined> = { geojson: 'GeoJSON', tif: 'GeoTIFF' };

interface DownloadsProps<Format> {
  job: JobInfo;
  formats: Format[];
  file: (format: Format) => Promise<Blob>;
}

/** A button for each format of an answer. The files are named after its scan. */
export function AnswerDownloads<Format extends string>({
  job,
  formats,
  file,
}: DownloadsProps<Format>): JSX.Element {
  return (
    <div class="buttons formats" role="group" aria-label="Download">
      <span class="hint" aria-hidden="true">
        Download
      </span>
      {formats.map((format) => (
        <Action
          key={format}
          label={LABELS[format] ?? format.toUpperCase()}
          busyLabel="Preparing…"
          run={async () => saveAs(await file(format), fieldOf(job)?.name ?? '', `${job.kind}.${format}`)}
        />
      ))}
    </div>
  );
}
