// How replies word an environment variable: who sets it, and what could not be resolved.
import type * as Insight from "../../layers/insight/Insight.js"
import { bounded, counted, listed } from "../../schemas/wording.js"
import type { Locate } from "./codeQuestions.js"

const [MAX_HOSTS, MAX_PLACES] = [12, 8]

const placeOf = ({ file, line }: Insight.Setter): string => (line === undefined ? file : `${file}:${line}`)

export const setterLine = (setter: Insight.Setter): string => {
  const { hosts, kind, name } = setter
  const where = hosts.length === 0 ? "no known host" : bounded(hosts, MAX_HOSTS).join(", ")
  return `${placeOf(setter)} ${kind}${name === undefined || kind === "Template" ? "" : ` ${JSON.stringify(name)}`} on ${where}`
}

export const settersTitle = ({ computedSetters, setters }: Insight.Variable): string =>
  setters === undefined
    ? "No Ansible project is loaded: load_ansible adds what sets it."
    : setters.length > 0
      ? `Set by ${counted(setters.length, "place")} in Ansible:`
      : `No play, task or template is proven to set it${computedSetters.length > 0 ? ", but one may, as noted" : ""}.`

/** The count of reads never stands alone where there may be more. */
export const readDoubts = ({ computedReads, mentions }: Insight.Variable): ReadonlyArray<string> => {
  const places = computedReads.length + mentions.length
  return places > 0 ? [`${counted(places, "unresolved place")} may be more`] : []
}

export const variableFiles = ({ computedReads, mentions, reads }: Insight.Variable) => [
  ...reads,
  ...mentions,
  ...computedReads
]

export const variableCaveats = (variable: Insight.Variable, at: Locate): ReadonlyArray<string> => {
  const { computedReads, computedSetters, mentions, name, total } = variable
  const line = (title: string, places: ReadonlyArray<string>) => listed(title, places, MAX_PLACES)
  return [
    line(`Strings that spell ${name}, and may or may not read it`, mentions.map(at)),
    line("Reads of a variable whose name is computed", computedReads.map(at)),
    line("These set variables whose names are computed", computedSetters.map(placeOf)),
    total === 0 ? "A dependency or another program may read it." : []
  ].flat()
}
