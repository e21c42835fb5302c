export const isComponentFile = (path: string): boolean => /\.(vue|svelte)$/i.test(path)

export const camelCase = (name: string): string => name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())

/** `user-card`, `user_card` and `[user].card` are all `UserCard`. */
export const pascalCase = (name: string): string =>
  name.replace(/(?:[^\p{L}\p{N}]+|^)([\p{L}\p{N}]?)/gu, (_, letter: string) => letter.toUpperCase())

/** The name of a component's file, without what Nuxt reads as its mode. */
export const stemOf = (path: string): string =>
  path.slice(path.lastIndexOf("/") + 1).replace(/(?:\.(?:client|server|global|island))*\.\w+$/, "")

/** A component is named for its file, and an `index.vue` for its folder. */
export const componentName = (path: string): string =>
  pascalCase((/^index$/i.test(stemOf(path)) && path.split("/").at(-2)) || stemOf(path)) || "default"

/** The name under which a tag is looked up where its file does not import it. No variable can have it. */
export const globalTag = (tag: string): string => `<${pascalCase(tag)}>`

/** The global that holds what a project adds to every Vue instance. */
export const EVERY_INSTANCE = "<this>"
