import type { LanguageLoader } from "../../code/LanguageLoader.js"
import { django } from "./frameworks/django.js"
import { fastapi } from "./frameworks/fastapi.js"
import { flask } from "./frameworks/flask.js"
import { flaskRestful } from "./frameworks/flaskRestful.js"
import { restFramework } from "./frameworks/restFramework.js"
import { isManifest, manifests } from "./manifests.js"
import { BUILTINS, prelude } from "./prelude.js"
import { PythonResolver } from "./resolution/PythonResolver.js"

const CACHES = new Set([
  "__pycache__",
  "__pypackages__",
  "site-packages",
  ".tox",
  ".nox",
  ".eggs",
  ".venv",
  ".mypy_cache"
])

export const python: LanguageLoader = {
  id: "python",
  extensions: { ".py": "python", ".pyi": "python", ".pyw": "python" },
  isManifest,
  ignores: (name, entries) =>
    CACHES.has(name) ||
    entries.has("pyvenv.cfg") ||
    entries.has("conda-meta") ||
    (name === "venv" && !entries.has("__init__.py")),
  extractor: "python",
  prelude: { [BUILTINS]: prelude },
  manifests,
  resolver: (workspace) => new PythonResolver(workspace),
  lowering: async () => (await import("./lowering.js")).lowering,
  frameworks: [django, fastapi, flask, flaskRestful, restFramework],
  boundaries: () => import("./boundaries.js")
}
