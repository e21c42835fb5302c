// URLs as package managers take them, which `URL` cannot parse: scp-like, nested, or with a raw `/` in a password.

/** After the scheme, up to the last `@` of the authority; or a `user:password@` whose password has a slash in it. */
const USER_INFO = /((?:[a-z][a-z\d+.-]{0,30})(?::|%3A)\/\/)([^/\s]*|[^/:\s]*:(?!\d+\/|\/)[^@\s]{1,500})(?:@|%40)/gi
const SHORTHAND_USER_INFO = /^((?:github|gitlab|bitbucket|gist|sourcehut):)[^/]*@/i
const SCP_PASSWORD = /^[^/:@\s]+:[^/\s]+@(?=[\w-]+(?:\.[\w-]+)*\.[a-z]+:)/i

/** Tokens go by too many names to list, so only the parameters that choose a revision or a folder are kept. */
const HARMLESS_PARAMETER = /^(?:ref|rev|sha|tag|branch|version|path|subdirectory|egg)=/i

const withoutUserInfo = (_: string, scheme: string, userInfo: string): string =>
  // The account of an SSH URL is part of the address; over HTTP, a lone user name is often the token.
  /ssh/i.test(scheme) && /^[\w.-]+$/.test(userInfo) ? `${scheme}${userInfo}@` : scheme

const harmlessQuery = (_: string, query: string): string => {
  const kept = query.split("&").filter((parameter) => HARMLESS_PARAMETER.test(parameter))
  return kept.length === 0 ? "" : `?${kept.join("&")}`
}

/** A version, which may be a URL, without any user name, password or token. */
export const withoutCredentials = (version: string): string => {
  const bare = version.replace(USER_INFO, withoutUserInfo).replace(SHORTHAND_USER_INFO, "$1").replace(SCP_PASSWORD, "")
  return bare.includes("//") ? bare.replace(/(?:\?|%3F)([^#\s]*)/gi, harmlessQuery) : bare
}
