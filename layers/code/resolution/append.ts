/** `list` with one more item. Most lists stay short, and V8 gives one that is pushed to room for 17, so those are made anew. */
export const append = <Item>(list: Array<Item> | undefined, item: Item): Array<Item> => {
  if (list === undefined) return [item]
  if (list.length === 1) return [list[0]!, item]
  if (list.length === 2) return [list[0]!, list[1]!, item]
  list.push(item)
  return list
}
