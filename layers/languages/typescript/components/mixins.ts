// Vue's options outside a `.vue` file, as in a mixin or `new Vue({…})`, where `this` has the `methods` and the `data`.
import { memberOf, operationOn } from "../../../code/parsing/expressions.js"
import type { Place } from "../parsing/Place.js"

/** An object with `methods` and one of these is taken for Vue's options. */
const OPTIONS = /^(?:data|computed|watch|props|mixins|template|render|created|mounted|beforeMount|beforeCreate)$/

/** Lets the functions of each such object, whose `this` is the literal that they are written in, see those members. */
export const joinOptions = ({ file: { builder, source } }: Place): void => {
  if (!/\bmethods\s*:/.test(source.text)) return
  builder.facts.scopes.forEach(({ bindings }, scope) => {
    const section = (name: string) => {
      const value = bindings.find((binding) => binding.name === name)?.value
      return value?.[0] === "record" ? [value[1]] : []
    }
    const [methods] = section("methods")
    if (methods === undefined || !bindings.some(({ name }) => OPTIONS.test(name))) return
    for (const each of [scope, ...["methods", "computed", "watch"].flatMap(section)]) {
      builder.glob(each, operationOn("get", memberOf(["record", scope], "data")))
      if (each !== methods) builder.glob(each, ["record", methods])
    }
  })
}
