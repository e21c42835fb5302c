import type { Application } from "../runtime.js"
import { changeImpact } from "./changeImpact.js"
import { describeSchema } from "./describeSchema.js"
import { explore } from "./explore.js"
import { exportRdf } from "./exportRdf.js"
import { findReferences } from "./findReferences.js"
import { findSymbol } from "./findSymbol.js"
import { listGraphs } from "./listGraphs.js"
import { loadAnsible } from "./loadAnsible.js"
import { loadCode, loadPythonCode, loadRustCode, loadTsCode } from "./loadCode.js"
import { loadGitHistory } from "./loadGitHistory.js"
import { loadInventory } from "./loadInventory.js"
import { loadRdf } from "./loadRdf.js"
import { sparqlQuery } from "./sparqlQuery.js"
import { sparqlUpdate } from "./sparqlUpdate.js"
import type { Callable } from "./Tool.js"
import { traceCalls } from "./traceCalls.js"
import { unload } from "./unload.js"

export {
  changeImpact,
  describeSchema,
  explore,
  exportRdf,
  findReferences,
  findSymbol,
  listGraphs,
  loadAnsible,
  loadCode,
  loadGitHistory,
  loadInventory,
  loadPythonCode,
  loadRdf,
  loadRustCode,
  loadTsCode,
  sparqlQuery,
  sparqlUpdate,
  traceCalls,
  unload
}

/** Every tool, in the order that clients list them. */
export const tools: ReadonlyArray<Callable<Application>> = [
  describeSchema,
  explore,
  findSymbol,
  findReferences,
  traceCalls,
  changeImpact,
  sparqlQuery,
  loadCode,
  loadRustCode,
  loadPythonCode,
  loadTsCode,
  loadGitHistory,
  loadInventory,
  loadAnsible,
  loadRdf,
  sparqlUpdate,
  listGraphs,
  exportRdf,
  unload
]
