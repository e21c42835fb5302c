// Source files that no loader reads. They may use what is loaded, so an answer that finds no use must tell of them.
import { extensionOf } from "./extensions.js"

const SOURCE_EXTENSIONS = new Set(
  `c h cc cpp cxx hh hpp hxx cu m mm cs fs vb razor cshtml kt kts scala groovy clj cljs jsp rb erb php swift dart
  ex exs erl hs ml elm res lua pl pm r jl zig nim cr d f90 sol pyx pxd ipynb coffee astro mdx marko
  ejs hbs pug njk twig`
    .split(/\s+/)
    .map((extension) => `.${extension}`)
)

/** Whether a file is program text by its extension, in whatever language. */
export const looksLikeSource = (path: string): boolean => SOURCE_EXTENSIONS.has(extensionOf(path))

/** How many of these files have each extension, the commonest first. */
export const countByExtension = (paths: Iterable<string>): Readonly<Record<string, number>> => {
  const counts = new Map<string, number>()
  for (const path of paths) counts.set(extensionOf(path), (counts.get(extensionOf(path)) ?? 0) + 1)
  return Object.fromEntries([...counts].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1)))
}

const TEMPLATE =
  /\.(html?|jinja2?|j2|tera|(go)?tmpl|tpl|gohtml|mustache|handlebars|liquid|ftlh?|vm|jte)$|(^|\/)templates\/.*\.(txt|xml|md|sql|ya?ml)$/i

/** Whether a file may be a template, whose expressions name the members of what is rendered. */
export const looksLikeTemplate = (path: string): boolean => TEMPLATE.test(path)
