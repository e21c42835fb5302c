import { check } from "./check.js"

const handles = (name, made, expected) =>
  check(
    name,
    {
      "a.js": `function one() {}\nfunction two() {}\nconst make = ${made}\nrequire("express")().get("/", make(one, two))`
    },
    [`GET / ${expected}`]
  )

handles("a factory's function is the handler", "(load) => function list(req, res) { res.json(load()) }", "> list")
handles(
  "what is given a part of the request is no handler",
  "(f) => (req, res) => res.json(f(req.params.id))",
  "in make"
)
handles("what a condition calls is no handler", "(f) => (req, res) => { if (f(req)) res.end() }", "in make")
handles("a wrapper's other functions are no handlers", "(f, g) => (req) => f(req).catch((e) => g(e, req))", "> one")
handles("a wrapper may hand on all its arguments", "(f) => function (...all) { f.apply(this, all) }", "> one")
handles("a wrapper may hand on what it makes of the request", "(f) => (req) => { const c = { req }; f(c) }", "> one")
handles("a wrapper may call from a callback", "(f) => (req) => Promise.resolve().then(() => f(req))", "> one")
handles("a wrapper may leave the call to a helper", "(f) => (req, res) => run(f, req, res)", "> one")
handles("a wrapper may hand on the request's context", "(f) => (req) => f(req.context())", "> one")
handles("a wrapper may hand on an object of the request's parts", "(f) => (req) => f({ body: req.body })", "> one")
handles(
  "of several that a wrapper calls in turn, the last answers",
  "(...all) => (req) => { for (const f of all) f(req) }",
  "> two"
)
