import {
  isInitializeRequest,
  type JSONRPCMessage,
  parseJSONRPCMessage,
  ProtocolErrorCode
} from "@modelcontextprotocol/server"

/** The message that some JSON is, if it is one. */
export const messageIn = (json: unknown): JSONRPCMessage | undefined => {
  try {
    return parseJSONRPCMessage(json)
  } catch {
    return undefined
  }
}

export const BAD_PARAMS = "The params must be an object, with a well-formed _meta if they have one."

/** Whether JSON would be a message but for its params. The SDK's transports call that a parse error, and lose its id. */
export const hasBadParams = (json: unknown): boolean =>
  messageIn(json) === undefined && messageIn({ ...Object(json), params: undefined }) !== undefined

/** The reply to a request over HTTP whose params the SDK's transport would not let through to a server. */
export const badParamsReply = (json: unknown): JSONRPCMessage | undefined => {
  const { id, method } = Object(json) as { id?: string | number; method?: unknown }
  const message = hasBadParams(json)
    ? BAD_PARAMS
    : method === "initialize" && messageIn(json) !== undefined && !isInitializeRequest(json)
      ? "The params of initialize are protocolVersion, capabilities and clientInfo."
      : undefined
  return message === undefined
    ? undefined
    : { jsonrpc: "2.0", id, error: { code: ProtocolErrorCode.InvalidParams, message } }
}
