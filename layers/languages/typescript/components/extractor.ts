// Reads a component as one script, with all else blanked so that offsets stay the file's own, and then its template.
import type { FileFacts } from "../../../../schemas/facts.js"
import type { Extractor, SourceText } from "../../../code/LanguageLoader.js"
import { shippedGrammar } from "../../../code/parsing/grammar.js"
import { blank } from "../../../code/parsing/prose.js"
import { SourceLines } from "../../../code/parsing/SourceLines.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Place } from "../parsing/Place.js"
import { Component } from "./Component.js"
import { type Script, unreadable } from "./Markup.js"

type ScriptFacts = (source: SourceText, readTop: (root: SyntaxNode, place: Place) => void) => FileFacts

const EXTENSIONS = new Map([
  ...["js", "javascript", "jsx", "babel"].map((lang) => [lang, "jsx"] as const),
  ...["ts", "typescript"].map((lang) => [lang, "ts"] as const),
  ["tsx", "tsx"]
])

const extensionOf = ({ lang }: Script): string | undefined => EXTENSIONS.get(lang?.toLowerCase() || "js")

/** A semicolon takes the place of each closing tag's `<`, so that one script's last statement ends there. */
const onlyScripts = (text: string, scripts: ReadonlyArray<Script>): string => {
  let kept = ""
  for (const { end, start } of scripts) kept += `${blank(text.slice(kept.length, start))}${text.slice(start, end)};`
  return kept.slice(0, text.length) + blank(text.slice(kept.length))
}

export const componentExtractor = async (path: string, text: string, scriptFacts: ScriptFacts): Promise<Extractor> => {
  const { markupOf } = await (/\.vue$/i.test(path) ? import("./vue.js") : import("./svelte.js"))
  const lines = new SourceLines(text)
  const markup = markupOf(lines)
  const scripts = markup.scripts.filter(extensionOf)
  const extension = ["tsx", "ts"].find((each) => scripts.map(extensionOf).includes(each)) ?? "jsx"
  const foreign = markup.scripts.flatMap((each) =>
    extensionOf(each) ? [] : unreadable(lines.lineAt(each.start), "script", each.lang!)
  )
  return {
    grammar: () => shippedGrammar(extension === "ts" ? "typescript" : "tsx"),
    facts: (source) => {
      const problems = [...markup.problems, ...foreign]
      const script = { ...source, path: `${path}.${extension}`, text: onlyScripts(text, scripts) }
      const facts = scriptFacts(script, (root, place) => {
        const component = new Component(source, place)
        for (const { generics } of scripts) if (generics) component.declareGenerics(generics)
        const isInstance = ({ start }: SyntaxNode) => scripts.findLast((each) => each.start <= start)?.isInstance
        markup.read(component, {
          module: root.children.filter((node) => !isInstance(node)),
          instance: root.children.filter(isInstance)
        })
        problems.push(...component.problems)
      })
      const language = extension === "jsx" ? "javascript" : "typescript"
      return { ...facts, language, problems: [...problems, ...facts.problems] }
    }
  }
}
