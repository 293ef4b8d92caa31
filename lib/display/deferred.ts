import Module from "node:module";

type Loader = (request: string, ...rest: unknown[]) => object;

/** Stands in for a module, given the way to load the real one. */
export type StandIn = (load: () => object) => object;

/** Loads the module when it is first used. */
export const deferred: StandIn = (load) =>
  new Proxy(() => {}, {
    get: (_, key) => (key === "__esModule" ? undefined : Reflect.get(load(), key)),
    apply: (_, self, args) => Reflect.apply(load() as () => unknown, self, args),
  });

/** Loads a package with stand-ins for the slow modules that it requires and seldom uses. */
export function loadWithStandIns<Package>(
  standIns: Readonly<Record<string, StandIn>>,
  work: () => Package,
): Package {
  const loader = Module as unknown as { _load: Loader };
  const load = loader._load;
  loader._load = (request, ...rest) =>
    Object.hasOwn(standIns, request)
      ? standIns[request](() => load(request, ...rest))
      : load(request, ...rest);
  try {
    return work();
  } finally {
    loader._load = load;
  }
}
