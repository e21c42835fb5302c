export const LIB = "lib.d.ts"

/** Methods that differ only in name. */
const methods = (names: string, signature: string): string => names.replace(/\w+/g, `$&${signature};`)

/** The part of the standard library whose types are made from a caller's own: containers, iterators and promises. */
export const prelude = `
declare class Iterable<T> { item: T; next(): { value: T }; toArray(): T[] }
declare class Array<T> extends Iterable<T> {
  [index: number]: T;
  ${methods("at pop shift", "(): T")}
  ${methods("slice splice concat reverse toReversed fill", "(): T[]")}
  ${methods("find findLast", "(f: (item: T) => void): T")}
  ${methods("forEach some every findIndex findLastIndex", "(f: (item: T) => void): void")}
  ${methods("sort toSorted", "(f: (a: T, b: T) => void): T[]")}
  ${methods("reduce reduceRight", "<U>(f: (total: U, item: T) => void, start: U): U")}
  filter(f: (item: T) => void): T[];
  map<U>(f: (item: T) => U): U[];
  flatMap<U>(f: (item: T) => U[] | U): U[];
  push(item: T): void;
  values(): Iterable<T>;
  entries(): Iterable<[number, T]>;
  static from<T>(items: Iterable<T>): T[];
  static from<T, U>(items: Iterable<T>, f: (item: T) => U): U[];
}
declare class Set<T> extends Iterable<T> {
  constructor(items: Iterable<T>);
  ${methods("values keys", "(): Iterable<T>")}
  forEach(f: (item: T) => void): void;
}
declare class Map<K, V> extends Iterable<[K, V]> {
  constructor(items: Iterable<[K, V]>);
  get(): V; values(): Iterable<V>; keys(): Iterable<K>; entries(): Iterable<[K, V]>;
  forEach(f: (value: V, key: K) => void): void;
}
declare class Promise<T> {
  then<U>(f: (value: T) => Promise<U> | U): Promise<U>;
  ${methods("catch finally", "(): Promise<T>")}
  static resolve<T>(value: Promise<T> | T): Promise<T>;
}
declare class WeakRef<T> { constructor(target: T); deref(): T }
declare class Record<K, V> { [key: string]: V }
declare class Object {
  static values<T>(record: Record<string, T>): T[];
  static entries<T>(record: Record<string, T>): [string, T][];
  static assign<A, B>(target: A, source: B): A & B;
  static ${methods("freeze", "<T>(value: T): T")}
  static ${methods("seal", "<T>(value: T): T")}
}
declare const WeakMap: typeof Map;
type WeakMap<K, V> = Map<K, V>; type ReadonlyMap<K, V> = Map<K, V>; type ReadonlySet<T> = Set<T>;
${"ReadonlyArray ArrayLike".replace(/\w+/g, "type $&<T> = T[];")}
${"Iterator IterableIterator Generator AsyncIterable AsyncIterator AsyncIterableIterator AsyncGenerator".replace(/\w+/g, "type $&<T> = Iterable<T>;")}
${"Partial Required Readonly NonNullable NoInfer Pick Omit Exclude".replace(/\w+/g, "type $&<T> = T;")}
type PromiseLike<T> = Promise<T>;
`
