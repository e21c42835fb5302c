import { check } from "./check.js"

const REASSIGNED = {
  Go: {
    "go.mod": "module shop",
    "main.go": `package main; import "net/http"
var prefix = "/a"
func init() { prefix = "/b" }
func main() { http.Handle("GET "+prefix+"/x", nil) }`
  },
  Python: {
    "main.py": `import flask
PREFIX = "/a"
def configure(): global PREFIX; PREFIX = "/b"
flask.Flask("a").get(PREFIX + "/x")(print)`
  },
  JavaScript: {
    "main.js": `const app = require("express")()
let prefix = "/a"
exports.configure = () => { prefix = "/b" }
app.get(prefix + "/x", h)`
  }
}

for (const [language, files] of Object.entries(REASSIGNED))
  check(`${language}: a path from a variable that a function assigns is not known`, files, [
    `${Object.keys(files).at(-1)}:4 GET /…/x: part of its path is not known`
  ])

const FLASK = 'import flask, settings\napp = flask.Flask("a")\n'
const EXPRESS = 'const app = require("express")()\nconst config = require("./config")\n'
const unknown = (file) => [`${file}:3 GET /…/x: part of its path is not known`]

const python = (settings, boot, path) => ({
  "settings.py": settings,
  "boot.py": `import settings\n${boot}`,
  "main.py": `${FLASK}app.get(${path} + "/x")(print)`
})

const javaScript = (boot, before = "") => ({
  "config.js": 'module.exports = { prefix: "/a", api: { prefix: "/b" } }',
  "boot.js": `const config = require("./config")\n${boot}`,
  "main.js": `${EXPRESS}${before}app.get(config.prefix + "/x", h)`
})

check(
  "a computed first value is not known either, if a function assigns it",
  python('A = f"/v{1}"\ndef set(a): global A; A = a', "", "settings.A"),
  unknown("main.py")
)

check(
  "a prefix that is nothing at first is not taken for none",
  {
    "settings.py": "A = None\ndef set(a): global A; A = a",
    "main.py": `${FLASK}b = flask.Blueprint("b", "b", url_prefix=settings.A); b.get("/x")(print); app.register_blueprint(b)`
  },
  unknown("main.py")
)

check(
  "an application that a function assigns to an empty variable keeps its routes",
  { "main.js": 'let app\nfunction start() { app = require("express")(); app.get("/x", h) }\nstart()' },
  ["GET /x"]
)

check(
  "an anonymous callback may assign a prefix",
  { "main.js": 'const app = require("express")()\nlet a = "/a"; load((b) => { a = b })\napp.get(a + "/x", h)' },
  unknown("main.js")
)

check(
  "a branch at the top of the file gives both prefixes",
  { "main.js": 'const app = require("express")()\nlet a = "/a"; if (b) { a = "/b" }\napp.get(a + "/x", h)' },
  ["GET /a/x", "GET /b/x"]
)

for (const [what, settings, path] of [
  ["a module's variable", 'A = "/a"', "settings.A"],
  ["an instance's attribute", 'class S: a = "/a"\ns = S()', "settings.s.a"],
  ["a class's attribute", 'class S: a = "/a"', "settings.S.a"],
  ["a dictionary's item", 'D = {"a": "/a"}', 'settings.D["a"]']
])
  check(`${what} that another file assigns is not known`, python(settings, `${path} = "/b"`, path), unknown("main.py"))

check("an export that another file assigns is not known", javaScript('config.prefix = "/c"'), unknown("main.js"))

check("Object.assign changes a module's exports", javaScript("", 'Object.assign(config, { prefix: "/c" }); '), [
  "GET /c/x"
])

check("a field of the same name in another object is no matter", javaScript('config.api.prefix = "/c"'), ["GET /a/x"])

check("a write may read the member that it names", javaScript("config.prefix.prefix = 1"), ["GET /a/x"])

check("a parameter that hides the object is no matter", javaScript("const f = (o) => { o.prefix = 1 }"), ["GET /a/x"])

check(
  "what a test assigns is no matter",
  { ...javaScript(""), "a.test.js": 'const config = require("./config")\nconfig.prefix = "/c"' },
  ["GET /a/x"]
)

const go = (body) => ({
  "go.mod": "module shop",
  "main.go": `package main; import ("net/http"; "flag"; "encoding/json")\ntype C struct { A string }\n${body}`
})

check(
  "Go: a variable that another file of the package assigns is not known",
  {
    ...go('var a = "/a"; func main() { http.Handle("GET "+a+"/x", nil) }'),
    "b.go": 'package main\nfunc init() { a = "/b" }'
  },
  unknown("main.go")
)

const SETTING = "main.go:3 a setting can give other paths than those listed, here and further on in the file"

check(
  "Go: a flag's default replaces its variable's value",
  go('func main() { a := "/a"; flag.StringVar(&a, "a", "/b", ""); http.Handle("GET "+a+"/x", nil) }'),
  ["GET /b/x", SETTING]
)

check(
  "Go: the fields of a struct that is unmarshalled into are defaults",
  go('func main() { c := C{A: "/a"}; json.Unmarshal(nil, &c); http.Handle("GET "+c.A+"/x", nil) }'),
  ["GET /a/x", SETTING]
)
