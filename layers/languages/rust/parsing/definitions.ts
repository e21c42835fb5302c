import type { Expression } from "../../../../schemas/expression.js"
import { some, standard, typeNamed } from "../../../code/parsing/expressions.js"
import { headOf, oneLine } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import {
  type Annotations,
  docstringOf,
  eachAnnotated,
  innerAnnotations,
  marksTest,
  visibilityOf
} from "./attributes.js"
import { attributeUses } from "./attributeUses.js"
import { define } from "./define.js"
import { imports } from "./imports.js"
import { expand, groupOf, macroIn } from "./invocations.js"
import { borrowIn, Locals } from "./Locals.js"
import { insideArguments, itemsIn, mayRead } from "./macroArguments.js"
import { readArguments, useMacro } from "./macroValues.js"
import { fields, variants } from "./members.js"
import { bindPattern } from "./patterns.js"
import { nameOf, type Owner, type Place, under } from "./Place.js"
import { tokenUses } from "./tokenUses.js"
import { boundsOf, generics, lastName, typeOf } from "./types.js"
import { valueOf } from "./values.js"

const functionItem = (node: SyntaxNode, annotations: Annotations, outer: Place): void => {
  const { builder } = outer.file
  const given = (node.child("parameters")?.named ?? []).filter(
    ({ type }) => type.endsWith("parameter") && type !== "variadic_parameter"
  )
  const patternOf = (parameter: SyntaxNode) => parameter.child("pattern") ?? parameter.find("self")
  const isAsync = node.find("function_modifiers")?.find("async") !== undefined
  const returnType = node.child("return_type")
  const { definition, index, inside } = define(node, "function", annotations, outer, {
    isAsync: isAsync || undefined,
    isTest: marksTest({ ...annotations, attributes: annotations.attributes.filter((text) => !text.startsWith("cfg")) }),
    parameters: some(given.map((parameter) => oneLine(nameOf(patternOf(parameter))).replace(/^(mut|ref) /, ""))),
    returnType: returnType && headOf(returnType, returnType.end)
  })
  attributeUses(annotations, inside)
  for (const text of annotations.attributes) {
    const [isMacro, name = definition.name] = /^proc_macro(?:_attribute|_derive\(\s*(\w+))?/.exec(text) ?? []
    if (isMacro) builder.bind(outer.scope, { name, value: ["definition", index], space: "macro" })
  }
  const { place, variables } = generics(node, { ...inside, locals: new Locals(builder) })
  const parameters = given.flatMap((parameter): Array<Expression> => {
    const type =
      parameter.type === "self_parameter" ? (outer.owner?.self ?? null) : typeOf(parameter.child("type"), place)
    const isSelf = parameter.type === "self_parameter"
    bindPattern(
      patternOf(parameter),
      type,
      place,
      borrowIn(isSelf ? parameter : parameter.child("type")) ?? (isSelf ? outer.selfBorrow : undefined)
    )
    return patternOf(parameter)?.type === "self" ? [] : [type]
  })
  const returns = typeOf(returnType, place)
  const typeVariables = some([...variables, ...(outer.owner?.typeVariables ?? [])])
  definition.callables = [
    builder.callable({ parameters, returns: isAsync ? standard("Pending", returns) : returns, typeVariables })
  ]
  valueOf(node.child("body"), { ...place, parent: index, caller: index, owner: undefined, returns }, returns)
}

const withSelf = (place: Place, self: Expression): Expression => {
  place.file.builder.bind(place.scope, { name: "Self", value: self })
  return self
}

const typeItem = (node: SyntaxNode, kind: "class" | "enum" | "trait", annotations: Annotations, outer: Place): void => {
  const { builder } = outer.file
  const members = builder.scope()
  const { definition, index, inside } = define(node, kind, annotations, outer, { members })
  const { place, variables } = generics(node, { ...inside, parent: index, owner: undefined, self: null })
  definition.typeVariables = some(variables)
  const instance = typeNamed(
    ["definition", index],
    variables.map((variable) => ["variable", variable])
  )
  const body = node.child("body")
  const self = withSelf(
    place,
    kind === "trait" ? ["variable", builder.typeVariable({ name: "Self", isSelf: true, bounds: [instance] })] : instance
  )
  attributeUses(annotations, place)
  if (kind === "class") definition.fields = some(fields(body, members, place))
  else if (kind === "enum") definition.variants = variants(body, members, place, definition.visibility)
  else {
    definition.bases = some(boundsOf(node.child("bounds"), place))
    const owner = { members, self, typeVariables: [], isOpen: definition.visibility === "public" }
    items(body?.children ?? [], { ...place, owner })
  }
}

const implItem = (node: SyntaxNode, outer: Place): void => {
  const { builder } = outer.file
  const { place, variables } = generics(node, outer)
  const [type, trait, body] = [node.child("type"), node.child("trait"), node.child("body")]
  const target = withSelf(place, typeOf(type, place))
  const implemented = trait && typeOf(trait, place)
  if (node.find("!")) return
  // A trait is in scope in its own impl.
  if (implemented) builder.bind(place.scope, { name: "_", value: implemented, space: "type" })
  const members = builder.scope()
  const compact = (part: SyntaxNode | undefined) =>
    oneLine(part?.text ?? "")
      .replace(/'\w+,? ?/g, "")
      .replace(/<>/g, "")
  const extension = builder.extension({
    name: lastName(type),
    header: `${compact(trait)} for ${compact(type)}`,
    target,
    targetText: oneLine(type?.text ?? ""),
    trait: implemented,
    traitName: trait && lastName(trait),
    condition: place.condition,
    members,
    typeVariables: some(variables)
  })
  // The trait tells impls for one type apart, and so does whatever of the type is more than its name and variables.
  const own = new Set(variables.map((variable) => builder.facts.typeVariables[variable]!.name))
  const isPlain = (
    compact(type)
      .replace(/^((crate|super|self)::)+/, "")
      .match(/\w+|[^<>, ]/g) ?? []
  ).every((word) => word === lastName(type) || own.has(word))
  const variant =
    [trait && lastName(trait) + compact(trait.child("type_arguments")), !isPlain && compact(type)]
      .filter(Boolean)
      .join(" for ") || undefined
  const owner: Owner = {
    members,
    self: target,
    typeVariables: variables,
    extension,
    variant,
    isOpen: trait !== undefined
  }
  items(body?.children ?? [], { ...place, owner, self: target, selfBorrow: borrowIn(type) })
}

const moduleItem = (node: SyntaxNode, annotations: Annotations, place: Place): void => {
  const { builder } = place.file
  const body = node.child("body")
  if (body !== undefined) {
    const scope = builder.scope()
    const { index, inside } = define(node, "module", innerAnnotations(body, annotations), place, {
      members: scope,
      isTest: marksTest(annotations)
    })
    const read = () =>
      items(body.children, { ...inside, scope, module: index, parent: index, caller: index, owner: undefined })
    return annotations.attributes.includes("macro_use") ? read() : place.file.macros.within(read)
  }
  const [name, visibility] = [nameOf(node.child("name")), visibilityOf(node)]
  const paths = annotations.attributes.flatMap(
    (text) => /^(?:cfg_attr\(.*,\s*)?path\s*=\s*"(.*?)"/.exec(text)?.[1] ?? []
  )
  const isAlwaysElsewhere = annotations.attributes.some((text) => /^path\s*=/.test(text))
  for (const path of isAlwaysElsewhere ? paths : [undefined, ...paths]) {
    const submodule = {
      name,
      path,
      parent: place.module,
      condition: place.condition,
      visibility,
      isTest: marksTest(annotations),
      docstring: docstringOf(annotations)
    }
    const index = (builder.facts.submodules ??= []).push(submodule) - 1
    builder.bind(place.scope, {
      name,
      value: ["operation", "mod", index],
      isModule: true,
      space: "type",
      isPrivate: visibility === "private" || undefined
    })
  }
}

const macroDefinition = (node: SyntaxNode, annotations: Annotations, place: Place): void => {
  const has = (attribute: string) => annotations.attributes.some((text) => text.startsWith(attribute))
  const { definition, inside } = define(node, "macro", annotations, place, {
    visibility: has("macro_export") ? "public" : "private"
  })
  const rules = node.children[2] && groupOf(node.children[2])
  const macro = place.file.macros.define(
    definition.name,
    rules,
    place.parent ?? -1,
    place.caller !== place.module,
    place.condition
  )
  if (macro.path === undefined) for (const { template } of macro.rules) tokenUses(template, inside)
}

/** A macro that is not expanded is taken to define the items that it is given. */
const macroCall = (node: SyntaxNode, place: Place): void => {
  const [name, tokens, macro] = [lastName(node.child("macro")), node.find("token_tree"), macroIn(node, place)]
  const expanded = macro && expand(node, macro, "items", place)
  const { definitions } = place.file.builder.facts
  const before = definitions.length
  if (expanded !== undefined) items(expanded.node?.children ?? [], expanded.place)
  if (expanded?.isComplete || definitions.length > before || tokens === undefined || !mayRead(name, place)) return
  const found = itemsIn(name, tokens, place)
  if (found.length === 0) return void readArguments(node, place)
  if (macro === undefined) useMacro(node, place)
  items(found, under(macro?.attributes ?? [], insideArguments(place)))
  if (!name.endsWith("thread_local")) return
  for (const added of definitions.slice(before))
    if (added.kind === "constant") added.value = standard("LocalKey", added.value ?? null)
}

const item = (node: SyntaxNode, annotations: Annotations, place: Place): void => {
  const isUnnamed =
    /^(?!impl|foreign_mod).*_item$|^macro_definition$/.test(node.type) && /^(\$.*|_|)$/.test(nameOf(node.child("name")))
  if (isUnnamed) return void valueOf(node.child("value"), place, typeOf(node.child("type"), place))
  switch (node.type) {
    case "function_item":
    case "function_signature_item":
      return functionItem(node, annotations, place)
    case "struct_item":
    case "union_item":
      return typeItem(node, "class", annotations, place)
    case "enum_item":
      return typeItem(node, "enum", annotations, place)
    case "trait_item":
      return typeItem(node, "trait", annotations, place)
    case "impl_item":
      return implItem(node, place)
    case "mod_item":
      return moduleItem(node, annotations, place)
    case "type_item":
    case "associated_type": {
      const { definition, inside } = define(node, "typeAlias", annotations, place)
      const generic = generics(node, inside)
      definition.typeVariables = some(generic.variables)
      definition.value =
        node.type === "type_item"
          ? typeOf(node.child("type"), generic.place)
          : ["intersection", ...boundsOf(node.child("bounds"), generic.place)]
      return
    }
    case "const_item":
    case "static_item": {
      const { definition, inside } = define(node, "constant", annotations, place)
      definition.value = typeOf(node.child("type"), inside)
      return void valueOf(node.child("value"), { ...inside, owner: undefined }, definition.value)
    }
    case "macro_definition":
      return macroDefinition(node, annotations, place)
    case "use_declaration":
    case "extern_crate_declaration":
      return imports(node, place)
    case "foreign_mod_item":
      return items(node.child("body")?.children ?? [], place)
    case "expression_statement":
    case "ERROR":
      return items(node.children, place)
    case "macro_invocation":
      return macroCall(node, place)
  }
}

/** Reads the items among `nodes`. */
export const items = (nodes: ReadonlyArray<SyntaxNode>, place: Place): void =>
  eachAnnotated(nodes, (node, annotations) => item(node, annotations, under(annotations.attributes, place)))
