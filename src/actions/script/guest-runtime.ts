import type { Host, Runtime } from "./protocol.js";

/** Runs inside QuickJS, from its source text: it can use nothing from outside its own body. */
export function installRuntime(host: Host): Runtime {
  const world = globalThis as Record<string, unknown>;

  function show(value: unknown): string {
    if (value instanceof Error) {
      const line = /script:(\d+)/.exec(value.stack ?? "")?.[1];
      return `${value.name}: ${value.message}${line ? ` (line ${line})` : ""}`;
    }
    try {
      return typeof value === "object" ? (JSON.stringify(value) ?? String(value)) : String(value);
    } catch {
      return Object.prototype.toString.call(value);
    }
  }

  // QuickJS does not tell of unhandled rejections, so the promises that can be reached keep their own account.
  const NativePromise = Promise;
  const unhandled = new Map<object, unknown>();
  const handled = new WeakSet<object>();
  const waiting = new Set<object>();
  let [isListening, hasRaced] = [false, false];
  class WatchedPromise<T> extends NativePromise<T> {
    constructor(executor: ConstructorParameters<typeof Promise<T>>[0]) {
      super(executor);
      if (isListening) return;
      isListening = true;
      super.then(undefined, (reason) => handled.has(this) || unhandled.set(this, reason));
      isListening = false;
    }

    static override [Symbol.hasInstance](value: unknown): boolean {
      return value instanceof NativePromise;
    }

    static override race(rivals: Iterable<unknown>): Promise<never> {
      hasRaced = true;
      return NativePromise.race.call(WatchedPromise, [...rivals]) as Promise<never>;
    }

    static override any(rivals: Iterable<unknown>): Promise<never> {
      hasRaced = true;
      return NativePromise.any.call(WatchedPromise, rivals) as Promise<never>;
    }

    // biome-ignore lint/suspicious/noThenProperty: this is a promise
    override then<A = T, B = never>(...handlers: Parameters<Promise<T>["then"]>): Promise<A | B> {
      handled.add(this);
      unhandled.delete(this);
      return super.then(...handlers) as Promise<A | B>;
    }
  }
  const promised: Runtime["promised"] = <T>(work: () => T | PromiseLike<T>) => {
    const promise = new WatchedPromise<T>((resolve) => resolve(work()));
    const settle = (): boolean => waiting.delete(promise);
    waiting.add(promise);
    NativePromise.prototype.then.call(promise, settle, settle);
    return promise;
  };

  /** What promises, JSON and module loaders look for on any object. */
  const PROBES = ["then", "toJSON", "__esModule"];
  const watched: Runtime["watched"] = (name, members) =>
    new Proxy(members, {
      get(target, key) {
        if (typeof key === "string" && !(key in target) && !PROBES.includes(key)) host("lack", `${name}.${key}`);
        return Reflect.get(target, key);
      },
    });

  // Timers run in order, without waiting.
  const timers = new Map<number, { at: number; run: () => unknown }>();
  let [now, timerCount] = [0, 0];
  const modules = new Map<string, unknown>();
  const log = (...parts: unknown[]): void => void host("log", parts.map(show).join(" "));

  Object.assign(world, {
    Promise: WatchedPromise,
    console: { log, info: log, warn: log, error: log, debug: log },
    process: { version: "uxp-9.4.1-0", platform: "win32" },
    setTimeout(callback: (...values: unknown[]) => unknown, delay: number = 0, ...values: unknown[]): number {
      timers.set(++timerCount, { at: now + (Number(delay) || 0), run: () => callback(...values) });
      return timerCount;
    },
    clearTimeout: (id: number) => void timers.delete(id),
    require(name: string): unknown {
      if (!modules.has(name)) throw new Error(`Module not found: "${name}"`);
      return modules.get(name);
    },
  });

  return {
    host,
    promised,
    watched,
    provide(added) {
      for (const [name, module] of Object.entries(added)) modules.set(name, watched(name, module));
    },
    watchGlobals() {
      for (const [name, value] of Object.entries(world)) {
        if (typeof value !== "function" || value.constructor.name !== "AsyncFunction") continue;
        world[name] = function (this: unknown, ...values: unknown[]) {
          return promised(() => value.apply(this, values));
        };
      }
    },
    runTimer() {
      const [next] = [...timers].sort(([, a], [, b]) => a.at - b.at);
      if (!next) return false;
      timers.delete(next[0]);
      now = next[1].at;
      promised(next[1].run);
      return true;
    },
    failure() {
      if (unhandled.size > 0) return show(unhandled.values().next().value);
      // The loser of a race, such as a time limit that was called off, may rightly wait for ever.
      const isStuck = [...waiting].some((promise) => !hasRaced || !handled.has(promise));
      return isStuck ? "it still waits for a promise, and nothing is left that could settle it" : undefined;
    },
  };
}
