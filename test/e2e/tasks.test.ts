import { describe, expect, it } from "@effect/vitest"
import { TasksClientExtension } from "@modelcontextprotocol/client/ext/tasks"
import * as Effect from "effect/Effect"
import { folderWith } from "../support/files.js"
import { httpServer } from "../support/serve.js"
import { nextClient, nextOverHttp, nextOverStdio } from "./clients.js"

const transports = {
  stdio: (root, client) => nextOverStdio(root, {}, client),
  HTTP: (_, client) => Effect.flatMap(httpServer({ autoload: true }), (address) => nextOverHttp(address, client))
}

describe.each(Object.entries(transports))("over %s", (_, connect) => {
  it.scopedLive("a call that loads is a task for a client that asks, and no other call is", () =>
    Effect.gen(function* () {
      const root = yield* folderWith({ "pyproject.toml": "", "a.py": "def f(): pass\n" })
      const tasks = new TasksClientExtension()
      yield* connect(root, nextClient({ extensions: [tasks], roots: [root] }))
      const outcome = (name, input) =>
        Effect.promise(async () => {
          const { kind, result, task } = await tasks.callTool({ name, arguments: input })
          const { content, isError = false } = result ?? (await tasks.waitFor(task.taskId)).result
          return [kind, isError, content[0].text]
        })
      const found = expect.stringContaining("a.py:1")
      expect(yield* outcome("find_symbol", { name: "f" })).toEqual(["task", false, found])
      expect(yield* outcome("find_symbol", { name: "f" })).toEqual(["result", false, found])
      expect(yield* outcome("load_code", { path: root })).toEqual([
        "task",
        false,
        expect.stringContaining("1 function")
      ])
      expect(yield* outcome("load_code", { path: `${root}/no` })).toEqual([
        "task",
        true,
        expect.stringContaining("ENOENT")
      ])
    })
  )
})
