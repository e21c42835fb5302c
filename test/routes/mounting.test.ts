import { check } from "./check.js"

const EXPRESS = '//- app.js\nconst app = require("express")()\n'
const GO = '//- main.go\npackage main\nimport "net/http"\nfunc h(w http.ResponseWriter, r *http.Request) {}\n'
const RUST =
  '//- Cargo.toml\n[package]\nname = "a"\n//- src/main.rs\nuse axum::{Router, routing::get};\nasync fn h() {}\n'

check(
  "doubts a router that a library is given with a path",
  `${GO}func main() {
    mux := http.NewServeMux(); mux.HandleFunc("GET /a", h)
    http.ListenAndServe(":80", http.StripPrefix("/api", mux))
  }`,
  ["main.go:5 GET …/a: its router may be mounted elsewhere > h"]
)

check(
  "doubts only the applications that a dispatcher has below a path",
  `
  //- app.py
  from flask import Flask
  from werkzeug.middleware.dispatcher import DispatcherMiddleware
  app, api = Flask("a"), Flask("b")
  app.get("/a")(print); api.get("/b")(print)
  app.wsgi_app = DispatcherMiddleware(app.wsgi_app, {"/api": api})`,
  ["GET /a", "app.py:4 GET …/b: its router may be mounted elsewhere"]
)

check(
  "a handler that is given the server is no mount",
  `${GO}type Server struct { mux *http.ServeMux }
  func users(s *Server) http.HandlerFunc { return func(w http.ResponseWriter, r *http.Request) {} }
  func main() { s := &Server{mux: http.NewServeMux()}; s.mux.Handle("GET /a", users(s)) }`,
  ["GET /a in users"]
)

check(
  "a helper for tests casts no doubt on the application",
  `
  //- app.ts
  import { Hono } from "hono"
  export const app = new Hono().mount("/b", new Hono().get("/c", h).fetch)
  export function around(router) { return new Hono().route("/", router) }
  //- app.test.ts
  import { around } from "./app"
  around(other)`,
  ["GET /b/c", "app.ts:3 what adds routes here is not known, or not loaded"]
)

check("reports a method that is chosen at run time", `${EXPRESS}for (const m of require("methods")) app[m]("/a", h)`, [
  "app.js:2 which of its router's methods is called is not known"
])

check(
  "reports FastAPI's list of routes",
  '//- app.py\nimport fastapi, starlette.routing as r\napp = fastapi.FastAPI(routes=[r.Route("/a", print)])',
  ["app.py:2 routes that are given as a list are not followed"]
)

check(
  "ends on values that share their parts, or hold themselves",
  `${EXPRESS}let [wrap, path, paths] = [require("wrap"), c ? "/a" : "/b", ["/c"]], handler = wrap()
  ${`handler = wrap(${"handler, ".repeat(20)}); path = c ? \`${"${path}".repeat(20)}\` : path; paths = [paths, paths]\n`.repeat(12)}
  paths.push(paths); app.use("/d", handler); app.get(paths, handler); app.put(path, handler)`,
  ["GET /c", "app.js:16 PUT /…: part of its path is not known"]
)

check(
  "clones of an axum router keep their own routes",
  `${RUST}fn main() {
    let base = Router::new().route("/a", get(h));
    let (old, new) = (base.clone().route("/old", get(h)), base.clone().route("/new", get(h)));
    Router::new().nest("/0", base).nest("/1", old).nest("/2", new);
  }`,
  ["GET /0/a > h", "GET /1/a > h", "GET /1/old > h", "GET /2/a > h", "GET /2/new > h"]
)

check(
  "utoipa's router takes paths from attributes",
  `${RUST}use utoipa_axum::{router::OpenApiRouter, routes};
  #[utoipa::path(method(get, head), path = "/{id}", responses((status = OK, body = Vec<u8>)))]
  async fn show() {}
  fn main() {
    let (users, _) = OpenApiRouter::new().nest("/users", OpenApiRouter::new().routes(routes!(show))).split_for_parts();
    Router::new().nest("/api", users);
  }`,
  ["GET /api/users/{id} > show", "HEAD /api/users/{id} > show"]
)

check(
  "Flask-RESTX joins the blueprint, the namespace and the resource",
  `
  //- users.py
  from flask_restx import Namespace, Resource
  users = Namespace("users")
  @users.route("", "/<int:id>")
  class User(Resource):
      def get(self): ...
  //- app.py
  import flask, flask_restx
  from users import users
  blueprint = flask.Blueprint("api", __name__, url_prefix="/api")
  api = flask_restx.Api(blueprint)
  api.add_namespace(users); api.add_namespace(users, "/people")
  flask.Flask("a").register_blueprint(blueprint)`,
  ["GET /api/users > get", "GET /api/users/{id} > get", "GET /api/people > get", "GET /api/people/{id} > get"]
)

const nest = (main) => `
  //- main.ts
  import { Controller, Get, Module } from "@nestjs/common"
  import { NestFactory } from "@nestjs/core"
  @Controller() class Pages { @Get("a") a() {} @Get("en/b/:id") b() {} @Get("english") c() {} }
  @Module({ controllers: [Pages] }) class App {}
  async function main() { ${main} }`

check(
  "NestJS passes over an application that is made only to read settings",
  nest(`await NestFactory.create(App)
    const app = await NestFactory.create(App); app.setGlobalPrefix("api"); await app.listen(80)`),
  ["GET /api/a > a", "GET /api/en/b/{id} > b", "GET /api/english > c"]
)

check(
  "NestJS leaves the prefix off below an optional wildcard, and reports what else may lack it",
  nest('(await NestFactory.create(App)).setGlobalPrefix("api", { exclude: ["/en{/*rest}", process.env.MORE] })'),
  [
    "GET /api/a > a",
    "GET /en/b/{id} > b",
    "GET /api/english > c",
    "main.ts:5 some of the paths that have no global prefix are not known"
  ]
)

check(
  "doubts a router that an unknown object is told to mount",
  '//- app.js\nimport { Hono } from "hono"\nconst api = new Hono().get("/a", h)\nexport const add = (app) => app.route("/api", api)',
  [
    "app.js:2 GET …/a: its router may be mounted elsewhere",
    "app.js:3 what adds routes here is not known, or not loaded"
  ]
)

check(
  "follows a fold over prefixes",
  `${RUST}fn main() { ["/1", "/2"].iter().fold(Router::new(), |all, at| all.nest(at, Router::new().route("/a", get(h)))); }`,
  ["GET /1/a > h", "GET /2/a > h"]
)

check(
  "reports an actix-web handler that nothing in sight registers",
  `
  //- src/main.rs
  use actix_web::{get, services, App};
  #[get("/a")] async fn a() {}
  #[get("/b")] async fn b() {}
  fn main() { App::new().service(services![a]); }
  #[cfg(test)] mod tests { use actix_web::get; #[get("/c")] async fn c() {} }`,
  ["GET /a > a", "src/main.rs:3 GET …/b: nothing known mounts its router > b"]
)

check("a regular expression in a path of Express 4 is no path", `${EXPRESS}app.get("/a/?", h); app.put("/(b|c)", h)`, [
  "GET /a",
  "GET /a/",
  "app.js:2 PUT /…b…c…: part of its path is not known"
])

check(
  "Fastify takes options from a function",
  '//- app.js\nrequire("fastify")().register((app) => app.get("/a", h), () => ({ prefix: "/v1" }))',
  ["GET /v1/a"]
)

check(
  "FastAPI takes an assigned prefix, but not for the routes before it",
  '//- app.py\nimport fastapi\nr = fastapi.APIRouter()\nr.prefix = "/v1"\nr.get("/a")(print)\nr.prefix = ""\nfastapi.FastAPI().include_router(r)',
  ["GET /v1/a"]
)

check(
  "Flask takes an assigned prefix for all of a blueprint",
  '//- app.py\nimport flask\nb = flask.Blueprint("b", "b")\nb.get("/a")(print)\nb.url_prefix = "/v1"\nflask.Flask("a").register_blueprint(b)',
  ["GET /v1/a"]
)

check(
  "a NestJS controller inherits its base's path",
  `
  //- main.ts
  import { Controller, Get, Module } from "@nestjs/common"
  import { NestFactory } from "@nestjs/core"
  @Controller("users") class Base {}
  class Users extends Base { @Get("a") a() {} }
  @Module({ controllers: [Users] }) class App {}
  NestFactory.create(App)`,
  ["GET /users/a > a"]
)
