// In Java each overload is a Function of its own, whose IRI ends with its parameters' types, and a constructor has its
// class's name. Users write and read an overload as `Gson.toJson(Object, Type)`.
/** As much of a node as tells a constructor. */
interface Named {
  readonly iri: string
  readonly name: string
  readonly qualifiedName: string
}

export const isJava = (file: string): boolean => /\.java$/i.test(file)

const JAVA_FUNCTION = /^([^#]*#function\/.*\.java:[^/]*?)(?:\(([^()]*)\))?(?:~\d+)?$/i

/** None for anything but a Java function. */
export const parameterTypesOf = (iri: string): ReadonlyArray<string> | undefined => {
  const [whole, , types] = JAVA_FUNCTION.exec(iri) ?? []
  return whole === undefined ? undefined : (types?.split("-").map(decoded) ?? [])
}

const decoded = (text: string): string => {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/** The same for all overloads of a method. */
export const overloadedName = (iri: string): string => JAVA_FUNCTION.exec(iri)?.[1] ?? iri

export const withoutParameters = (label: string): string => label.replace(/\([^()]*\)$/, "")

export const isNamedAsItsClass = ({ iri, name, qualifiedName }: Named): boolean =>
  `.${qualifiedName}`.endsWith(`.${name}.${name}`) && parameterTypesOf(iri) !== undefined

/** A class's name means the class, where it spells its constructors too. */
export const withoutOwnConstructors = <Node extends Named>(nodes: ReadonlyArray<Node>): ReadonlyArray<Node> => {
  const classes = new Set(nodes.map(({ name, qualifiedName }) => `${qualifiedName}.${name}`))
  return nodes.filter((node) => !(classes.has(node.qualifiedName) && isNamedAsItsClass(node)))
}

/** A parameter as it may be written, `final java.util.List<T>... items`, as its type's bare name: `List[]`. */
const typeIn = (parameter: string): string => {
  const [, path = "", brackets = ""] =
    /^\s*(?:(?:final|@[\w.]+)\s+)*((?:[\p{L}\p{N}_$]+\.)*[\p{L}\p{N}_$]+)(.*)$/su.exec(parameter) ?? []
  return path.slice(path.lastIndexOf(".") + 1) + "[]".repeat(brackets.split(/\[|\.\.\./).length - 1)
}

/** Whether a Java function has the parameters that a user listed, with their type arguments left out. */
export const hasParameters = (iri: string, list: string): boolean =>
  parameterTypesOf(iri)?.map(typeIn).join() === list.split(",").map(typeIn).join()
