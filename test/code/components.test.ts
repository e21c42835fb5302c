import { describe } from "@effect/vitest"
import { check } from "./check.js"

const LIB = `
    //- lib.ts
    export function g() {}
    export class Item { label() {} }
    export function load(): Promise<Item[]> {}`

describe("Vue", () => {
  check(
    "a script and a template call at the file's own lines",
    `${LIB}
    //- user-card.vue
    <template>
      <p v-if="1 < 2 &amp;&amp; g()">{{ 1 < 2 ? f() : "</p>" }}</p>
    </template>
    <script setup lang="ts">
    import { g } from "./lib"
    g()
    function f() { g() }
    </script>
  `,
    {
      sites: [
        "lib.ts:3 type lib.ts:Item",
        "user-card.vue:2 call lib.ts:g",
        "user-card.vue:2 call user-card.vue:f",
        "user-card.vue:6 call lib.ts:g",
        "user-card.vue:7 call lib.ts:g"
      ],
      "code:calls": [
        "user-card.vue:UserCard > lib.ts:g",
        "user-card.vue:UserCard > user-card.vue:f",
        "user-card.vue:f > lib.ts:g"
      ]
    }
  )

  check(
    "a file has its script's language",
    {
      "A.vue": '<script lang="ts"></script>\n<script setup lang="ts">let a: 1</script>',
      "B.vue": "<template/>",
      "C.svelte": '<script lang="ts">let a: 1</script>'
    },
    { "code:relativePath ?p ; code:language": ["A.vue > typescript", "B.vue > javascript", "C.svelte > typescript"] }
  )

  check(
    "a byte-order mark, CRLF and an upper-case extension change nothing",
    {
      "A.VUE": '\ufeff<script setup>\r\nimport B from "./B.SVELTE"\r\n</script>\r\n<template>\r\n<B/></template>',
      "B.SVELTE": "\ufeff<script>\r\nconst f = () => 1\r\n</script>\r\n{f()}"
    },
    { sites: ["A.VUE:5 call B.SVELTE:B", "B.SVELTE:4 call B.SVELTE:f"] }
  )

  check(
    "a tag renders its component and sets its props, in either case",
    `
    //- TextInput.vue
    <script setup lang="ts">defineProps<{ maxLength: number }>()</script>
    <template>{{ maxLength }}</template>
    //- Form.vue
    <script setup>
    import Input from "./TextInput.vue"
    import { defineAsyncComponent } from "vue"
    const LateInput = defineAsyncComponent(() => import("./TextInput.vue"))
    </script>
    <template>
      <Input max-length="1">
      </Input>
      <input>
      <late-input />
      <component :is="Input" />
    </template>
  `,
    {
      sites: [
        "TextInput.vue:2 read TextInput.vue:TextInput:maxLength",
        "Form.vue:7 call TextInput.vue:TextInput",
        "Form.vue:7 write TextInput.vue:TextInput:maxLength",
        "Form.vue:8 call TextInput.vue:TextInput",
        "Form.vue:10 call Form.vue:LateInput",
        "Form.vue:10 indirect call TextInput.vue:TextInput",
        "Form.vue:11 call TextInput.vue:TextInput"
      ]
    }
  )

  check(
    "refs are unwrapped in a template, and loops and slots hide names",
    `${LIB}
    //- A.vue
    <script setup lang="ts">
    import { computed, ref } from "vue"
    import { g, Item } from "./lib"
    const items = ref<Item[]>([])
    const first = computed(() => items.value[0])
    const inScript = () => first.value.label()
    </script>
    <template>
      <p v-for="(item, g) in items" @click="g">{{ item.label() }}</p>
      <Other #default="{ inScript }">{{ inScript() }}</Other>
    </template>
  `,
    { "code:calls": ["A.vue:A > lib.ts:Item:label", "A.vue:inScript > lib.ts:Item:label"] }
  )

  check(
    "handlers call, models write, and directives and styles read",
    `
    //- A.vue
    <script setup>
    let text, field, color, id
    const save = () => {}, vFocus = {}
    </script>
    <template>
      <input v-model="text" v-focus @keyup.enter="save" ref="field" :id>
      <a @click="text = ''; save()"></a>
    </template>
    <style>a { color: v-bind(color) }</style>
  `,
    {
      sites: [
        "6 write text",
        "6 read vFocus",
        "6 call save",
        "6 write field",
        "6 read id",
        "7 write text",
        "7 call save",
        "9 read color"
      ].map((site) => `A.vue:${site.replace(/\w+$/, "A.vue:$&")}`)
    }
  )

  check(
    "the Options API gives `this` and the template one set of members",
    `${LIB}
    //- mixin.js
    export default { methods: { shared() {} } }
    //- B.vue
    <template><p/></template>
    //- A.vue
    <template>
      <my-b @done="save" :a="total" :b="count" :c="item.label()" :d="own()" />
    </template>
    <script lang="ts">
    import { Item } from "./lib"
    import mixin from "./mixin"
    export default defineComponent({
      components: { MyB: () => import("./B.vue") },
      mixins: [mixin],
      props: { item: { type: Object as () => Item } },
      setup(props) { const own = () => props.item.label(); return { own } },
      data: () => ({ count: 0 }),
      computed: { total() { return this.count } },
      watch: { total: "save" },
      methods: { save() { this.count = this.total; this.shared() } },
      mounted() { this.save() }
    })
    </script>
  `,
    {
      "code:calls": [
        "A.vue:A > B.vue:B",
        "A.vue:A > A.vue:A:save",
        "A.vue:A > lib.ts:Item:label",
        "A.vue:A > A.vue:A:setup:own",
        "A.vue:A:setup:own > lib.ts:Item:label",
        "A.vue:A:save > mixin.js:shared",
        "A.vue:A:mounted > A.vue:A:save"
      ],
      "code:writes": ["A.vue:A:save > A.vue:A:count"],
      "code:name 'A' ; code:references/code:name": ["Item", "item", "count", "total"].map((name) => `A.vue:A > ${name}`)
    }
  )

  check(
    "what `setup` returns is one Field in the script and in the template",
    `
    //- A.vue
    <template><p v-if="open" @click="busy = true"/></template>
    <script>
    export default { setup() {
      const open = ref(false), hidden = 1
      const state = reactive({ busy: false })
      open.value = state.busy + hidden
      return { open, ...toRefs(state) }
    } }
    </script>
  `,
    {
      sites: ["1 read open", "1 write busy", "6 read open", "6 read busy", "7 read open"].map(
        (site) => `A.vue:${site.replace(/\w+$/, "A.vue:A:$&")}`
      )
    }
  )

  check(
    "a parent calls what a child exposes, and a store's actions",
    `
    //- store.ts
    import { defineStore } from "pinia"
    export const useStore = defineStore("s", () => { function add() {}; return { add } })
    //- B.vue
    <script setup>function open() {}; defineExpose({ open })</script>
    //- A.vue
    <script setup lang="ts">
    import B from "./B.vue"
    import { useStore } from "./store"
    const child = ref<InstanceType<typeof B>>(), store = useStore()
    function f() { child.value?.open(); store.add() }
    </script>
  `,
    { "code:name 'f' ; code:calls/code:name": ["A.vue:f > open", "A.vue:f > add"] }
  )

  check(
    "`$refs` holds a child, and `is` chooses none but a dynamic one",
    `
    //- B.vue
    <script>export default { props: ["is"], methods: { open() {} } }</script>
    //- A.vue
    <template><B ref="child" is="button" /></template>
    <script>
    import B from "./B.vue"
    export default { components: { B }, mounted() { this.$refs.child.open() } }
    </script>
  `,
    { "code:calls": ["A.vue:A > B.vue:B", "A.vue:A:mounted > B.vue:B:open"], "code:writes": ["A.vue:A > B.vue:B:is"] }
  )

  check(
    "a mixin's hooks and computed values call its methods",
    { "m.js": "export default { mounted() { this.m() }, computed: { c() { this.m() } }, methods: { m() {} } }" },
    { "code:calls": ["m.js:mounted > m.js:m", "m.js:c > m.js:m"] }
  )

  check(
    "an index file is named for its folder, and may render itself",
    { "tree-view/index.vue": "<template><tree-view/></template>" },
    { "code:calls": ["tree-view/index.vue:TreeView > tree-view/index.vue:TreeView"] }
  )

  check(
    "Nuxt imports components and composables by their folders",
    `
    //- nuxt.config.ts
    export default defineNuxtConfig({})
    //- app/components/user/Card.vue
    //- app/components/user/UserName.vue
    //- app/composables/things.ts
    export const useThing = () => helper()
    //- app/utils/helper.ts
    export default function helper() {}
    //- app/utils/deep/hidden.ts
    export function hidden() {}
    //- app/pages/home.vue
    <template><UserCard/><lazy-user-name/>{{ useThing() }}{{ hidden() }}</template>
  `,
    {
      "code:calls": [
        "app/pages/home.vue:Home > app/components/user/Card.vue:Card",
        "app/pages/home.vue:Home > app/components/user/UserName.vue:UserName",
        "app/pages/home.vue:Home > app/composables/things.ts:useThing",
        "app/composables/things.ts:useThing > app/utils/helper.ts:helper"
      ]
    }
  )

  check(
    "a component that the application registers is known to every template",
    `
    //- main.js
    import B from "./B.vue"
    app.component("x-button", B)
    //- B.vue
    //- C.vue
    //- D.vue
    //- components.d.ts
    export {}
    declare module "vue" { export interface GlobalComponents { D: typeof import("./D.vue")["default"] } }
    //- A.vue
    <template><XButton/><C/><D/></template>
  `,
    { "code:calls": ["A.vue:A > B.vue:B", "A.vue:A > D.vue:D"] }
  )

  check(
    "so is what plugins add to every instance",
    `
    //- main.js
    function format() {}
    app.config.globalProperties.$format = format
    //- plugins/scroll.ts
    export default defineNuxtPlugin(() => ({ provide: { scroll() {} } }))
    //- types.ts
    export class Api { get() {} }
    declare module "vue" { interface ComponentCustomProperties { $api: Api } }
    //- A.vue
    <template><p @click="$scroll">{{ $format() }}</p></template>
    <script>export default { mounted() { this.$api.get() } }</script>
  `,
    {
      "code:definedIn/code:name 'A' ; code:calls/code:name": [
        "A.vue:A > format",
        "A.vue:A > scroll",
        "A.vue:A:mounted > get"
      ]
    }
  )

  check(
    "a template in another language is a problem, and the script is still read",
    { "A.vue": '<script setup>function f() { f() }</script>\n<template lang="pug">\np {{ f() }}\n</template>' },
    {
      "code:parseError": ["A.vue > line 2: its template is in pug, which cannot be read, so what it uses is missing"],
      "code:calls": ["A.vue:f > A.vue:f"]
    }
  )

  check(
    "broken markup is a problem, and the rest is still read",
    { "A.vue": "<template>\n<div>{{ f() }}\n</template><script setup>function f() {}</script>" },
    {
      "code:parseError": ["A.vue > line 2: syntax error: Element is missing end tag."],
      "code:calls": ["A.vue:A > A.vue:f"]
    }
  )

  check(
    "nesting past the limit is a problem",
    { "A.vue": `<template>${"<b>".repeat(400)}${"</b>".repeat(400)}</template>` },
    { "code:parseError": ["A.vue > line 1: nested deeper than the limit of 300 elements"] }
  )
})

describe("Svelte", () => {
  check(
    "tags, handlers, actions and bindings",
    `
    //- B.svelte
    <script context="module">export const shared = () => {}</script>
    <script>export let value; export function open() {}</script>
    //- A.svelte
    <script lang="ts">
      import B, { shared } from "./B.svelte"
      let text = shared(), child: B
      const save = () => child.open(), tip = () => {}
    </script>
    <B bind:value={text} on:done={save} />
    <p use:tip onclick={save}></p>
    <style lang="scss">$a: 1; p { b: $a }</style>
  `,
    {
      "code:calls": ["B.svelte:B", "B.svelte:shared", "A.svelte:save", "A.svelte:tip"]
        .map((callee) => `A.svelte:A > ${callee}`)
        .concat("A.svelte:save > B.svelte:open"),
      "code:writes": ["A.svelte:A > A.svelte:text", "A.svelte:A > B.svelte:value"]
    }
  )

  check(
    "blocks and snippets are scopes",
    `${LIB}
    //- A.svelte
    <script lang="ts">import { g, load, type Item } from "./lib"</script>
    {#await load() then items}
      {#each items as item, g (g)}
        {@const same = item}
        {same.label()} {g()}
        {@render row(item)}
      {/each}
    {/await}
    {#snippet row(g: Item)}{g.label()}{/snippet}
  `,
    {
      "code:calls": [
        "A.svelte:A > lib.ts:load",
        "A.svelte:A > lib.ts:Item:label",
        "A.svelte:A > A.svelte:A:row",
        "A.svelte:A:row > lib.ts:Item:label"
      ]
    }
  )

  check(
    "a store is used by its name with a dollar, and `$:` declares",
    `${LIB}
    //- store.ts
    import { writable } from "svelte/store"
    import { Item } from "./lib"
    export const current = writable<Item>()
    //- A.svelte
    <script>
      import { current } from "./store"
      $: same = $current
    </script>
    {same.label()}
    <a on:click={() => ($current = null)}>x</a>
  `,
    {
      sites: [
        "lib.ts:3 type lib.ts:Item",
        "store.ts:3 type lib.ts:Item",
        "A.svelte:3 read store.ts:current",
        "A.svelte:5 read A.svelte:same",
        "A.svelte:5 call lib.ts:Item:label",
        "A.svelte:6 write store.ts:current"
      ]
    }
  )

  check(
    "runes keep their values' types",
    `${LIB}
    //- A.svelte
    <script lang="ts">
      import { Item } from "./lib"
      interface Props { item: Item }
      let { item }: Props = $props()
      const items = $state([item]), first = $derived.by(() => items[0])
      function f() { first.label() }
    </script>
    //- B.svelte
    <script>import A from "./A.svelte"</script>
    <A item={null} />
  `,
    {
      "code:calls": ["A.svelte:f > lib.ts:Item:label", "B.svelte:B > A.svelte:A"],
      "code:writes": ["B.svelte:B > A.svelte:Props:item"]
    }
  )

  check(
    "broken markup is a problem, and the script is still read",
    { "A.svelte": "<script>function f() { f() }</script>\n{#if}" },
    {
      "code:parseError": ["A.svelte > line 2: syntax error: Expected whitespace"],
      "code:calls": ["A.svelte:f > A.svelte:f"]
    }
  )
})
