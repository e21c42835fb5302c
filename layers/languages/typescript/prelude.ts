export const LIB = "lib.d.ts"

/** Declarations that differ only in name. */
export const each = (names: string, declaration: string): string =>
  names.replace(/\w+/g, (name) => `${declaration.replace("#", name)};`)

/** The part of the standard library whose types are made from a caller's own: containers, iterators and promises. */
const standard = `
declare class Iterable<T> { item: T; next(): { value: T }; toArray(): T[] }
declare class Array<T> extends Iterable<T> {
  [index: number]: T;
  ${each("at pop shift", "#(): T")}
  ${each("slice reverse toReversed", "#(): T[]")}
  ${each("push unshift", "#(...items: T[]): void")}
  ${each("splice toSpliced", "#(start: number, count: number, ...items: T[]): T[]")}
  ${each("find findLast", "#<S = T>(f: (item: T) => item is S): S")}
  ${each("forEach some every findIndex findLastIndex", "#(f: (item: T, index: number, all: T[]) => void): void")}
  ${each("sort toSorted", "#(f: (a: T, b: T) => void): T[]")}
  ${each("reduce reduceRight", "#<U = T>(f: (total: U, item: T) => U, start: U): U")}
  concat(...items: (T | T[])[]): T[];
  fill(item: T): T[];
  flat(): Flat<T>[];
  filter<S = T>(f: (item: T) => item is S): S[];
  map<U>(f: (item: T, index: number, all: T[]) => U): U[];
  flatMap<U>(f: (item: T) => U[] | U): U[];
  values(): Iterable<T>;
  entries(): Iterable<[number, T]>;
  static from<T>(items: Iterable<T>): T[];
  static from<T, U>(items: Iterable<T>, f: (item: T) => U): U[];
}
declare class Set<T> extends Iterable<T> {
  constructor(items: Iterable<T>);
  add(item: T): Set<T>;
  ${each("values keys", "#(): Iterable<T>")}
  forEach(f: (item: T) => void): void;
}
declare class Map<K, V> extends Iterable<[K, V]> {
  constructor(items: Iterable<[K, V]>);
  get(): V; set(key: K, value: V): Map<K, V>; values(): Iterable<V>; keys(): Iterable<K>; entries(): Iterable<[K, V]>;
  forEach(f: (value: V, key: K) => void): void;
}
declare class Promise<T> {
  constructor(run: (resolve: (value: T) => void) => void);
  then<U>(f: (value: T) => Promise<U> | U): Promise<U>;
  ${each("catch finally", "#(): Promise<T>")}
  static resolve<T>(value: Promise<T> | T): Promise<T>;
  static all<T>(values: T): Promise<AllAwaited<T>>;
  static race<T>(values: Iterable<T>): Promise<Awaited<T>>;
}
declare class WeakRef<T> { constructor(target: T); deref(): T }
declare class Record<K, V> { [key: string]: V }
declare class Object {
  static values<T>(record: T): T[keyof T][];
  static entries<T>(record: T): [string, T[keyof T]][];
  static fromEntries<T>(entries: Iterable<[string, T]>): Record<string, T>;
  static assign<A, B, C, D>(target: A, first: B, second: C, third: D): A & B & C & D;
  ${each("freeze seal defineProperty defineProperties setPrototypeOf", "static #<T>(value: T): T")}
}
declare function structuredClone<T>(value: T): T;
declare const WeakMap: typeof Map;
type WeakMap<K, V> = Map<K, V>; type ReadonlyMap<K, V> = Map<K, V>; type ReadonlySet<T> = Set<T>;
${each("ReadonlyArray ArrayLike", "type #<T> = T[]")}
${each("Iterator IterableIterator Generator AsyncIterable AsyncIterator AsyncIterableIterator AsyncGenerator", "type #<T> = Iterable<T>")}
${each("Partial Required Readonly NonNullable NoInfer Pick Omit", "type #<T> = T")}
type PromiseLike<T> = Promise<T>;
`

/** A package's description is a module of this name, which no variable has. */
export const packageModule = (specifier: string): string =>
  `npm:${specifier
    .replace(/^(?:preact\/(?:compat|hooks)|preact)$/, "react")
    .replace(/^(?:lodash-es|underscore)\b/, "lodash")
    .replace("-lite", "")}`

const SAME_FUNCTION = "function #<F>(f: F): F"

/** The parts of common packages that hand a caller's own function or value back to it. */
const packages = `
declare module "npm:react" {
  ${each("FC FunctionComponent ComponentType", "type #<P> = (props: P) => void")}
  ${each("PropsWithChildren PropsWithoutRef", "type #<P> = P")}
  ${each("ComponentProps ComponentPropsWithRef ComponentPropsWithoutRef", "type #<C> = Props<C>")}
  ${each("RefObject MutableRefObject Ref ForwardedRef", "type #<T> = { current: T }")}
  type Dispatch<A> = (action: A) => void;
  type SetStateAction<S> = S | ((previous: S) => S);
  interface Context<T> {
    (props: { value: T }): void;
    Provider(props: { value: T }): void;
    Consumer(props: { children: (value: T) => void }): void;
  }
  class Component<P, S> { props: P; state: S; setState(next: S | ((state: S, props: P) => S)): void }
  class PureComponent<P, S> extends Component<P, S> {}
  function memo<P, F extends (props: P) => void>(component: F, areEqual: (a: Props<F>, b: Props<F>) => void): F;
  function forwardRef<T, P, F extends (props: P, ref: Ref<T>) => void>(render: F): F;
  function lazy<C>(load: () => Promise<{ default: C }>): C;
  ${each("useCallback useEffectEvent useDeferredValue cache", SAME_FUNCTION)}
  function useMemo<T>(make: () => T): T;
  ${each("useRef createRef", "function #<T>(initial: T): RefObject<T>")}
  function useState<S>(initial: S | (() => S)): [S, Dispatch<SetStateAction<S>>];
  function useReducer<S, A>(reducer: (state: S, action: A) => S, initial: S): [S, Dispatch<A>];
  function useSyncExternalStore<T>(subscribe: unknown, get: () => T): T;
  function useImperativeHandle<T>(ref: Ref<T>, make: () => T): void;
  function createContext<T>(initial: T): Context<T>;
  ${each("useContext use", "function #<T>(source: Context<T> | Promise<T>): T")}
}
declare module "npm:next/dynamic" { function load<C>(from: () => Promise<{ default: C } | C>): C; export { load as default } }
declare module "npm:react-redux" { function connect(): <F>(component: F) => F; }
declare module "npm:mobx-react" { ${each("observer", SAME_FUNCTION)} }
declare module "npm:lodash" { ${each("debounce throttle memoize once", SAME_FUNCTION)} }
`

export const prelude = standard + packages
