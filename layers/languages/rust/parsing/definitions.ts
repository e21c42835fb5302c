import type { Expression, Space } from "../../../../schemas/expression.js"
import type { Definition, DefinitionKind } from "../../../../schemas/facts.js"
import { some, spanOf, standard, typeNamed } from "../../../code/parsing/expressions.js"
import { headOf, oneLine } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import {
  annotate,
  type Annotations,
  docstringOf,
  innerAnnotations,
  marksTest,
  noAnnotations,
  visibilityOf
} from "./attributes.js"
import { itemsIn, mayExpand } from "./macros.js"
import { bindPattern } from "./patterns.js"
import { nameOf, type Owner, type Place } from "./Place.js"
import { boundsOf, generics, lastName, typeOf } from "./types.js"
import { imports } from "./imports.js"
import { valueOf } from "./values.js"

const SPACES: Partial<Record<DefinitionKind, Space>> = { function: "value", constant: "value", macro: "macro" }
const MAX_SIGNATURE = 160

const signatureOf = (node: SyntaxNode): string => {
  const body = node.child("body")
  const isShort = node.end - node.start <= MAX_SIGNATURE && node.startLine === node.endLine
  const stop = body?.text.startsWith("{")
    ? body
    : node.type === "macro_definition"
      ? node.children[2]
      : isShort || node.type === "type_item"
        ? undefined
        : node.find("=")
  return headOf(node, stop?.start ?? node.end).replace(/[;,]$/, "")
}

const define = (
  node: SyntaxNode,
  kind: DefinitionKind,
  annotations: Annotations,
  place: Place,
  details: Partial<Definition> = {}
): number => {
  const { builder } = place.file
  const { owner } = place
  const name = nameOf(node.child("name"))
  const visibility = details.visibility ?? (owner?.isOpen ? "public" : visibilityOf(node))
  const index = builder.define({
    kind,
    name,
    ...spanOf(node),
    start: annotations.start ?? node.start,
    parent: place.parent,
    extension: owner?.extension,
    variant: owner?.variant,
    signature: signatureOf(node),
    docstring: docstringOf(annotations),
    decorators: some(annotations.attributes),
    visibility,
    ...details
  })
  // A tuple or unit struct is a value too.
  const isValueToo = node.type === "struct_item" && node.child("body")?.type !== "field_declaration_list"
  const space = isValueToo ? undefined : (SPACES[kind] ?? "type")
  builder.bind(owner?.members ?? place.scope, {
    name,
    value: ["definition", index],
    space,
    isPrivate: visibility === "private" || undefined
  })
  return index
}

const functionItem = (node: SyntaxNode, annotations: Annotations, outer: Place): void => {
  const { builder } = outer.file
  const given = (node.child("parameters")?.named ?? []).filter(
    ({ type }) => type.endsWith("parameter") && type !== "variadic_parameter"
  )
  const patternOf = (parameter: SyntaxNode) => parameter.child("pattern") ?? parameter.find("self")
  const isAsync = node.find("function_modifiers")?.find("async") !== undefined
  const returnType = node.child("return_type")
  const index = define(node, "function", annotations, outer, {
    isAsync: isAsync || undefined,
    isTest: marksTest({ ...annotations, attributes: annotations.attributes.filter((text) => !text.startsWith("cfg")) }),
    parameters: some(given.map((parameter) => oneLine(nameOf(patternOf(parameter))).replace(/^(mut|ref) /, ""))),
    returnType: returnType && headOf(returnType, returnType.end)
  })
  const { place, variables } = generics(node, outer)
  const parameters = given.flatMap((parameter): Array<Expression> => {
    const type =
      parameter.type === "self_parameter" ? (outer.owner?.self ?? null) : typeOf(parameter.child("type"), place)
    bindPattern(patternOf(parameter), type, { from: node.start, until: node.end }, place)
    return patternOf(parameter)?.type === "self" ? [] : [type]
  })
  const declared = typeOf(returnType, place)
  const typeVariables = some([...variables, ...(outer.owner?.typeVariables ?? [])])
  builder.facts.definitions[index]!.callables = [
    builder.callable({ parameters, returns: isAsync ? standard("Pending", declared) : declared, typeVariables })
  ]
  valueOf(node.child("body"), { ...place, parent: index, caller: index, owner: undefined })
}

/** Binds the fields of a struct or a variant in a scope of their own, and gives their names. */
const fields = (list: SyntaxNode | undefined, scope: number, place: Place): Array<string> => {
  const isOrdered = list?.type === "ordered_field_declaration_list"
  const declared = isOrdered ? list.all("type") : (list?.named ?? []).filter(({ type }) => type === "field_declaration")
  return declared.map((field, position) => {
    const name = isOrdered ? String(position) : nameOf(field.child("name"))
    place.file.builder.bind(scope, {
      name,
      value: typeOf(isOrdered ? field : field.child("type"), place),
      space: "value"
    })
    return name
  })
}

const withSelf = (place: Place, self: Expression): Expression => {
  place.file.builder.bind(place.scope, { name: "Self", value: self })
  return self
}

const typeItem = (node: SyntaxNode, kind: "class" | "enum" | "trait", annotations: Annotations, outer: Place): void => {
  const { builder } = outer.file
  const { place, variables } = generics(node, outer)
  const members = builder.scope()
  const index = define(node, kind, annotations, outer, { members, typeVariables: some(variables) })
  const definition = builder.facts.definitions[index]!
  const instance = typeNamed(
    ["definition", index],
    variables.map((variable) => ["variable", variable])
  )
  const body = node.child("body")
  const self = withSelf(
    place,
    kind === "trait" ? ["variable", builder.typeVariable({ name: "Self", isSelf: true, bounds: [instance] })] : instance
  )
  if (kind === "class") definition.fields = some(fields(body, members, place))
  else if (kind === "trait") {
    definition.bases = some(boundsOf(node.child("bounds"), place))
    items(body?.children ?? [], {
      ...place,
      parent: index,
      owner: { members, self, typeVariables: [], isOpen: definition.visibility === "public" }
    })
  } else {
    definition.variants = (body?.named ?? []).flatMap((variant) => {
      if (variant.type !== "enum_variant") return []
      const [name, scope] = [nameOf(variant.child("name")), builder.scope()]
      fields(variant.child("body"), scope, place)
      valueOf(variant.child("value"), place)
      builder.bind(members, { name, value: ["operation", "variant", name, instance, ["record", scope]] })
      return name
    })
  }
}

const implItem = (node: SyntaxNode, outer: Place): void => {
  const { builder } = outer.file
  if (node.find("!")) return
  const { place, variables } = generics(node, outer)
  const [type, trait, body] = [node.child("type"), node.child("trait"), node.child("body")]
  const target = withSelf(place, typeOf(type, place))
  const members = builder.scope()
  const compact = (part: SyntaxNode | undefined) =>
    oneLine(part?.text ?? "")
      .replace(/'\w+,? ?/g, "")
      .replace(/<>/g, "")
  const extension = builder.extension({
    name: lastName(type),
    header: `${compact(trait)} for ${compact(type)}`,
    target,
    trait: trait && typeOf(trait, place),
    traitName: trait && lastName(trait),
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
  items(body?.children ?? [], { ...place, owner })
}

const moduleItem = (node: SyntaxNode, annotations: Annotations, place: Place): void => {
  const { builder } = place.file
  const body = node.child("body")
  if (body !== undefined) {
    const scope = builder.scope()
    const index = define(node, "module", innerAnnotations(body, annotations), place, {
      members: scope,
      isTest: marksTest(annotations)
    })
    return items(body.children, { ...place, scope, module: index, parent: index, caller: index, owner: undefined })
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
      visibility,
      isTest: marksTest(annotations),
      docstring: docstringOf(annotations)
    }
    const index = (builder.facts.submodules ??= []).push(submodule) - 1
    builder.bind(place.scope, {
      name,
      value: ["operation", "mod", index],
      space: "type",
      isPrivate: visibility === "private" || undefined
    })
  }
}

const macroCall = (node: SyntaxNode, place: Place): void => {
  const [name, tokens] = [lastName(node.child("macro")), node.find("token_tree")]
  if (tokens === undefined || !mayExpand(name, place)) return
  const { definitions } = place.file.builder.facts
  const before = definitions.length
  const found = itemsIn(name, tokens, place)
  if (found.length === 0) return void valueOf(node, place)
  items(found, { ...place, macroDepth: place.macroDepth + 1 })
  if (!name.endsWith("thread_local")) return
  for (const added of definitions.slice(before))
    if (added.kind === "constant") added.value = standard("LocalKey", added.value ?? null)
}

const item = (node: SyntaxNode, annotations: Annotations, place: Place): void => {
  if (
    /_item$|^macro_definition$/.test(node.type) &&
    !/^(impl|foreign_mod)/.test(node.type) &&
    /^(\$.*|_|)$/.test(nameOf(node.child("name")))
  ) {
    return void valueOf(node.child("value"), place)
  }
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
      const inside = generics(node, place)
      const value: Expression =
        node.type === "type_item"
          ? typeOf(node.child("type"), inside.place)
          : ["intersection", ...boundsOf(node.child("bounds"), inside.place)]
      return void define(node, "typeAlias", annotations, place, { value, typeVariables: some(inside.variables) })
    }
    case "const_item":
    case "static_item":
      define(node, "constant", annotations, place, { value: typeOf(node.child("type"), place) })
      return void valueOf(node.child("value"), { ...place, owner: undefined })
    case "macro_definition":
      place.file.macros.set(nameOf(node.child("name")), node)
      return void define(node, "macro", annotations, place, {
        visibility: annotations.attributes.some((text) => text.startsWith("macro_export")) ? "public" : "private"
      })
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

/** Reads the items among `nodes`, each with the attributes and doc comments before it. */
export const items = (nodes: ReadonlyArray<SyntaxNode>, place: Place): void => {
  let annotations = noAnnotations()
  for (const node of nodes) {
    if (node.type.endsWith("comment") || node.type.endsWith("attribute_item")) annotate(annotations, node, "outer")
    else if (node.isNamed) {
      item(node, annotations, place)
      annotations = noAnnotations()
    }
  }
}
