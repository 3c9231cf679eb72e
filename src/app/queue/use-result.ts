import { useSignal } from '@preact/signals';
import { useEffect } from 'preact/hooks';
import { resultOf } from './jobs.ts';
import { attempt } from '../shell/notice.ts';

/** A finished job's result, once it is read. Without an id there is none. */
export function useResult<Result>(id: string | undefined): Result | undefined {
  const read = useSignal<{ id: string; result: Result }>();
  useEffect(() => {
    if (id) void attempt(async () => (read.value = { id, result: await resultOf<Result>(id) }));
  }, [id, read]);
  return read.value?.id === id ? read.value?.result : undefined;
}
