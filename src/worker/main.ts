import { expose, proxy, transfer, transferHandlers, type TransferHandler } from 'comlink';
import { toErrorRecord } from '../core/errors.ts';
import { denseValues, sampleField } from '../core/field-reader.ts';
import type { WorkerProtocol } from '../core/protocol.ts';
import { inspectPoints } from '../jobs/inspect.ts';
import { receivePoints } from '../jobs/receive-points.ts';
import { jobNotFound } from './board.ts';
import { openService, type WorkerService } from './service.ts';
import { createViewHost } from './view.ts';

// Comlink keeps only an error's name, message and stack. A plain record crosses whole, with its code.
const thrown = transferHandlers.get('throw') as TransferHandler<{ value: unknown }, unknown>;
transferHandlers.set('throw', {
  ...thrown,
  serialize: ({ value }: { value: unknown }) => thrown.serialize({ value: toErrorRecord(value) }),
});

function handOver<T extends Float32Array<ArrayBuffer>>(array: T): T {
  return transfer(array, [array.buffer]);
}

let service: WorkerService;

const protocol: WorkerProtocol<Blob, OffscreenCanvas> = {
  async start(settings) {
    service = await openService(settings);
    service.board.listen((event) => postMessage({ event }));
    await service.queue.start();
  },
  inspect: (points) => inspectPoints(receivePoints(points), service.loadLazWasm),
  submit: (id, options, points) => service.queue.submit(id, options, points ? [receivePoints(points)] : []),
  async jobs() {
    await service.board.refresh();
    return service.board.infos();
  },
  async info(id) {
    const record = await service.db.job(id);
    if (!record) throw jobNotFound(id);
    return service.board.infoOf(record);
  },
  command: (id, command) => service.queue.command(id, command),
  result: (id) => service.results.summary(id),
  values: async (id) => handOver(await service.results.read(id, denseValues)),
  sample: async (id, xyz) => handOver(await service.results.read(id, (field) => sampleField(field, xyz))),
  exportField: (id, format) => service.results.exportField(id, format),
  view: async (canvas, onEvent) => proxy(await createViewHost(canvas, service.display, onEvent)),
  async stop() {
    await service.queue.stop();
    service.board.close();
    service.db.close();
  },
};

expose(protocol);
