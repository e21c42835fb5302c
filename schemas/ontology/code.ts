import type { Vocabulary } from "./vocabulary.js"

const definitions = [
  "code:Function",
  "code:Class",
  "code:Trait",
  "code:Enum",
  "code:TypeAlias",
  "code:Constant",
  "code:Macro",
  "code:Field",
  "code:Variant"
] as const

export const code = {
  classes: {
    "code:Project": "A package with a manifest, or a loaded folder that has none",
    "code:Module": "A file, or an inline module or namespace",
    "code:Function": "Anything callable with a name, methods and constructors included",
    "code:Class": "A class, struct or union",
    "code:Trait": "A trait, interface or protocol",
    "code:Enum": "An enumeration",
    "code:TypeAlias": "Another name for a type",
    "code:Constant": "A module-level value",
    "code:Macro": "A macro definition",
    "code:Field": "A field, property or instance attribute",
    "code:Variant": "A member of an enumeration",
    "code:SiteList": "The lines on which one file uses things, kept for the tools",
    "code:Import": "One imported item",
    "code:Dependency": "A package that a project's manifest asks for",
    "code:Route": "One method and path that a web framework serves",
    "code:UnknownRoute": "A place that adds routes whose paths or methods the code does not tell",
    "code:Request": "One HTTP call in the code, unless it is to an outside host",
    "code:EnvironmentVariable": "One node for each name, across sources; its values are never stored"
  },
  properties: {
    "code:name": { from: [], to: "string", about: "The bare identifier" },
    "code:qualifiedName": {
      from: [...definitions, "code:Module"],
      to: "string",
      about: "The name with its module and owners"
    },
    "code:filePath": {
      from: ["code:Module", "code:FileChange"],
      to: "string",
      about: "Absolute on a file's Module; relative to the repository on a FileChange"
    },
    "code:rootPath": { from: ["code:Project"], to: "string", about: "Its folder, absolute" },
    "code:relativePath": { from: ["code:Module"], to: "string", about: "A file's path below the loaded root, with /" },
    "code:language": {
      from: ["code:Module", "code:Project"],
      to: "string",
      about: "rust, python, go, java, typescript or javascript"
    },
    "code:startLine": {
      from: [...definitions, "code:Module", "code:Import", "code:Route", "code:UnknownRoute", "code:Request"],
      to: "integer",
      about: "From 1; decorators and doc comments excluded"
    },
    "code:endLine": { from: [...definitions, "code:Module", "code:Import"], to: "integer", about: "Inclusive" },
    "code:definedIn": {
      from: [...definitions, "code:Module", "code:Import", "code:Route", "code:UnknownRoute", "code:Request"],
      to: ["code:Module"],
      about: "Always the file"
    },
    "code:contains": {
      from: [...definitions, "code:Module"],
      to: [...definitions, "code:Module"],
      about: "The definitions nested directly in it"
    },
    "code:inProject": { from: ["code:Module"], to: ["code:Project"], about: "The nearest project above the file" },
    "code:hasFunction": {
      from: ["code:Module", "code:Class", "code:Enum", "code:Trait"],
      to: ["code:Function"],
      about: "Direct members, from an impl in any file too"
    },
    "code:hasMethod": { from: ["code:Trait"], to: "string", about: "A method's name" },
    "code:hasField": { from: ["code:Class", "code:Trait"], to: "string", about: "A field's name" },
    "code:hasVariant": { from: ["code:Enum"], to: "string", about: "A variant's name" },
    "code:hasModule": { from: ["code:Module"], to: ["code:Module"], about: "A submodule" },
    "code:hasImport": { from: ["code:Module"], to: ["code:Import"], about: "One for each imported item" },
    "code:importPath": { from: ["code:Import"], to: "string", about: "What is imported, as written" },
    "code:isTypeOnly": { from: ["code:Import"], to: "boolean", about: "Gone at run time; only where true" },
    "code:exports": { from: ["code:Module"], to: "string", about: "An exported name" },
    "code:importsModule": { from: ["code:Module"], to: ["code:Module"], about: "A loaded module that it imports from" },
    "code:importsAtRunTime": {
      from: ["code:Module"],
      to: ["code:Module"],
      about: "Those among them that an import which is not type-only names"
    },
    "code:resolvesTo": {
      from: ["code:Import", "code:Request"],
      to: [...definitions, "code:Module", "code:Dependency", "code:Route"],
      about: "What the import names in the end, or the route that the request reaches"
    },
    "code:hasDependency": { from: ["code:Project"], to: ["code:Dependency"], about: "From the manifest" },
    "code:dependencyKind": {
      from: ["code:Dependency"],
      to: "string",
      about: "normal, dev, build, peer, optional or indirect"
    },
    "code:version": { from: ["code:Project", "code:Dependency"], to: "string", about: "As the manifest writes it" },
    "code:edition": {
      from: ["code:Project"],
      to: "string",
      about: "The Rust edition, the Go version in go.mod, or the Java release"
    },
    "code:implements": {
      from: ["code:Class", "code:Enum"],
      to: "string",
      about: "The name of a trait or interface that it implements"
    },
    "code:implementsTrait": {
      from: ["code:Class", "code:Enum"],
      to: ["code:Trait"],
      about: "A loaded trait or interface that it implements"
    },
    "code:implementedFor": { from: ["code:Trait"], to: "string", about: "The type of each implementation, as written" },
    "code:extends": {
      from: ["code:Class", "code:Trait", "code:Enum"],
      to: ["code:Class", "code:Trait", "code:Enum"],
      about: "A loaded base class or supertrait"
    },
    "code:overrides": { from: ["code:Function"], to: ["code:Function"], about: "The base or trait method" },
    "code:redeclares": {
      from: ["code:Field"],
      to: ["code:Field", "code:Function"],
      about: "The member of that name in a base or trait"
    },
    "code:calls": {
      from: ["code:Function", "code:Module"],
      to: ["code:Function"],
      about: "The target that a compiler would name"
    },
    "code:callsUnresolved": {
      from: ["code:Function", "code:Module"],
      to: "string",
      about: "A callee's name, where no loaded definition is proven"
    },
    "code:mayCall": {
      from: ["code:Function", "code:Module"],
      to: ["code:Function"],
      about: "Not proven, but some flow of values in the loaded code leads there"
    },
    "code:references": {
      from: [...definitions, "code:Module"],
      to: [...definitions, "code:Module"],
      about: "A proven use other than a call or an import, from the innermost definition around it"
    },
    "code:writes": {
      from: [...definitions, "code:Module"],
      to: definitions,
      about: "The assignments among its references"
    },
    "code:instantiates": {
      from: [...definitions, "code:Module"],
      to: definitions,
      about: "The constructions among its references"
    },
    "code:httpMethod": { from: ["code:Route", "code:Request"], to: "string", about: "Upper case, or for a route ANY" },
    "code:routePath": { from: ["code:Route"], to: "string", about: "Whole, with every prefix; parameters as {name}" },
    "code:matchesRest": {
      from: ["code:Route"],
      to: "boolean",
      about: "Only where true: it also serves every path below"
    },
    "code:handledBy": {
      from: ["code:Route", "code:UnknownRoute"],
      to: ["code:Function"],
      about: "The function that answers it"
    },
    "code:handledIn": {
      from: ["code:Route", "code:UnknownRoute"],
      to: ["code:Function", "code:Module"],
      about: "Where its handler is anonymous: what that is written in, and its calls belong to"
    },
    "code:handlerLines": {
      from: ["code:Route", "code:UnknownRoute"],
      to: "string",
      about: "Those of an anonymous handler, such as 12-18"
    },
    "code:framework": { from: ["code:Route", "code:UnknownRoute"], to: "string", about: "What serves it" },
    "code:unknownBecause": { from: ["code:UnknownRoute"], to: "string", about: "What is missing, and what is known" },
    "code:requests": {
      from: ["code:Function", "code:Module"],
      to: ["code:Route"],
      about: "A client's or a test's HTTP call, from any loaded folder"
    },
    "code:sentBy": { from: ["code:Request"], to: ["code:Function", "code:Module"], about: "The function around it" },
    "code:requestPath": {
      from: ["code:Request"],
      to: "string",
      about: "Without host and query, and with {…} for what is computed; none if all of it is"
    },
    "code:httpClient": {
      from: ["code:Request"],
      to: "string",
      about: "Such as fetch; none if the call only looks like a request"
    },
    "code:isInProcess": { from: ["code:Request"], to: "boolean", about: "A test client sends it; only where true" },
    "code:mayResolveTo": { from: ["code:Request"], to: ["code:Route"], about: "Not proven, but its path may fit" },
    "code:readsEnvironment": {
      from: [...definitions, "code:Module"],
      to: ["code:EnvironmentVariable"],
      about: "By its name, or as a field of a settings class"
    },
    "code:readsUnknownEnvironment": {
      from: ["code:Module"],
      to: "integer",
      about: "A line that reads a variable whose name is computed"
    },
    "code:sitesIn": { from: ["code:SiteList"], to: ["code:Module"], about: "The file" },
    "code:sites": {
      from: ["code:SiteList"],
      to: "string",
      about: "In a compact form that may change: ask find_references"
    },
    "code:parameter": { from: ["code:Function"], to: "string", about: "A parameter's name" },
    "code:returnType": { from: ["code:Function"], to: "string", about: "The annotation as written" },
    "code:signature": { from: definitions, to: "string", about: "As written, on one line" },
    "code:decorator": {
      from: [...definitions, "code:Module"],
      to: "string",
      about: "A decorator or attribute, without its @ or #[]"
    },
    "code:visibility": {
      from: [...definitions, "code:Module"],
      to: "string",
      about: "public, private, protected, crate or restricted"
    },
    "code:docstring": {
      from: [...definitions, "code:Module"],
      to: "string",
      about: "Without comment markers and common indent"
    },
    "code:isAsync": { from: ["code:Function"], to: "boolean", about: "Only where true" },
    "code:isTest": { from: ["code:Function", "code:Class", "code:Module"], to: "boolean", about: "Only where true" },
    "code:parseError": { from: ["code:Module"], to: "string", about: "Why a part of the file could not be read" }
  }
} as const satisfies Vocabulary
