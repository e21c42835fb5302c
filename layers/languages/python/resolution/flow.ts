// How values flow through Python's syntax and its standard library.

import type { Expression, Operation } from "../../../../schemas/expression.js"
import type { Call, Definition } from "../../../../schemas/facts.js"
import type { Addition, FlowRules, Translator } from "../../../code/flow/FlowRules.js"
import {
  as,
  box,
  call,
  containers,
  either,
  elements,
  type Flow,
  item,
  known,
  map,
  matcher,
  members,
  records,
  special,
  unbox
} from "../../../code/flow/terms.js"
import {
  type BoxKey,
  DELEGATE,
  GETTER,
  isObject,
  ITEM,
  keywordIn,
  keywordKey,
  PARTIAL,
  type Receiver,
  STATIC,
  type Token
} from "../../../code/flow/tokens.js"
import { alternatives } from "../../../code/resolution/Value.js"
import type { MemberResolver } from "./MemberResolver.js"
import { methodsRunBy } from "./specialMethods.js"

/** What a dictionary holds. Its keys are not followed. */
const VALUE = "value"

/** A name with a known part that matches more modules than this says too little. */
const MAX_MODULES = 64

const words = (text: string) => new Set(text.split(/\s+/))

const COLLECTS = words("list tuple set frozenset sorted reversed iter deque chain islice tee cycle")
const RETURNS_ARGUMENT = words("copy deepcopy update_wrapper closing proxy replace run wait_for create_task")
const ONLY_INSPECTS =
  words(`isinstance issubclass callable getattr setattr hasattr id type repr str print len signature wraps
  update_wrapper property staticmethod classmethod append add insert setdefault get pop remove discard index count format
  iscoroutinefunction isfunction ismethod getfullargspec assertEqual assertIs assertIn`)

const isItem = (key: BoxKey) => key === ITEM || typeof key === "number"
const isValue = (key: BoxKey) => key === VALUE || keywordIn(key) !== undefined

/** Whether a box is the one under a key, which is empty where it is computed. */
const isUnder = (wanted: string | number) => (key: BoxKey) =>
  key === ITEM ||
  key === VALUE ||
  (wanted === ""
    ? isItem(key) || isValue(key)
    : typeof wanted === "string"
      ? key === keywordKey(wanted)
      : key === wanted || (wanted < 0 && isItem(key)))

const elementsOf = (flow: Flow): Flow => elements(flow, isItem, ["__iter__", "__aiter__"], ["__next__", "__anext__"])

const patternsOf = (key: Expression | undefined, translator: Translator): ReadonlyArray<string> =>
  translator
    .originsOf(key)
    .flatMap((origin) => (origin?.[0] === "operation" && origin[1] === "text" ? String(origin[2]) : []))

const receiverOf = (definition: Definition | undefined): Receiver =>
  definition?.decorators?.includes("staticmethod")
    ? "none"
    : definition?.decorators?.includes("classmethod") || definition?.name === "__init_subclass__"
      ? "class"
      : "instance"

const operation = (resolver: MemberResolver, whole: Operation, translator: Translator): Flow => {
  const [, name, detail, ...operands] = whole
  // An operand that was translated twice would double the work at each level of a formula.
  const flows = new Map<number, Flow>()
  const at = (index: number) =>
    (flows.has(index) ? flows : flows.set(index, translator.flowOf(operands[index]))).get(index)
  const staticAt = (index: number) => resolver.evaluate(translator.file, operands[index])
  switch (name) {
    case "possibly":
    case "assign":
      return either(operands.map((_, index) => at(index)))
    case "standard":
      return detail === "Awaitable" ? at(0) : detail === "dict" ? box(VALUE, at(1)) : box(ITEM, at(0))
    case "await":
    case "spread":
      return at(0)
    case "isNot": {
      const ruledOut = alternatives(staticAt(1)).flatMap((type) => translator.tokenOf(type, "instance") ?? [])
      const isRuledOut = (token: Token) =>
        token.kind === "instance" && ruledOut.some((each) => isObject(each) && each.type === token.type)
      return ruledOut.length === 0 ? at(0) : map(at(0), (token) => (isRuledOut(token) ? undefined : token))
    }
    case "slice":
    case "contents":
      return containers(at(0))
    case "is":
      return at(1) === undefined ? at(0) : either([containers(at(0)), at(1)])
    case "classOf":
      return as("class", at(0))
    case "instance":
      return as("instance", at(0))
    case "super": {
      const token = translator.tokenOf(staticAt(0), "super")
      return token && known(token)
    }
    case "staticmethod":
      return box(STATIC, at(0))
    case "classmethod":
      return map(at(0), (token) => (token.kind === "function" ? token.routine.bound : undefined))
    case "get":
      return box(GETTER, at(0))
    case "delegate":
      return box(DELEGATE, at(0))
    case "getattr": {
      const patterns = patternsOf(operands[1], translator)
      // A module that is held in a variable serves as a table of plug-ins.
      return patterns.length > 0
        ? members(at(0), matcher(patterns))
        : members(records(at(0)), (each) => each[0] !== "_")
    }
    case "element":
      return elementsOf(at(0))
    case "unpack":
      return unbox(at(0), (key) => key === ITEM || key === detail || (Number(detail) < 0 && isItem(key)))
    case "index":
      return item(at(0), isUnder(detail), "__getitem__")
    case "enter":
      // A generator that `contextmanager` wraps gives what it yields.
      return item(at(0), (key) => key === ITEM, String(detail))
    case "special":
      return special(at(0), [String(detail)])
    case "operator":
      return either([
        special(at(0), [String(detail)], at(1)),
        detail === "__add__" || detail === "__or__" ? containers(either([at(0), at(1)])) : undefined
      ])
    case "module":
      return translator.flowOfValue(resolver.evaluate(translator.file, whole))
    default:
      return undefined
  }
}

const importedModules = (resolver: MemberResolver, name: Expression | undefined, translator: Translator): Flow => {
  const constants = (resolver.declarations(translator.file, name, "value") ?? []).flatMap(
    ({ definition }) => /= ["']([\w.]+)["']$/.exec(definition?.signature ?? "")?.[1] ?? []
  )
  const patterns = [...patternsOf(name, translator), ...constants]
  const paths = patterns.length === 0 ? [] : resolver.pathsOfModules(matcher(patterns))
  const files = paths.length > MAX_MODULES ? [] : paths.flatMap((path) => resolver.workspace.file(path) ?? [])
  return either(files.map((file) => translator.flowOfValue({ kind: "module", file })))
}

const standardFunction = (resolver: MemberResolver, made: Call, translator: Translator): Flow => {
  const { arguments: given = [], name } = made
  const at = (index: number) => translator.flowOf(given[index])
  const keywords = () => (made.keywords ?? []).map(([key, value]) => [key, translator.flowOf(value)] as const)
  if (COLLECTS.has(name)) return box(ITEM, either(given.map((_, index) => elementsOf(at(index)))))
  if (RETURNS_ARGUMENT.has(name)) return at(0)
  switch (name) {
    case "next":
    case "min":
    case "max":
      return either([elementsOf(at(0)), at(1)])
    case "filter":
      return box(ITEM, elementsOf(at(1)))
    case "from_iterable":
      return box(ITEM, elementsOf(elementsOf(at(0))))
    case "map":
      return box(ITEM, translator.onwardCallOf(made))
    case "enumerate":
      return box(ITEM, box(1, elementsOf(at(0))))
    case "zip":
      return box(ITEM, either(given.map((_, index) => box(index, elementsOf(at(index))))))
    case "defaultdict":
      return box(VALUE, call(at(0), { positional: [] }))
    case "dict":
    case "OrderedDict":
      return either([
        box(VALUE, either([unbox(at(0), isValue), unbox(elementsOf(at(0)), (key) => key === 1)])),
        ...keywords().map(([key, value]) => (key === "" ? value : box(keywordKey(key), value)))
      ])
    case "partial":
    case "partialmethod":
      translator.run(call(at(0), { positional: given.slice(1).map((_, index) => at(index + 1)), keywords: keywords() }))
      return box(PARTIAL, at(0))
    case "import_module":
      return importedModules(resolver, given[0], translator)
    default:
      // A decorator from outside is taken to give back what it was given.
      return given.length === 1 && (name === "" || given[0]?.[0] === "definition") ? at(0) : undefined
  }
}

const onwardCall = ({ arguments: given = [], callee, keywords, name }: Call, translator: Translator): Flow => {
  const on = (callback: Expression | undefined, items: Expression | undefined) =>
    callback ? call(translator.flowOf(callback), { positional: [elementsOf(translator.flowOf(items))] }) : undefined
  const key = () => keywords?.find(([keyword]) => keyword === "key")?.[1]
  if (callee?.[0] === "member") return name === "sort" ? on(key(), callee[1]) : undefined
  if (name === "map" || name === "filter") return on(given[0], given[1])
  return name === "sorted" || name === "min" || name === "max" || name === "groupby" ? on(key(), given[0]) : undefined
}

const containerMethod = ({ arguments: given = [], name }: Call, object: () => Flow, translator: Translator): Flow => {
  switch (name) {
    case "get":
    case "pop":
    case "popleft":
    case "setdefault": {
      const key = given[0]?.[0] === "operation" && given[0][1] === "text" ? given[0][2] : ""
      return either([unbox(object(), isUnder(key)), translator.flowOf(given[1])])
    }
    case "values":
      return box(
        ITEM,
        unbox(object(), (key) => key === ITEM || isValue(key))
      )
    case "items":
      return box(
        ITEM,
        box(
          1,
          unbox(object(), (key) => key === ITEM || isValue(key))
        )
      )
    case "copy":
    case "union":
    case "difference":
    case "intersection":
      return containers(object())
    default:
      return undefined
  }
}

const addition = ({ arguments: given = [], callee, name }: Call, translator: Translator): Addition | undefined => {
  const last = given.at(-1)
  if (callee?.[0] !== "member" || !last) return undefined
  switch (name) {
    case "append":
    case "appendleft":
    case "add":
    case "insert":
    case "put":
    case "put_nowait":
      return [callee[1], () => box(ITEM, translator.flowOf(last))]
    case "setdefault":
      return [callee[1], () => box(VALUE, translator.flowOf(given[1]))]
    case "extend":
    case "update":
      return [callee[1], () => containers(translator.flowOf(last))]
    default:
      return undefined
  }
}

const container = (part: Expression, values: () => Flow, translator: Translator): Addition | undefined => {
  const made = part?.[0] === "result" ? translator.file.facts.calls[part[1]] : undefined
  if (made?.callee?.[0] === "member" && (made.name === "setdefault" || made.name === "get")) {
    return [made.callee[1], () => box(VALUE, values())]
  }
  if (part?.[0] !== "operation" || part[1] !== "index") return undefined
  const [, , key, object = null] = part
  return [object, () => box(typeof key === "string" && key !== "" ? keywordKey(key) : VALUE, values())]
}

export const flowRules = (resolver: MemberResolver): FlowRules => ({
  protocol: {
    constructors: ["__new__", "__init__"],
    call: "__call__",
    missing: "__getattr__",
    assign: "__setattr__",
    descriptor: ["__get__", "__set__"]
  },
  covers: () => true,
  bindings: (file, name, scope, at) => {
    const found = resolver.visible(file, name, scope, at, "value")
    return found === undefined || "kind" in found ? undefined : found
  },
  receiverOf,
  conversions: new Map([["__class__", "class"]]),
  // What a metaclass assigns to its instance is an attribute of the class.
  extraAncestors: (type) =>
    resolver
      .lineage(type)
      .flatMap((each) =>
        each.kind === "instance" ? alternatives(resolver.evaluate(each.file, each.definition.value)) : []
      ),
  operation: (whole, translator) => operation(resolver, whole, translator),
  operator: (operand, name) =>
    /^__a?iter__$/.test(name) ? elementsOf(operand) : special(operand, methodsRunBy(name)[0]!),
  standardCall: (made, isOutside, translator) => {
    const { callee } = made
    return either([
      isOutside ? standardFunction(resolver, made, translator) : undefined,
      callee?.[0] === "member" && !isOutside
        ? containerMethod(made, () => translator.flowOf(callee[1]), translator)
        : undefined
    ])
  },
  onwardCall,
  addition,
  container,
  onlyInspects: (name) => ONLY_INSPECTS.has(name)
})
