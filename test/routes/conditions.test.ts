import { check } from "./check.js"

const EXPRESS = '//- app.js\nconst app = require("express")()\n'
const TABLE = `${EXPRESS}const table = [{ m: "get", p: "/a" }, { m: "post", p: "/b" }, { m: "put", p: "/c", off: true }]\n`

check(
  "a loop over a table takes only the branch of each row",
  `${TABLE}for (const row of table) {
    if (row.off) continue
    if (row.m === "get") app.get(row.p, h); else app.post(row.p, h)
  }`,
  ["GET /a", "POST /b"]
)

check(
  "a switch takes the case of each row, and falls through",
  `${TABLE}table.forEach(({ m, p }) => {
    switch (m) { case "get": app.head(p, h); case "none": app.get(p, h); break; default: app.post(p, h) }
  })`,
  ["GET /a", "HEAD /a", "POST /b", "POST /c"]
)

check("a filter drops rows", `${TABLE}table.filter((row) => !row.off).forEach((row) => app[row.m](row.p, h))`, [
  "GET /a",
  "POST /b"
])

check(
  "a setting leaves both branches open, in a loop too",
  `${EXPRESS}const mode = "dev"
  for (const path of ["/a"]) { if (mode === "dev") app.get(path, h); else app.put(path, h) }
  for (const path of ["/b"]) { if (process.env.OFF) continue; app.get(path, h) }`,
  ["GET /a", "PUT /a", "GET /b"]
)

check(
  "a helper's test of its argument gives one path",
  `${EXPRESS}const rooted = (path) => (path.startsWith("/") ? path : "/" + path)
  const add = (path, version) => app.get(version === undefined ? rooted(path) : "/v" + version + rooted(path), h)
  add("/a"); add("b", 2)`,
  ["GET /a", "GET /v2/b"]
)

check(
  "Object.assign replaces a default",
  `${EXPRESS}const o = { p: "/old" }; Object.assign(o, { p: "/new" }); app.get(o.p, h)`,
  ["GET /new"]
)

check(
  "Python's None, getattr, update and enums",
  `
  //- app.py
  import enum, fastapi
  app = fastapi.FastAPI()
  class Paths(enum.Enum):
      B = "/b"
  def h(): ...
  def add(method, path=None):
      if path is None:
          path = "/default"
      getattr(app, method)(path)(h)
  options = {"path": "/old"}
  options.update(path="/a")
  add("put", "/given"); add("get"); app.get(options["path"])(h); app.get(Paths.B.value)(h)`,
  ["PUT /given > h", "GET /default > h", "GET /a > h", "GET /b > h"]
)

check(
  "Go's switch compares the constants for methods",
  `
  //- main.go
  package main
  import ("net/http"; "github.com/gin-gonic/gin")
  type Route struct { Method, Path string }
  func h(c *gin.Context) {}
  func main() {
    r := gin.New()
    for _, each := range []Route{{http.MethodGet, "/a"}, {"POST", "/b"}} {
      switch each.Method {
      case http.MethodGet: r.GET(each.Path, h)
      case http.MethodPut, http.MethodPost: r.POST(each.Path, h)
      }
    }
  }`,
  ["GET /a > h", "POST /b > h"]
)

check(
  "a loop past the limit still reports its routes",
  `${EXPRESS}const t = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
  ${"for (const a of t) ".repeat(6)} x = a
  for (const path of ["/a"]) app.get(path, h)`,
  ["app.js:4 GET /…: part of its path is not known"]
)
