import { each } from "../prelude.js"

/** The parts of Vue, Pinia and Svelte that hand a caller's own value back to it. */
export const frameworks = `
declare module "npm:vue" {
  class Ref<T> { value: T }
  class Refs<T> {}
  ${each("ShallowRef ComputedRef WritableComputedRef ModelRef", "type #<T> = Ref<T>")}
  ${each("MaybeRef MaybeRefOrGetter", "type #<T> = Ref<T> | T")}
  ${each("Reactive UnwrapRef UnwrapNestedRefs DeepReadonly Raw", "type #<T> = T")}
  type ToRefs<T> = Refs<T>;
  type PropType<T> = () => T;
  interface InjectionKey<T> { provided: T }
  ${each("ref shallowRef", "function #<T>(value: Ref<T> | T): Ref<T>")}
  ${each("useTemplateRef defineModel", "function #<T>(): Ref<T>")}
  function computed<T>(get: () => T): Ref<T>;
  function computed<T>(accessors: { get(): T; set(value: T): void }): Ref<T>;
  function toRef<T>(source: Ref<T> | (() => T) | T): Ref<T>;
  function toRef(object: unknown, key: string): Ref<unknown>;
  ${each("toRefs storeToRefs", "function #<T>(object: T): Refs<T>")}
  ${each("unref toValue", "function #<T>(source: Ref<T> | (() => T) | T): T")}
  ${each("reactive shallowReactive readonly shallowReadonly markRaw toRaw withDefaults", "function #<T>(value: T): T")}
  function defineProps<T>(): T;
  function inject<T>(key: InjectionKey<T>, fallback: T): T;
  function watch<T>(source: Ref<T> | (() => T), run: (value: T, before: T) => void): void;
  function defineAsyncComponent<C>(load: () => Promise<{ default: C }>): C;
  function defineAsyncComponent<C>(options: { loader: () => Promise<{ default: C }> }): C;
  function defineStore<S>(id: string, setup: () => S): () => S;
  function defineStore<S, G, A>(id: string, options: { state: () => S; getters: G; actions: A }): () => S & G & A;
  function defineStore<S, G, A>(options: { state: () => S; getters: G; actions: A }): () => S & G & A;
  function useState<T>(key: string, initial: () => T): Ref<T>;
}
declare module "npm:svelte" {
  class Readable<T> { subscribe(run: (value: T) => void): void; set(value: T): void; update(change: (value: T) => T): void }
  type Writable<T> = Readable<T>;
  ${each("readable writable", "function #<T>(value: T): Readable<T>")}
  function derived<S, T>(source: Readable<S>, compute: (value: S) => T): Readable<T>;
  function readonly<T>(store: Readable<T>): Readable<T>;
  function get<T>(store: { subscribe(run: (value: T) => void): void }): T;
  ${each("getContext", "function #<T>(): T")}
  function untrack<T>(run: () => T): T;
  function $props<T>(): T;
  function $bindable<T>(value: T): T;
  const $state: { <T>(value: T): T; raw<T>(value: T): T; snapshot<T>(value: T): T };
  const $derived: { <T>(value: T): T; by<T>(compute: () => T): T };
}
`
