import { type Deferred, type Outside, outsidesOf } from "../../../code/evaluation/symbolic.js"

export interface Link {
  readonly name: string
  readonly given: ReadonlyArray<Deferred>
}

/** The calls of a builder's chain, such as `get(a).post(b)`, from the first. It is empty for what is not from outside. */
export const chainOf = (value: Deferred | undefined): ReadonlyArray<Link> =>
  outsidesOf(value).flatMap((last) => {
    const links: Array<Link> = []
    for (let call: Outside | undefined = last; call?.arguments; call = call.of?.of)
      links.unshift({ name: call.of!.name.split(".").at(-1)!, given: call.arguments.given })
    return links
  })
