/** The methods that Python tries, in order, where it finds none of the name that the syntax stands for. */
const FALLBACKS = new Map(
  Object.entries({
    __bool__: ["__len__"],
    __ne__: ["__eq__"],
    __contains__: ["__iter__"],
    __str__: ["__repr__"],
    __format__: ["__str__", "__repr__"]
  })
)

const IN_PLACE = /^__i(add|sub|mul|truediv|floordiv|mod|pow|and|or|xor|matmul|lshift|rshift)__$/

/** For each method that syntax runs, its choices: the first that the class has is run. */
export const methodsRunBy = (name: string): ReadonlyArray<ReadonlyArray<string>> => {
  if (name === "__iter__") return [[name], ["__next__"]]
  if (name === "__aiter__") return [[name], ["__anext__"]]
  return [[name, ...(IN_PLACE.test(name) ? [`__${name.slice(3)}`] : (FALLBACKS.get(name) ?? []))]]
}
