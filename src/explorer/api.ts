export interface Term {
  readonly type: string
  readonly value: string
}

export interface Results {
  readonly head: { readonly vars?: ReadonlyArray<string> }
  readonly results?: { readonly bindings: ReadonlyArray<Readonly<Record<string, Term | undefined>>> }
  readonly boolean?: boolean
}

const TOKEN = "oxigraph-mcp token"

export const hasToken = (): boolean => localStorage.getItem(TOKEN) !== null

export const keepToken = (token: string): void => localStorage.setItem(TOKEN, token)

export const request = async (
  path: string,
  signal: AbortSignal,
  init: { body?: string; headers?: Record<string, string> } = {}
): Promise<Response> => {
  const headers = { ...init.headers, authorization: `Bearer ${localStorage.getItem(TOKEN)}` }
  const response = await fetch(path, {
    ...init,
    method: init.body === undefined ? "GET" : "POST",
    headers,
    signal
  }).catch(() => {
    throw new Error(signal.aborted ? "Stopped." : "The server does not answer. Is oxigraph-mcp serve still running?")
  })
  if (response.status === 401) {
    localStorage.removeItem(TOKEN)
    dispatchEvent(new HashChangeEvent("hashchange"))
  }
  if (!response.ok) throw new Error(await response.text())
  return response
}

export const get = async <Answer>(
  what: "overview" | "layout" | "outline" | "search" | "definition" | "references",
  argument: string,
  signal: AbortSignal
): Promise<Answer> => (await request(`explorer/${what}?q=${encodeURIComponent(argument)}`, signal)).json()

export const sparql = (query: string, signal: AbortSignal): Promise<Response> =>
  request("sparql", signal, {
    body: query,
    headers: {
      "content-type": "application/sparql-query",
      accept: "application/sparql-results+json, application/n-triples"
    }
  })

export const select = async (query: string, signal: AbortSignal) =>
  ((await (await sparql(query, signal)).json()) as Results).results?.bindings ?? []
