import wasmUrl from 'laz-perf/lib/laz-perf.wasm?url';
import { toErrorRecord } from '../../src/core/errors.ts';
import { blobSource } from '../../src/formats/bytes/byte-source.ts';
import { openCloud } from '../../src/cloud/scan.ts';

const loadLazWasm = async (): Promise<ArrayBuffer> => (await fetch(wasmUrl)).arrayBuffer();

self.onmessage = ({ data }: MessageEvent<Blob>) =>
  openCloud({ type: 'file', bytes: blobSource(data) }, { loadLazWasm }).then(
    ({ info }) => self.postMessage(info),
    (error: unknown) => self.postMessage(toErrorRecord(error)),
  );
