// What the extractor and the resolver agree on.
//
// Beside those of all languages, facts have expressions of the form `["operation", tag, detail, ...operands]`:
//
//   local i            the type of the binding `i` of `LOCALS_SCOPE`
//   this d, super d    an instance of the definition `d`, or of its superclass
//   captured d v       inside the local class `d`, a field that it inherits, or else the variable `v` from around it
//   class t            the type `t` before `::`; `instance t` is a value of the class that `t` names
//   array t            an array of `t`; `element a` is an item of an array or an `Iterable`
//   either a b …       what several values have in common
//   component n r s    the `n`th component of the record `r`, matched against `s`
//   reference m o t    `o::m`, where the type `t` is wanted
//   returned c         what the lambda `c` must give; `discardable v` is a result that a `void` method may drop
//   path p             the package or class with the whole name `p`
//
// These are only ever the object of a used member: `elements t`, an annotation's; `cases scope s`, the labels of a
// `switch` over `s`; and `accessor m c`, the field that Lombok may have written the method `m` of the call `c` for.

/** The name that a class's constructors are bound by. */
export const CONSTRUCTOR = "<init>"

/** The scope that holds the types of local variables which are too long to repeat at each use. */
export const LOCALS_SCOPE = 1

/** Among a file's globals, it says that Lombok writes an accessor of this name there. */
export const accessorKey = (name: string): string => `${name}()`

export const within = (name: string, member: string): string => (name === "" ? member : `${name}.${member}`)

export const lastStep = (path: string): string => path.slice(path.lastIndexOf(".") + 1)

/** The numeric types, each of which widens to those after it; but nothing widens to `char`, nor `char` to `short`. */
export const NUMBERS: ReadonlyArray<string> = ["byte", "short", "char", "int", "long", "float", "double"]

/** The type of arithmetic on two numeric types. */
export const promoted = (left: string, right: string): string =>
  NUMBERS[Math.max(NUMBERS.indexOf("int"), NUMBERS.indexOf(left), NUMBERS.indexOf(right))]!
