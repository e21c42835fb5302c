// The associated functions that common derives give a type, and that no loaded source declares.
import type { Definition } from "../../../schemas/facts.js"

/** The type itself, or the prelude's type that holds it. */
type Result = "Self" | "Result" | "Option" | "Iter" | "Slice"

/** Each function's name and result, and the derives of which a type needs one. The standard traits' need none. */
const FUNCTIONS: ReadonlyArray<readonly [name: RegExp, result: Result, derives?: RegExp]> = [
  [/^(default|from|clone)$/, "Self"],
  [/^(try_from|from_str)$/, "Result"],
  [/^parse(_from)?$/, "Self", /\b(Parser|Clap)\b/],
  [/^(try_parse(_from)?|from_arg_matches(_mut)?)$/, "Result", /\b(Parser|Clap|Args|Subcommand)\b/],
  [/^value_variants$/, "Slice", /\b(ValueEnum|ArgEnum)\b/],
  [/^from_(args|iter|clap)$/, "Self", /\bStructOpt\b/],
  [/^from_(args|iter)_safe$/, "Result", /\bStructOpt\b/],
  [/^from_args$/, "Result", /\bFromArgs\b/],
  [/^parse_args(_default)?_or_exit$/, "Self", /\bOptions\b/],
  [/^iter$/, "Iter", /\bEnumIter\b/],
  [/^from_repr$/, "Option", /\bFromRepr\b/],
  [/^from_[iuf](\d+|size)$/, "Option", /\bFromPrimitive\b/],
  [/^try_from_primitive$/, "Result", /\bTryFromPrimitive\b/],
  [/^deserialize$/, "Result", /\bDeserialize\b/],
  [/^decode(_length_delimited)?$/, "Result", /\bMessage\b/],
  [/^new$/, "Self", /\b(new|Constructor)\b/]
]

/** What `Type::name(…)` gives, where no loaded impl has that function. */
export const derivedResult = ({ decorators = [] }: Definition, name: string): Result | undefined =>
  FUNCTIONS.find(
    ([names, , derives]) =>
      names.test(name) &&
      (derives === undefined || decorators.some((text) => /\bderive ?\(/.test(text) && derives.test(text)))
  )?.[1]

/** What another crate's function gives, if it makes a value of its last type argument, as `argh::from_env::<Args>()` does. */
export const madeBy = (path: string): Result | undefined =>
  /^argh::(cargo_)?from_env$/.test(path)
    ? "Self"
    : /^(serde_\w+|toml|ron|envy)::(de::)?from_(str|slice|reader|value|env)$/.test(path)
      ? "Result"
      : undefined
