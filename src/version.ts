import { readFileSync } from "node:fs"
import { packageFile } from "../layers/files/packageFile.js"

export const name = "oxigraph-mcp"

export const version: string = JSON.parse(readFileSync(packageFile("package.json"), "utf8")).version
