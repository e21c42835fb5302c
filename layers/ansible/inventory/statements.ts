import type { YamlValue } from "../files/value.js"

export interface Assignment {
  readonly name: string
  readonly value: YamlValue
  readonly line: number | undefined
}

/** One thing that an inventory file says, in either syntax. Their order matters. */
export type Statement = { readonly group: string; readonly line: number | undefined } & (
  | { readonly kind: "group" }
  | { readonly kind: "child"; readonly child: string }
  | { readonly kind: "variables"; readonly assignments: Array<Assignment> }
  | { readonly kind: "hosts"; readonly entry: string; readonly assignments: ReadonlyArray<Assignment> }
)
