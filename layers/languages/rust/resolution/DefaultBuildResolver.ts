import type { Space } from "../../../../schemas/expression.js"
import type { Binding, Import } from "../../../../schemas/facts.js"
import type { Value } from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { OperationResolver } from "./OperationResolver.js"

const conditionOf = ({ facts }: SourceFile, { isModule, value }: Binding): string | undefined => {
  if (value?.[0] === "definition") return facts.definitions[value[1]]!.condition
  if (value?.[0] === "import") return facts.imports[value[1]]!.condition
  return isModule && value?.[0] === "operation" ? facts.submodules![Number(value[2])]!.condition : undefined
}

/** Resolves as a build with the default features does: where `#[cfg]` gives a name several meanings, it takes that build's. */
export class DefaultBuildResolver extends OperationResolver {
  override bindings(file: SourceFile, scope: number, name: string, space: Space): ReadonlyArray<Binding> {
    const all = super.bindings(file, scope, name, space)
    const built = all.length < 2 ? all : all.filter((binding) => !this.modules.isOff(file, conditionOf(file, binding)))
    return built.length > 0 ? built : all
  }

  override imported(file: SourceFile, item: Import, space: Space): Value | undefined {
    return item.name === "*" && this.modules.isOff(file, item.condition) ? undefined : super.imported(file, item, space)
  }
}
