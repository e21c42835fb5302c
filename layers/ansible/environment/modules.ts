// The modules whose arguments set environment variables.
import { isMapping, listOf, optionalText, type YamlMapping, type YamlValue } from "../files/value.js"
import { named, type Setting, settingsIn, UNKNOWN } from "./Setting.js"
import { isEnvFile, settingsInFragment } from "./texts.js"

/** The values of a key at any depth. */
const valuesOf = (key: string, value: YamlValue | undefined): Array<YamlValue> =>
  isMapping(value)
    ? [...value].flatMap(([name, item]) => (name === key ? [item] : valuesOf(key, item)))
    : Array.isArray(value)
      ? value.flatMap((item) => valuesOf(key, item))
      : []

/** `texts` gives an argument once for each item of the task's loop. */
type Reader = (given: YamlMapping, texts: (...names: Array<string>) => Array<string>) => ReadonlyArray<Setting>

const container: Reader = (given) => settingsIn(given.get("env"))

const definition =
  (key: string): Reader =>
  (given) => {
    const written = given.get("definition") ?? given.get("resource_definition")
    if (typeof written === "string") return settingsInFragment(written, "")
    const owners =
      key === "env" ? [...valuesOf("containers", written), ...valuesOf("initContainers", written)] : written
    return valuesOf(key, owners).flatMap((each) => settingsIn(each))
  }

const fileContent: Reader = (_, texts) =>
  texts("content", "line", "block").flatMap((text) => settingsInFragment(text, texts("dest", "path")[0] ?? ""))

/** A file that is copied as it is may hold secrets, so it is not read. */
const copied: Reader = (given, texts) =>
  given.has("src") && [...texts("src"), ...texts("dest")].some(isEnvFile) ? [UNKNOWN] : fileContent(given, texts)

/** As the line that it writes, in a unit's `[Service]` too. */
const iniOption: Reader = (_, texts) =>
  texts("option").flatMap((option) =>
    texts("value", "values").flatMap((value) =>
      settingsInFragment(`${option}=${value}`, texts("path", "dest")[0] ?? "")
    )
  )

const included: Reader = (given) => valuesOf("environment", given.get("apply")).flatMap((each) => settingsIn(each))

const READERS: ReadonlyMap<string, Reader> = new Map(
  Object.entries<Reader>({
    docker: container,
    docker_container: container,
    docker_swarm_service: container,
    podman_container: container,
    docker_compose: definition("environment"),
    docker_compose_v2: definition("environment"),
    docker_service: definition("environment"),
    k8s: definition("env"),
    copy: copied,
    lineinfile: fileContent,
    blockinfile: fileContent,
    ini_file: iniOption,
    include_role: included,
    include_tasks: included,
    cron: (given, texts) =>
      /^(?:true|yes)$/i.test(optionalText(given.get("env")) ?? "") ? texts("name").map(named) : [],
    cronvar: (_, texts) => texts("name").map(named),
    win_environment: (given, texts) => [...texts("name").map(named), ...settingsIn(given.get("variables"))]
  })
)

/** `module` may have its collection's name before it. */
export const settingsOfModule = (module: string, ...given: Parameters<Reader>): ReadonlyArray<Setting> =>
  given[0].get("state") === "absent" ? [] : (READERS.get(module.split(".").at(-1)!)?.(...given) ?? [])

/** The files on the host that a container's environment is read from. */
export const envFilesOfModule = (given: YamlMapping): ReadonlyArray<string> =>
  listOf(given.get("env_file") ?? given.get("env_files")).flatMap((path) => optionalText(path) ?? [])
