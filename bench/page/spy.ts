type Method = (...args: never[]) => unknown;

/** Calls `listener` after each call of a class's method, which still does its work. Returns the undoing. */
export function spy<Name extends string, Host extends Record<Name, Method>>(
  { prototype }: { prototype: Host },
  name: Name,
  listener: (host: Host, result: ReturnType<Host[Name]>) => void,
): () => void {
  const original = prototype[name];
  prototype[name] = function (this: Host, ...args: never[]): unknown {
    const result = original.apply(this, args) as ReturnType<Host[Name]>;
    listener(this, result);
    return result;
  } as Host[Name];
  return () => void (prototype[name] = original);
}
