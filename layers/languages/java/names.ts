// What the extractor and the resolver agree on.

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
