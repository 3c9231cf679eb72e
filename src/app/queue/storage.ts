import { computed, effect, signal } from '@preact/signals';
import { jobs } from './jobs.ts';
import { service } from '../shell/service.ts';

/** Missing on plain http. */
const manager = navigator.storage as StorageManager | undefined;

/** Whether jobs last only as long as the page. */
export const inMemory = signal(false);

/** What all jobs take, in bytes. */
export const usedBytes = computed(() => jobs.value?.reduce((sum, job) => sum + job.storedBytes, 0) ?? 0);

/** The browser's estimate of what can still be stored, in bytes, if it gives one. */
export const freeBytes = signal<number>();

/** Whether the browser has promised not to evict the jobs. Undefined until that is known. */
export const persistent = signal<boolean>();

let asked = false;

async function measure(): Promise<void> {
  const { quota, usage = 0 } = (await manager?.estimate().catch(() => undefined)) ?? {};
  freeBytes.value = quota === undefined ? undefined : Math.max(0, quota - usage);
}

/** Keeps the figures up to date for the life of the page. */
export async function followStorage(): Promise<void> {
  inMemory.value = (await service).inMemory;
  if (inMemory.value) return;
  effect(() => {
    void usedBytes.value;
    void measure();
  });
  const granted = await manager?.persisted().catch(() => false);
  if (!asked) persistent.value = granted ?? false;
}

/** Asks once in the life of the page, since a browser may put the question to the user. */
export async function askToPersist(): Promise<void> {
  if (asked || persistent.value || inMemory.value) return;
  asked = true;
  persistent.value = undefined;
  persistent.value = (await manager?.persist().catch(() => false)) ?? false;
}
