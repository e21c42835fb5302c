// How values flow through JavaScript's syntax and its standard library. TypeScript's types leave little to guess.
import type { Expression, Operation } from "../../../../schemas/expression.js"
import type { Call } from "../../../../schemas/facts.js"
import type { Addition, FlowRules, Translator } from "../../../code/flow/FlowRules.js"
import {
  as,
  box,
  call,
  containers,
  either,
  type Flow,
  known,
  matcher,
  member,
  members,
  records,
  unbox
} from "../../../code/flow/terms.js"
import { type BoxKey, GETTER, ITEM } from "../../../code/flow/tokens.js"
import { genericInstance } from "../../../code/resolution/generics.js"
import type { Resolver } from "../../../code/resolution/Resolver.js"
import { CONSTRUCTOR } from "../names.js"

const words = (text: string) => new Set(text.split(/\s+/))

const VISITS_ITEMS = words("forEach map flatMap filter find findLast findIndex some every sort")
const KEEPS_ITEMS = words("filter slice splice concat reverse sort toSorted toReversed values")
const GIVES_ITEM = words("get at pop shift find findLast")
const ADDS_ITEM = words("push unshift add set")
const ONLY_INSPECTS =
  words(`push unshift add set has delete includes indexOf assign defineProperty inherits setPrototypeOf
  create freeze log removeListener removeEventListener off expect equal strictEqual toBe`)

const isItem = (key: BoxKey) => key === ITEM || typeof key === "number"

const valuesOf = (flow: Flow): Flow => either([unbox(flow, isItem), members(records(flow), () => true)])

/** `key` is a position, a pattern such as `on*`, or says nothing where it is computed. */
const indexed = (flow: Flow, key: string | number): Flow => {
  if (typeof key === "number") return unbox(flow, (each) => each === ITEM || each === key)
  return key.includes("*") ? either([unbox(flow, isItem), members(flow, matcher([key]))]) : valuesOf(flow)
}

const operation = (resolver: Resolver, whole: Operation, translator: Translator): Flow => {
  const [, name, detail, ...operands] = whole
  const at = (index: number) => translator.flowOf(operands[index])
  switch (name) {
    case "standard":
      return detail === "Promise" ? at(0) : box(ITEM, at(operands.length - 1))
    case "value":
    case "await":
    case "bound":
    case "exclude":
    case "guard":
    case "failedGuard":
    case "is":
    case "isNot":
    case "has":
    case "lacks":
      return at(0)
    case "first":
      return either([at(0), at(1)])
    case "narrow":
      return at(1) ?? at(0)
    case "instance":
      return as("instance", at(0))
    case "get":
      return box(GETTER, at(0))
    case "element":
      return unbox(at(0), isItem)
    case "index":
      return indexed(at(0), detail)
    case "item":
      return indexed(at(0), Number(detail))
    case "super": {
      const type = resolver.evaluate(translator.file, operands[0])
      const token = type?.kind === "definition" ? translator.tokenOf(genericInstance(type), "super") : undefined
      return token && (detail === CONSTRUCTOR ? member(known(token), CONSTRUCTOR) : known(token))
    }
    default:
      return translator.flowOfValue(resolver.evaluate(translator.file, whole))
  }
}

const onwardCall = ({ arguments: [first, ...rest] = [], callee, name }: Call, translator: Translator): Flow => {
  if (callee?.[0] !== "member") return undefined
  const flowOf = (expression: Expression | undefined) => translator.flowOf(expression)
  if (name === "call") return call(flowOf(callee[1]), { positional: rest.map(flowOf) })
  if (name === "apply") return call(flowOf(callee[1]), { positional: [], spread: flowOf(rest[0]) })
  if (name === "then") return call(flowOf(first), { positional: [flowOf(callee[1])] })
  return VISITS_ITEMS.has(name) ? call(flowOf(first), { positional: [unbox(flowOf(callee[1]), isItem)] }) : undefined
}

const standardCall = (made: Call, isOutside: boolean, translator: Translator): Flow => {
  const { arguments: given = [], callee, name } = made
  const at = (index: number) => translator.flowOf(given[index])
  if (name === "call" || name === "apply" || name === "then") return translator.onwardCallOf(made)
  if (isOutside) {
    if (name === "values") return box(ITEM, valuesOf(at(0)))
    if (name === "entries") return box(ITEM, box(1, valuesOf(at(0))))
    if (name === "Map")
      return box(
        ITEM,
        unbox(unbox(at(0), isItem), (key) => key === 1)
      )
    if (name === "Set" || name === "from") return box(ITEM, unbox(at(0), isItem))
    return name === "assign" || name === "freeze" || name === "resolve"
      ? either(given.map((_, index) => at(index)))
      : undefined
  }
  if (callee?.[0] !== "member") return undefined
  if (name === "map") return box(ITEM, translator.onwardCallOf(made))
  if (GIVES_ITEM.has(name)) return unbox(translator.flowOf(callee[1]), isItem)
  return KEEPS_ITEMS.has(name)
    ? containers(either([translator.flowOf(callee[1]), name === "concat" ? at(0) : undefined]))
    : undefined
}

const addition = ({ arguments: given = [], callee, name }: Call, translator: Translator): Addition | undefined =>
  callee?.[0] === "member" && ADDS_ITEM.has(name) && given.at(-1)
    ? [callee[1], () => box(ITEM, translator.flowOf(given.at(-1)))]
    : undefined

const container = (part: Expression, values: () => Flow, translator: Translator): Addition | undefined => {
  const made = part?.[0] === "result" ? translator.file.facts.calls[part[1]] : undefined
  const object =
    part?.[0] === "operation" && part[1] === "index"
      ? part[3]
      : made?.callee?.[0] === "member" && made.name === "get"
        ? made.callee[1]
        : undefined
  return object ? [object, () => box(ITEM, values())] : undefined
}

export const flowRules = (resolver: Resolver): FlowRules => ({
  protocol: { constructors: [CONSTRUCTOR] },
  covers: ({ path }) => /\.[cm]?jsx?$/i.test(path),
  conversions: new Map([
    ["prototype", "instance"],
    [CONSTRUCTOR, "class"]
  ]),
  operation: (whole, translator) => operation(resolver, whole, translator),
  standardCall,
  onwardCall,
  addition,
  container,
  onlyInspects: (name) => ONLY_INSPECTS.has(name)
})
