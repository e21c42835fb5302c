import { Input, type Memo } from "./Memo.js"

interface View<Item> {
  readonly input: Input
  readonly items: ReadonlyArray<Item>
}

/**
 * Items by key, gathered from all files. A memoised index would undo all its readers at any edit. This one is replaced
 * after each edit, and undoes only those who asked for items that have changed.
 */
export class Index<Key extends object | string, Item> {
  #items: ReadonlyMap<Key, ReadonlyArray<Item>> = new Map()
  readonly #byObject = new WeakMap<object, Map<string, View<Item>>>()
  readonly #byString = new Map<string, Map<string, View<Item>>>()

  constructor(
    private readonly memo: Memo,
    private readonly options: {
      /** Whether an item is among those of its key that a name selects. By default, all are. */
      readonly hasName?: (item: Item, name: string) => boolean
      readonly isSame?: (one: Item, other: Item) => boolean
    } = {}
  ) {}

  get(key: Key, name = ""): ReadonlyArray<Item> {
    let views = this.#viewsOf(key)
    if (views === undefined) {
      views = new Map()
      if (typeof key === "string") this.#byString.set(key, views)
      else this.#byObject.set(key, views)
    }
    let view = views.get(name)
    if (view === undefined) views.set(name, (view = { input: new Input(), items: this.#select(key, name) }))
    this.memo.read(view.input)
    return view.items
  }

  replace(entries: Iterable<readonly [Key, Item]>): void {
    const [before, after] = [this.#items, new Map<Key, Array<Item>>()]
    for (const [key, item] of entries) if (after.get(key)?.push(item) === undefined) after.set(key, [item])
    this.#items = after
    for (const key of new Set([...before.keys(), ...after.keys()])) {
      const views = this.#viewsOf(key)
      if (views === undefined || this.#areSame(before.get(key), after.get(key))) continue
      for (const [name, { input, items }] of views) {
        if (this.#areSame(items, this.#select(key, name))) continue
        views.delete(name)
        this.memo.invalidate(input)
      }
    }
  }

  #viewsOf(key: Key) {
    return typeof key === "string" ? this.#byString.get(key) : this.#byObject.get(key)
  }

  #select(key: Key, name: string): ReadonlyArray<Item> {
    const [items = [], { hasName }] = [this.#items.get(key), this.options]
    return hasName === undefined ? items : items.filter((item) => hasName(item, name))
  }

  #areSame(these: ReadonlyArray<Item> = [], those: ReadonlyArray<Item> = []): boolean {
    const { isSame = Object.is } = this.options
    return these.length === those.length && these.every((item, at) => isSame(item, those[at]!))
  }
}
