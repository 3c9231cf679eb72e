/** The one platform type that the core's interfaces name. Workers, pages and Node all have it. */
interface AbortSignal {
  readonly aborted: boolean;
  throwIfAborted(): void;
}
