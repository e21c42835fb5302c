// Attributes name things too: a procedural macro of the project, or the function in `#[serde(default = "make")]`.
import type { Expression } from "../../../../schemas/expression.js"
import { memberOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Annotations } from "./attributes.js"
import { expressionsIn } from "./macroArguments.js"
import { itemNamed, type Place, use } from "./Place.js"
import { pathOf } from "./types.js"

const BUILT_IN =
  /^(cfg|cfg_attr|doc|test|ignore|should_panic|allow|warn|deny|forbid|expect|deprecated|must_use|inline|cold|track_caller|repr|non_exhaustive|path|default|no_mangle|export_name|link\w*|macro_\w+|proc_macro\w*|(rustfmt|clippy|diagnostic)::.*)$/
const STANDARD_DERIVES = /^(Debug|Clone|Copy|Default|Hash|(Partial)?(Eq|Ord)|[\s(),])*$/
const SERDE_PATH =
  /\b(default|(?:de)?serialize_with|with|skip_serializing_if|getter|(?:try_)?from|into)\s*=\s*"([\w:]+)"/g
/** The attributes of clap and its like, whose values are expressions. */
const WITH_EXPRESSIONS = /^(arg|clap|command|structopt)$/

const pathIn = (text: string, place: Place): Expression => {
  const [first = "", ...rest] = text.split("::")
  const here: Expression = ["operation", "self", place.module ?? -1]
  const start: Expression =
    first === "crate"
      ? ["operation", "crate", 0]
      : first === "super"
        ? ["operation", "super", 0, here]
        : first === "self"
          ? here
          : itemNamed(first, place)
  return rest.reduce(memberOf, start)
}

const serdeUses = (attribute: SyntaxNode, place: Place): void => {
  for (const [whole, key, text] of attribute.text.matchAll(SERDE_PATH)) {
    const literal = literalsIn(attribute).find((each) => whole.endsWith(each.text)) ?? attribute
    const path = pathIn(text!, place)
    use(/^(with|(try_)?from|into)$/.test(key!) ? "type" : "read", path, literal, place)
    // `with` names a module, and serde calls these two of its functions.
    for (const name of key === "with" ? ["serialize", "deserialize"] : [])
      use("operator", memberOf(path, name), literal, place)
  }
}

const literalsIn = (node: SyntaxNode): ReadonlyArray<SyntaxNode> =>
  node.type === "string_literal" ? [node] : node.children.flatMap(literalsIn)

export const attributeUses = ({ nodes }: Annotations, place: Place): void => {
  // What is on a field or a variant is no macro, but an option of one.
  const isMember = /^(field|variant)$/.test(place.file.builder.facts.definitions[place.user ?? -1]?.kind ?? "")
  for (const attribute of nodes) {
    const [path, tokens] = [attribute.named[0], attribute.child("arguments")]
    if (path === undefined) continue
    if (/\bserde\s*\(/.test(attribute.text)) serdeUses(attribute, place)
    else if (tokens !== undefined && path.text === "derive") {
      for (const each of STANDARD_DERIVES.test(tokens.text) ? [] : expressionsIn(tokens, place))
        if (!STANDARD_DERIVES.test(each.text)) pathOf(each, place, "call")
    } else if (tokens !== undefined && WITH_EXPRESSIONS.test(path.text)) {
      for (const each of expressionsIn(tokens, place)) place.file.valueOf(each.child("right"), place)
    } else if (!isMember && !BUILT_IN.test(path.text)) pathOf(path, place, "call")
  }
}
