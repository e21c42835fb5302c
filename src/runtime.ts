import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Ansible from "../layers/ansible/Ansible.js"
import * as CodeGraph from "../layers/code/CodeGraph.js"
import * as CodeParser from "../layers/languages/CodeParser.js"
import * as GitHistory from "../layers/git/GitHistory.js"
import * as Insight from "../layers/insight/Insight.js"
import * as Rdf from "../layers/rdf/Rdf.js"
import * as Sparql from "../layers/query/Sparql.js"
import * as Sources from "../layers/sources/Sources.js"
import * as Embedded from "../layers/store/embedded/EmbeddedStore.js"
import type { GraphStore } from "../layers/store/GraphStore.js"
import * as Remote from "../layers/store/remote/RemoteStore.js"
import * as Settings from "../schemas/Settings.js"

/** Every service, over any GraphStore and Settings. Each line may use the services of the lines below it. */
export const services = Layer.mergeAll(
  CodeGraph.layer,
  GitHistory.layer,
  Ansible.layer,
  Sparql.layer,
  Insight.layer
).pipe(Layer.provideMerge(Rdf.layer), Layer.provideMerge(Layer.merge(Sources.layer, CodeParser.layer)))

/** The store that the configuration names. */
export const store: Layer.Layer<GraphStore, never, Settings.Settings> = Layer.unwrapEffect(
  Effect.map(Settings.Settings, ({ remote }) => (remote === undefined ? Embedded.layer : Remote.layer(remote)))
)

/** The whole application, given its Settings. */
export const layer = Layer.provideMerge(services, store)

/** The whole application on a store that lasts as long as the Layer, whatever the environment says. */
export const layerMemory = (settings: Partial<Settings.Values> = {}) =>
  services.pipe(Layer.provideMerge(Embedded.layerMemory), Layer.provideMerge(Settings.layer(settings)))

/** What a tool may ask for. Insight is optional: see `Insight.orDefault`. */
export type Application = Exclude<Layer.Layer.Success<typeof layer>, Insight.Insight> | Settings.Settings
