import { useSignal } from '@preact/signals';
import { useEffect } from 'preact/hooks';
import { resultOf } from './jobs.ts';
import { attempt } from '../shell/notice.ts';

/** A finished job's result, once it is read. */
export function useResult<Result>(id: string): Result | undefined {
  const result = useSignal<Result>();
  useEffect(() => void attempt(async () => (result.value = await resultOf<Result>(id))), [id, result]);
  return result.value;
}
