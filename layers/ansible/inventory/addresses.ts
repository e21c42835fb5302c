// Host names, ports and ranges such as `web[01:20]`, as an inventory writes them.
import { counted } from "../../../schemas/wording.js"
import { Malformed, quotedName } from "../files/problem.js"

export const MAX_HOSTS = 100_000
const MAX_NAME_LENGTH = 1000

const LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

const isHostName = (text: string): boolean =>
  text
    .replace(/\[(?:[a-z]:[a-z]|\d+:\d+)(?::\d+)?\]/gi, "0")
    .split(".")
    .every((label) => /^[\p{L}\p{N}_][\p{L}\p{N}_-]*$/u.test(label) && !/[_-]$/.test(label))

const PIECE = String.raw`(?:[\da-f]{1,4}|\[[\da-f]+:[\da-f]+(?::\d+)?\])`

/** Ansible takes whatever begins like an IPv6 address for one, so `fe80::1:web` is one name and not a union. */
const IPV6_START = new RegExp(
  String.raw`^(?:(?:${PIECE}:){7}${PIECE}|(?:${PIECE}:){1,6}:|::|(?:0:){5}(?:0|ffff):(?:${PIECE}\.){3}${PIECE})`,
  "i"
)

const isAddress = (text: string): boolean => isHostName(text) || IPV6_START.test(text)

/** `host`, `host:port` or `[host]:port`, where the host is a name or an IP address and may hold ranges. */
export const parseAddress = (text: string): { readonly host: string; readonly port?: string } | undefined => {
  const [, host, port] = /^\[(.+)\]:(\d+)$/.exec(text) ?? /^((?:[^:[\]]|\[[^\]]*\])*):(\d+)$/.exec(text) ?? []
  if (host === undefined || port === undefined) return isAddress(text) ? { host: text } : undefined
  return isAddress(host) ? { host, port: String(BigInt(port)) } : undefined
}

/** What `begin:end` or `begin:end:step` stands for. */
const rangeOf = (entry: string, range: string, room: number, line: number | undefined): Array<string> => {
  const invalid = (rule: string) => new Malformed(`the host range in ${quotedName(entry)} ${rule}`, line)
  const [first, end, stride = "1", ...extra] = range.split(":")
  const begin = first || "0"
  if (!end || extra.length > 0) throw invalid("must be begin:end or begin:end:step")
  const step = Number(stride)
  if (!Number.isInteger(step) || step < 1) throw invalid("needs a step of 1 or more")
  const width = /^0./.test(begin) ? begin.length : 0
  if (width > 0 && end.length !== width) throw invalid("is padded, so begin and end must be of one length")
  const isLettered = /^[a-z]:[a-z]$/i.test(`${begin}:${end}`)
  if (!isLettered && !/^\d+$/.test(begin + end)) throw invalid("must run between two numbers or two letters")
  const from = isLettered ? LETTERS.indexOf(begin) : Number(begin)
  const to = isLettered ? LETTERS.indexOf(end) : Number(end)
  if (isLettered && from > to) throw invalid("must not begin after its end")
  const length = Math.max(0, Math.floor((to - from) / step) + 1)
  if (!(length <= room)) throw invalid(`is over the limit of ${counted(MAX_HOSTS, "host")}`)
  return Array.from({ length }, (_, at) =>
    isLettered ? LETTERS.charAt(from + at * step) : String(BigInt(begin) + BigInt(at * step)).padStart(width, "0")
  )
}

/** The hosts that one entry of an inventory names, and their port. */
export const expandHosts = (
  entry: string,
  line: number | undefined
): { readonly names: ReadonlyArray<string>; readonly port: string | undefined } => {
  if (entry === "" || entry.length > MAX_NAME_LENGTH) {
    throw new Malformed(`a host's name must have 1 to ${MAX_NAME_LENGTH} characters`, line)
  }
  const { host, port } = parseAddress(entry) ?? { host: entry }
  let names = [""]
  for (const [at, piece] of host.split(/\[([^\]]*)\]/).entries()) {
    if (piece.includes("[")) throw new Malformed(`${quotedName(entry)} has a [ that is not closed`, line)
    const endings = at % 2 === 0 ? [piece] : rangeOf(entry, piece, MAX_HOSTS / Math.max(1, names.length), line)
    names = names.flatMap((name) => endings.map((ending) => name + ending))
  }
  return { names, port }
}
