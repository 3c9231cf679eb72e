import type { BigIntStats } from 'node:fs';
import { access, constants, open, readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import type { ByteSource, PointInput } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { usageError } from '../flags.ts';
import { reasonOf } from './system-error.ts';

/** A file that a command reads. */
export interface InputFile {
  path: string;
  identity: string;
  bytes: ByteSource;
}

/** The same for every name of a file, through symbolic and hard links. */
export function identityOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

function unreadable(path: string, cause: unknown): IsofrontError {
  const advice = /^https?:/i.test(path) ? 'Download it first.' : 'Check the path and its permissions.';
  return new IsofrontError('read-failed', `Cannot read ${path}: ${reasonOf(cause)}. ${advice}`, { cause });
}

/** The file is open only during a read, so a job may have more files than a process has descriptors. */
async function readRange(
  path: string,
  known: BigIntStats,
  offset: number,
  length: number,
  buffer?: ArrayBuffer,
): Promise<Uint8Array<ArrayBuffer>> {
  const fitting = Math.max(0, Math.min(length, Number(known.size) - offset));
  const bytes = new Uint8Array(buffer ?? new ArrayBuffer(fitting), 0, fitting);
  const file = await open(path);
  try {
    if ((await file.stat({ bigint: true })).mtimeNs !== known.mtimeNs)
      throw new Error('it changed meanwhile');
    for (let done = 0; done < bytes.length;) {
      const { bytesRead } = await file.read(bytes, done, bytes.length - done, offset + done);
      if (bytesRead === 0) throw new Error('it ended early');
      done += bytesRead;
    }
    return bytes;
  } finally {
    await file.close();
  }
}

async function findInput(path: string): Promise<InputFile> {
  const fail = (cause: unknown): never => {
    throw unreadable(path, cause);
  };
  await access(path, constants.R_OK).catch(fail);
  const stats = await stat(path, { bigint: true }).catch(fail);
  if (!stats.isFile()) {
    const what = stats.isDirectory()
      ? 'a folder. Name the files in it'
      : 'a pipe or a device. Save it to a file first';
    throw new IsofrontError('read-failed', `${path} is ${what}.`);
  }
  const bytes: ByteSource = {
    name: basename(path),
    size: Number(stats.size),
    read: (offset, length) => readRange(path, stats, offset, length).catch(fail),
    readInto: (offset, length, buffer) => readRange(path, stats, offset, length, buffer).catch(fail),
  };
  return { path, identity: identityOf(stats), bytes };
}

/** Checks that there are files, and that all can be read. */
export async function findInputs(paths: string[]): Promise<InputFile[]> {
  if (paths.length === 0) throw usageError('Name at least one file to read.');
  const inputs: InputFile[] = [];
  for (const path of paths) inputs.push(await findInput(path));
  return inputs;
}

export function asPoints(inputs: InputFile[]): PointInput[] {
  return inputs.map(({ bytes }) => ({ type: 'file', bytes }));
}

/** The build puts the decoder beside the bundle. */
export async function loadLazWasm(): Promise<ArrayBuffer> {
  try {
    return new Uint8Array(await readFile(`${import.meta.dirname}/laz-perf.wasm`)).buffer;
  } catch (cause) {
    const message = `Cannot read laz-perf.wasm in ${import.meta.dirname}: ${reasonOf(cause)}. Install isofront again.`;
    throw new IsofrontError('worker-failed', message, { cause });
  }
}
