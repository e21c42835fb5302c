// Works out a tool's settings from the literals of its configuration file, which is never run.
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { CONFIG_FOLDER, SETTINGS, type Settings, WORKING_FOLDER } from "../tools.js"
import { parametersOf } from "./functions.js"
import { argumentsOf, calledName, isFunction, keyOf, unwrapped } from "./syntax.js"

/** Constants and helpers may refer to each other, and so multiply. */
const MAX_STEPS = 20_000
const MAX_DEPTH = 40
const MAX_LENGTH = 1000

const BUILT_IN = new Map([
  ["__dirname", CONFIG_FOLDER],
  ["import.meta.dirname", CONFIG_FOLDER],
  ["__filename", `${CONFIG_FOLDER}/file`],
  ["import.meta.filename", `${CONFIG_FOLDER}/file`],
  ["import.meta.url", `${CONFIG_FOLDER}/file`],
  ["process.cwd()", WORKING_FOLDER]
])

const isText = (value: unknown): value is string => typeof value === "string"
const isAnchored = (path: string): boolean => path.startsWith(CONFIG_FOLDER) || path.startsWith(WORKING_FOLDER)

const concatenated = (pieces: ReadonlyArray<unknown>, separator = ""): string | undefined => {
  const text = pieces.every(isText) ? pieces.join(separator) : undefined
  return text !== undefined && text.length <= MAX_LENGTH ? text : undefined
}

/** What the functions of `node:path` and `node:url` give. `..` is left for whoever knows the folder. */
const pathCall = (name: string, given: ReadonlyArray<unknown>): string | undefined => {
  if (!given.every(isText)) return undefined
  const [first = "", base = ""] = given
  switch (name) {
    case "join":
      return concatenated(given, "/")
    case "resolve": {
      const start = given.findLastIndex(isAnchored)
      return concatenated(start === -1 ? [WORKING_FOLDER, ...given] : given.slice(start), "/")
    }
    case "dirname":
      return `${first}/..`
    case "URL":
      return `${base}${base.endsWith("/") ? "" : "/../"}${first}`
    default:
      return /^(?:fileURLToPath|normalize|normalizePath|realpathSync|slash)$/.test(name) ? first : undefined
  }
}

type Arguments = ReadonlyMap<string, unknown>

class Literals {
  readonly #declared = new Map<string, SyntaxNode | undefined>()
  #steps = 0
  #depth = 0

  /** A name that is declared twice has no known value. */
  declare(name: string, value: SyntaxNode | undefined): void {
    this.#declared.set(name, this.#declared.has(name) ? undefined : value)
  }

  valueOf(written: SyntaxNode | undefined, given: Arguments = new Map()): unknown {
    const node = unwrapped(written)
    if (node === undefined || this.#steps++ > MAX_STEPS || this.#depth > MAX_DEPTH) return undefined
    this.#depth++
    const value = (this.#declared.has(node.text) ? undefined : BUILT_IN.get(node.text)) ?? this.#read(node, given)
    this.#depth--
    return value
  }

  #read(node: SyntaxNode, given: Arguments): unknown {
    const of = (child: SyntaxNode | undefined) => this.valueOf(child, given)
    switch (node.type) {
      case "true":
      case "false":
        return node.type === "true"
      case "string":
      case "template_string":
        return concatenated(node.named.map(of))
      case "string_fragment":
        return node.text
      case "escape_sequence":
        return node.text.slice(1)
      case "template_substitution":
      case "computed_property_name":
      case "spread_element":
        return of(node.named[0])
      case "regex":
        return { pattern: node.child("pattern")?.text }
      case "identifier":
      case "shorthand_property_identifier":
        return given.has(node.text) ? given.get(node.text) : this.valueOf(this.#declared.get(node.text))
      case "binary_expression":
        return node.find("+") ? concatenated(node.named.map(of)) : undefined
      case "array":
        return node.named.flatMap((item) => (item.type === "spread_element" ? (of(item) ?? []) : [of(item) ?? null]))
      case "object":
        return Object.fromEntries(node.named.flatMap((part) => this.#entries(part, given)))
      case "member_expression": {
        const [object, name] = [of(node.child("object")), node.child("property")?.text ?? ""]
        if (isText(object)) return name === "pathname" ? object : undefined
        return Object.entries(object ?? {}).find(([key]) => key === name)?.[1]
      }
      case "call_expression":
      case "new_expression":
        return this.#call(node, given)
      default:
        return undefined
    }
  }

  #entries(part: SyntaxNode, given: Arguments): ReadonlyArray<readonly [string, unknown]> {
    const value = this.valueOf(part.child("value") ?? part, given)
    if (part.type === "spread_element") return isText(value) ? [] : Object.entries(value ?? {})
    const key = part.child("key") ?? part
    const name = key.type.endsWith("identifier") ? key.text : this.valueOf(key, given)
    return isText(name) && value !== undefined ? [[name, value]] : []
  }

  #call(node: SyntaxNode, given: Arguments): unknown {
    const callee = node.child("function") ?? node.child("constructor")
    const values = argumentsOf(node).flatMap((each) =>
      each.type === "spread_element" ? this.valueOf(each, given) : [this.valueOf(each, given)]
    )
    if (callee?.text === "require.resolve") return concatenated([CONFIG_FOLDER, ...values], "/")
    if (callee?.text === "RegExp") return { pattern: values[0] }
    const helper = callee?.type === "identifier" ? this.#declared.get(callee.text) : undefined
    if (!isFunction(helper) && helper?.type !== "function_declaration") return pathCall(calledName(callee), values)
    const bound = parametersOf(helper).map((parameter, at) => {
      const name = (parameter.child("pattern") ?? parameter).text
      return name.startsWith("...") ? ([name.slice(3), values.slice(at)] as const) : ([name, values[at]] as const)
    })
    const body = helper.child("body")
    return this.valueOf(
      body?.type === "statement_block" ? body.find("return_statement")?.named[0] : body,
      new Map(bound)
    )
  }
}

const descendants = (node: SyntaxNode, found: Array<SyntaxNode> = []): ReadonlyArray<SyntaxNode> => {
  found.push(node)
  for (const child of node.named) descendants(child, found)
  return found
}

/** Whether a callee is `….alias.set`, or a later `.set` of the same chain. */
const setsAlias = (callee: SyntaxNode | undefined): boolean => {
  const object = calledName(callee) === "set" ? callee?.child("object") : undefined
  return object !== undefined && (calledName(object) === "alias" || setsAlias(object.child("function")))
}

export const settingsOf = (root: SyntaxNode): Settings => {
  const [nodes, literals] = [descendants(root), new Literals()]
  for (const node of nodes) {
    if (node.type === "variable_declarator") literals.declare(node.child("name")?.text ?? "", node.child("value"))
    if (node.type === "function_declaration") literals.declare(node.child("name")?.text ?? "", node)
  }
  const settings: Record<string, Array<unknown>> = {}
  const add = (name: string, value: unknown) => {
    if (value !== undefined) (settings[name] ??= []).push(value)
  }
  const addAlias = (key: unknown, target: SyntaxNode | undefined) =>
    isText(key) && add("alias", { [key]: literals.valueOf(target) })
  for (const node of nodes) {
    const left = node.type === "assignment_expression" ? node.child("left") : undefined
    const isKey = node.type === "pair" || node.type === "shorthand_property_identifier"
    const name = isKey ? keyOf(node.child("key") ?? node) : calledName(left)
    if (SETTINGS.has(name)) add(name, literals.valueOf(node.child("value") ?? node.child("right") ?? node))
    else if (calledName(left?.child("object")) === "alias")
      addAlias(name || literals.valueOf(left?.child("index")), node.child("right"))
    else if (setsAlias(node.child("function"))) addAlias(literals.valueOf(argumentsOf(node)[0]), argumentsOf(node)[1])
  }
  return settings
}
