import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import type { PlacedVolume } from '../../core/field/volume.ts';
import { latin1 } from '../bytes/byte-reader.ts';
import { readNpyVolume } from '../npy/read-volume.ts';
import { readNrrd } from '../nrrd/read.ts';
import type { VolumeOptions } from './values.ts';

const FORMATS = [
  { signature: /^NRRD000\d/, read: readNrrd },
  { signature: /^.NUMPY/, read: readNpyVolume },
];

/** Reads a whole volume, recognising its format by content. */
export async function readVolume(source: ByteSource, options: VolumeOptions): Promise<PlacedVolume> {
  if (source.size === 0)
    throw new IsofrontError(
      'empty-input',
      'The file is empty: it has no bytes. Copy, download or export it again.',
    );
  const head = latin1(await source.read(0, 8));
  const format = FORMATS.find(({ signature }) => signature.test(head));
  if (!format)
    throw new IsofrontError(
      'unknown-format',
      'The file is not a volume that isofront can read. Use NRRD, or a 2D or 3D NPY array.',
    );
  return format.read(source, options);
}
