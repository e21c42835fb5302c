import { ansible } from "./ansible.js"
import { code } from "./code.js"
import { git } from "./git.js"

export const topics = { code, git, ansible } as const
export type Topic = keyof typeof topics

export const classes = { ...code.classes, ...git.classes, ...ansible.classes } as const
export const properties = { ...code.properties, ...git.properties, ...ansible.properties } as const

export type ClassName = keyof typeof classes
export type PropertyName = keyof typeof properties

/** The properties whose values are of the kind `To`. */
export type PropertyTo<To> = { [P in PropertyName]: (typeof properties)[P]["to"] extends To ? P : never }[PropertyName]
export type LinkName = PropertyTo<ReadonlyArray<string>>
