import { expose, proxy, transfer, transferHandlers, type TransferHandler } from 'comlink';
import { toErrorRecord } from '../core/errors.ts';
import type { WorkerProtocol } from '../core/job/protocol.ts';
import { moveJob, runCommand } from './queue/commands.ts';
import { holdLifeLock } from './queue/locks.ts';
import { openService, type WorkerService } from './service.ts';
import { inspect } from './stored-scan.ts';
import { isWebHelper, serveAsWebHelper } from './threads/web.ts';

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
  hello: holdLifeLock,
  async start(settings) {
    service = await openService(settings);
    service.jobStore.listen((event) => postMessage({ event }));
    await service.intake.resume(await service.queue.start());
  },
  inMemory: async () => service.inMemory,
  async inspect(inputs, options) {
    if ('job' in inputs[0]) await service.intake.arrival(inputs[0].job);
    return inspect(service, inputs, options);
  },
  submit: (id, options, inputs) => service.intake.submit(id, options, inputs),
  async jobs() {
    await service.jobStore.refresh();
    return service.jobStore.infos();
  },
  info: (id) => service.jobStore.info(id),
  async command(id, command) {
    if (command !== 'resume' && command !== 'retry') service.queue.halt(id, command === 'pause');
    if (command === 'pause') service.intake.halt(id);
    const withdrawn = (command === 'cancel' || command === 'remove') && (await service.intake.withdraw(id));
    await service.intake.arrival(id);
    if (!withdrawn || (await service.db.job(id))) await runCommand(service, id, command);
  },
  move: (id, index) => service.intake.arrival(id).then(() => moveJob(service, id, index)),
  result: (id) => service.intake.arrival(id).then(() => service.results.summary(id)),
  values: async (id) => handOver(await service.results.values(id)),
  sample: async (id, xyz) => handOver(await service.results.sample(id, xyz)),
  async data(id) {
    const data = await service.results.data(id);
    const arrays = Object.values<unknown>({ ...data }).filter((value) => ArrayBuffer.isView(value));
    return transfer(
      data,
      arrays.map(({ buffer }) => buffer),
    );
  },
  exportShape: (id, format) => service.results.exportShape(id, format),
  exportField: (id, format, options) => service.results.exportField(id, format, options),
  async view(canvas, onEvent) {
    const { createViewHost } = await import('../view/host.ts');
    service.points.hasViews = true;
    return proxy(await createViewHost(canvas, service, onEvent));
  },
  async stop() {
    await Promise.all([service.queue.stop(), service.intake.stop()]);
    service.jobStore.close();
    service.db.close();
  },
};

if (isWebHelper()) void serveAsWebHelper();
else expose(protocol);
