import type { FieldFormat, JobInfo } from '../../index.ts';
import { service } from '../shell/service.ts';

/** A browser needs the address only until the download has begun, but does not say when that is. */
const DOWNLOAD_GRACE_MS = 60_000;

/** Saves a file, named after a job without the endings of its scan. */
export function saveAs(file: Blob, jobName: string, extension: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(file);
  link.download = `${jobName.replace(/(\.copc)?\.\w+(\.gz)?$/i, '') || 'field'}.${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_GRACE_MS);
}

export async function downloadField(
  { id, name }: JobInfo,
  format: FieldFormat,
  gzip: boolean = false,
): Promise<void> {
  const field = await (await (await service).job(id)).result();
  saveAs(
    await field.export(format, gzip ? { gzip } : undefined),
    name,
    format === 'json' ? 'npy.json' : format,
  );
}
