import * as Effect from "effect/Effect"
import { commit, repository } from "../support/git.js"
import { infrastructure } from "../support/infrastructure.js"
import { Tools } from "../support/tools.js"

export const util = (result) => `import main
def parse(text):
    """Reads a configuration file."""
    return ${result}
def _forgotten(): pass
class Shape:
    def area(self): pass
class Square(Shape):
    def area(self): return parse("")
`

export const main = `import yaml
from util import parse, Shape
def run(plugin):
    parse("x")
    plugin.parse()
def measure(shape: Shape): shape.area()
`

/** A repository with code, history and Ansible, all loaded. */
export const project = Effect.gen(function* () {
  const path = yield* repository
  commit(path, "Deploy", infrastructure, "First")
  const rest = {
    "pyproject.toml": '[project]\nname = "demo"\ndependencies = ["pyyaml", "idle"]\n',
    "tests/test_main.py": "from main import run\ndef test_run(): run(None)\n"
  }
  commit(path, "Start", { "src/util.py": util(1), "src/main.py": main, ...rest }, "First")
  commit(path, "Note", { "src/util.py": `${util(1)}# note\n`, "src/main.py": `${main}# note\n` }, "Second")
  commit(path, "Fix parsing", { "src/util.py": util(2) }, "Second")
  yield* Effect.all([
    Tools.loadCode.call({ path }),
    Tools.loadGitHistory.call({ path, symbols: true }),
    Tools.loadAnsible.call({ path })
  ])
  return path
})
