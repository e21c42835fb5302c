import { describe } from "@effect/vitest"
import { check } from "./check.js"

describe("Express", () => {
  check(
    "joins mounts and constants across files",
    `
    //- paths.ts
    export const API = "/api" + "/v1"
    //- users.ts
    import { Router } from "express"
    function show() {}
    export default Router().get("/:id", show).post("/", () => {})
    //- app.ts
    import express from "express"
    import { API } from "./paths"
    import users from "./users"
    express().use(\`\${API}/users\`, users)`,
    ["GET /api/v1/users/{id} > show", "POST /api/v1/users in users"]
  )

  check(
    "follows the application into a function that imports nothing",
    `
    //- routes.js
    module.exports = function add(app, prefix) { app.route(prefix + "/a").get(() => {}) }
    //- app.js
    require("./routes")(require("express")(), "/p")`,
    ["GET /p/a in add"]
  )

  check(
    "finds the handler behind middleware, wrappers and bind",
    `
    //- app.ts
    import express from "express"
    import catching from "express-async-handler"
    const wrap = (handler) => (request) => handler(request)
    class Users { list() {} show() {} }
    const [app, users] = [express(), new Users()]
    function guard() {}
    app.get("/a", guard, wrap(users.list))
    app.get("/b", [guard, catching(users.show.bind(users))])`,
    ["GET /a > list", "GET /b > show"]
  )

  check(
    "gives each form of an optional parameter, and marks a catch-all",
    `
    //- app.js
    const app = require("express")()
    app.get("/a/:id?", h)
    app.get("/b{/:id}", h)
    app.all("/c/*", h)`,
    ["GET /a", "GET /a/{id}", "GET /b", "GET /b/{id}", "ANY /c/{*} and below"]
  )

  check(
    "takes nothing else for a route, whatever its methods are called",
    `
    //- express.js
    module.exports = () => ({ get(path, handler) {} })
    //- app.js
    const app = require("express")()
    app.get("env").get("/setting", () => {})
    app.listen(80).get("/server", () => {})
    require("./express")().get("/local", () => {})
    require("axios").get("/client", () => {})
    new Map().get("/map", () => {})`,
    []
  )
})

check(
  "Fastify prefixes a plugin, unless fastify-plugin wraps it",
  `
  //- app.ts
  import Fastify from "fastify"
  import fp from "fastify-plugin"
  function show() {}
  const users = async (app) => app.route({ method: ["GET", "PUT"], url: "/:id", handler: show })
  const app = Fastify()
  app.register(users, { prefix: "/users" })
  app.register(fp(async (inner) => inner.get("/up", { handler: show })), { prefix: "/ignored" })`,
  ["GET /users/{id} > show", "PUT /users/{id} > show", "GET /up > show"]
)

check(
  "Hono lists a sub-application only where it is mounted",
  `
  //- a.ts
  import { Hono } from "hono"
  export const books = () => new Hono().basePath("/books").get("/:id{[0-9]+}", () => {}).put(() => {})
  //- b.ts
  import { Hono } from "hono"
  import { books } from "./a"
  export const create = () => new Hono().route("/api", books())`,
  ["GET /api/books/{id} in books", "PUT /api/books/{id} in books"]
)

check(
  "NestJS joins the global prefix, the controller and inherited methods",
  `
  //- main.ts
  import { Controller, Get, Module, Post } from "@nestjs/common"
  import { NestFactory } from "@nestjs/core"
  class Base { @Get() list() {} }
  @Controller("cats") export class Cats extends Base { @Post(":id/") feed() {} }
  @Controller("dogs") class Dogs { @Get() walk() {} }
  @Module({ controllers: [Cats] }) class App {}
  async function start() { (await NestFactory.create(App)).setGlobalPrefix("api") }`,
  ["GET /api/cats > list", "POST /api/cats/{id} > feed", "main.ts:5 GET …/dogs: nothing known mounts its router > walk"]
)

check(
  "Next.js takes paths from folders, and methods from exports",
  `
  //- package.json
  { "dependencies": { "next": "15" } }
  //- next.config.mjs
  export default { basePath: "/b" }
  //- app/(shop)/items/[id]/route.ts
  export function GET() {}
  function remove() {}
  export { remove as DELETE }
  //- pages/api/old/index.ts
  export default function old() {}
  //- lib/app/route.ts
  export function GET() {}`,
  ["GET /b/items/{id} > GET", "DELETE /b/items/{id} > remove", "ANY /b/api/old > old"]
)

check(
  "FastAPI joins each prefix, also through a subclass of its router",
  `
  //- base.py
  from fastapi import APIRouter
  class Guarded(APIRouter):
      def __init__(self, **options):
          super().__init__(**options)
  //- users.py
  from base import Guarded
  router = Guarded(prefix="/users")
  @router.get("/{name:path}")
  def show(name): ...
  //- main.py
  import fastapi, users
  fastapi.FastAPI().include_router(users.router, prefix="/api")`,
  ["GET /api/users/{name} and below > show"]
)

check(
  "Flask lets a registration replace a blueprint's prefix",
  `
  //- app.py
  from flask import Blueprint, Flask, views
  part = Blueprint("p", __name__, url_prefix="/own")
  @part.route("/<int:id>", methods=["POST"])
  def save(id): ...
  class Item(views.MethodView):
      def get(self): ...
  def create():
      app = Flask(__name__)
      app.register_blueprint(part)
      app.register_blueprint(part, url_prefix="/other")
      app.add_url_rule("/item", view_func=Item.as_view("item"))`,
  ["POST /own/{id} > save", "POST /other/{id} > save", "GET /item > get"]
)

describe("Django", () => {
  check(
    "follows includes from the settings, with a route for each method of a class",
    `
    //- settings.py
    ROOT_URLCONF = "urls"
    //- urls.py
    from django.contrib import admin
    from django.urls import include, path
    urlpatterns = [path("blog/", include("blog")), path("admin/", admin.site.urls)]
    //- blog.py
    from django.urls import path, re_path
    from django.views.generic import DetailView
    def index(request): ...
    class Post(DetailView):
        def post(self): ...
    urlpatterns = [path("", index)]
    urlpatterns += [re_path(r"^(?P<slug>[\\w-]+)\\.html$", Post.as_view())]`,
    [
      "ANY /blog/ > index",
      "GET /blog/{slug}.html",
      "POST /blog/{slug}.html > post",
      "urls.py:3 what adds routes here is not known, or not loaded"
    ]
  )

  check(
    "expands REST framework's view sets",
    `
    //- urls.py
    from django.urls import include, path
    from rest_framework import decorators, routers, viewsets
    class Users(viewsets.ReadOnlyModelViewSet):
        def list(self): ...
        @decorators.action(detail=True, methods=["post"])
        def lock(self): ...
    router = routers.SimpleRouter()
    router.register("users", Users)
    urlpatterns = [path("api/", include(router.urls))]`,
    ["GET /api/users/ > list", "GET /api/users/{pk}/", "POST /api/users/{pk}/lock/ > lock"]
  )
})

check(
  "axum nests and merges routers from other modules",
  `
  //- src/users.rs
  use axum::{routing::get, Router};
  pub struct Users;
  impl Users { async fn list() {} }
  async fn show() {}
  async fn remove() {}
  pub fn routes() -> Router<()> {
      Router::new().route("/", get(Users::list)).route("/{id}", get(show).delete(self::remove))
  }
  #[cfg(test)]
  mod tests { fn app() { axum::Router::new().nest("/test", super::routes()); } }
  //- src/main.rs
  mod users;
  use axum::{routing::*, Router};
  const API: &str = "/api";
  fn main() {
      let mut app = Router::<()>::new().nest(&format!("{API}/users"), users::routes()).with_state(());
      if cfg!(debug_assertions) { app = app.merge(Router::new().route("/debug/*rest", any(|| async {}))); }
  }`,
  [
    "GET /api/users > list",
    "GET /api/users/{id} > show",
    "DELETE /api/users/{id} > remove",
    "ANY /debug/{rest} and below in main"
  ]
)

check(
  "actix-web joins scopes, resources, attributes and configuration",
  `
  //- src/users.rs
  use actix_web::{get, route, web};
  #[get("/{id}")]
  async fn show() {}
  #[route("/all", method = "GET", method = "HEAD")]
  async fn all() {}
  async fn create() {}
  pub fn configure(config: &mut web::ServiceConfig) {
      config.service(web::scope("/users").service((show, all)).service(web::resource("").route(web::post().to(create))));
  }
  //- src/main.rs
  mod users;
  use actix_web::{web, App, HttpServer};
  async fn up() {}
  fn main() {
      HttpServer::new(move || App::new().route("/up", web::get().to(up)).service(web::scope("/api").configure(users::configure)));
  }`,
  [
    "GET /up > up",
    "GET /api/users/{id} > show",
    "GET /api/users/all > all",
    "HEAD /api/users/all > all",
    "POST /api/users > create"
  ]
)

describe("what is not known", () => {
  check(
    "reports a path with a hole, and a router that nothing mounts",
    `
    //- app.js
    const express = require("express")
    const [app, inner, lone] = [express(), express.Router(), express.Router()]
    app.use(process.env.PREFIX, inner)
    inner.get("/a", function a() {})
    lone.get("/b", h)
    app.get(/x+/, h)
    module.exports = (name) => app.get("/" + name, h)`,
    [
      "app.js:4 GET /…/a: part of its path is not known > a",
      "app.js:5 GET …/b: nothing known mounts its router",
      "app.js:6 GET /…: part of its path is not known",
      "app.js:7 GET /…: part of its path is not known"
    ]
  )

  check(
    "lists a setting's default, and says that it may differ",
    `
    //- app.py
    import os, flask
    flask.Flask("a").add_url_rule(os.getenv("UP", "/up"))`,
    ["GET /up", "app.py:2 a setting can give other paths than those listed, here and further on in the file"]
  )

  check(
    "takes no default for an argument that is not known",
    `
    //- app.js
    const app = require("express")()
    exports.add = (options) => app.get(options.path || "/default", h)`,
    ["app.js:2 GET /…: part of its path is not known"]
  )

  check(
    "doubts an application that may be what an unknown mount mounts",
    `
    //- app.ts
    import { Hono } from "hono"
    new Hono().get("/inner", h)
    export const mount = (other) => new Hono().get("/up", h).route("/x", other)`,
    [
      "GET /up",
      "app.ts:2 GET …/inner: its router may be mounted elsewhere",
      "app.ts:3 what adds routes here is not known, or not loaded"
    ]
  )
})

check(
  "Spring MVC joins the context path, an interface's mappings and constants",
  `
  //- src/main/resources/application.yml
  server: { servlet: { context-path: /shop } }
  //- src/main/java/a/Api.java
  package a;
  import org.springframework.web.bind.annotation.*;
  @RequestMapping(Api.PETS)
  interface Api {
    String PETS = "/pets";
    @GetMapping("{id:\\\\d+}") void show(int id);
  }
  //- src/main/java/a/Pets.java
  package a;
  import org.springframework.web.bind.annotation.*;
  @RestController
  class Pets implements Api {
    public void show(int id) {}
    @RequestMapping(path = "/\${missing}", method = RequestMethod.PUT) void save() {}
  }`,
  ["GET /shop/pets/{id} > show", "src/main/java/a/Pets.java:6 PUT /shop/pets/…: part of its path is not known > save"]
)

check(
  "net/http reads patterns, and mounts below a stripped prefix",
  `
  //- main.go
  package main
  import "net/http"
  type files struct{}
  func (files) ServeHTTP(http.ResponseWriter, *http.Request) {}
  func show(http.ResponseWriter, *http.Request) {}
  func logged(next http.Handler) http.Handler {
  	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { next.ServeHTTP(w, r) })
  }
  func main() {
  	api := http.NewServeMux()
  	api.Handle("GET /users/{id}", logged(http.HandlerFunc(show)))
  	http.Handle("/api/", http.StripPrefix("/api", logged(api)))
  	http.Handle("/files/", &files{})
  }`,
  ["GET /api/users/{id} > show", "ANY /files/ and below > ServeHTTP"]
)

check(
  "gin follows a group into another package's method",
  `
  //- go.mod
  module shop
  //- users/users.go
  package users
  import "github.com/gin-gonic/gin"
  type API struct{}
  func (a *API) show(*gin.Context) {}
  func (a *API) Add(group *gin.RouterGroup) { group.GET("/:id", a.show) }
  //- main.go
  package main
  import ("github.com/gin-gonic/gin"; "shop/users")
  func serve(api *users.API) { api.Add(gin.Default().Group("/users")) }`,
  ["GET /users/{id} > show"]
)

check(
  "chi nests routes and mounts routers",
  `
  //- main.go
  package main
  import "github.com/go-chi/chi/v5"
  func show() {}
  func admin() chi.Router { r := chi.NewRouter(); r.With(nil).Post("/jobs", show); return r }
  func main() {
  	chi.NewRouter().Route("/api", func(r chi.Router) { r.Get("/{id:[0-9]+}", show); r.Mount("/admin", admin()) })
  }`,
  ["GET /api/{id} > show", "POST /api/admin/jobs > show"]
)

check(
  "@fastify/autoload prefixes plugins with their folders",
  `
  //- app.js
  const path = require("node:path")
  const autoload = require("@fastify/autoload")
  module.exports = async function (fastify, options) {
    fastify.register(autoload, { dir: path.join(__dirname, "routes"), options: { ...options } })
  }
  //- routes/test/index.js
  module.exports = async (fastify) => fastify.get("/", function up() {})
  //- routes/old.js
  module.exports = async (fastify) => fastify.get("/a", function a() {})
  module.exports.autoPrefix = "/new"`,
  ["GET /test > up", "GET /new/a > a"]
)

check(
  "NestJS sees a prefix that a helper sets in a callback",
  `
  //- setup.ts
  export const configure = (app) => app.setGlobalPrefix("api")
  //- main.ts
  import { Controller, Get, Module } from "@nestjs/common"
  import { NestFactory } from "@nestjs/core"
  import { configure } from "./setup"
  @Controller() class Up { @Get("up") up() {} }
  @Module({ controllers: [Up] }) class App {}
  NestFactory.create(App).then((app) => configure(app))`,
  ["GET /api/up > up"]
)

check(
  "chi finds a router in the handler that holds it, and doubts one that an unknown handler may be",
  `
  //- main.go
  package main
  import ("net/http"; "github.com/go-chi/chi/v5")
  type API struct{ http.Handler }
  func NewAPI() *API { a := &API{}; r := chi.NewRouter(); r.Get("/a", nil); a.Handler = r; return a }
  func Other() http.Handler { r := chi.NewRouter(); r.Get("/b", nil); return r }
  func Serve(other http.Handler) { r := chi.NewRouter(); r.Mount("/api", NewAPI()); r.Mount("/other", other) }`,
  [
    "GET /api/a",
    "main.go:5 GET …/b: its router may be mounted elsewhere",
    "main.go:6 what adds routes here is not known, or not loaded"
  ]
)

check(
  "lists nothing for a second copy of a mounted router",
  `
  //- app.ts
  import { Hono } from "hono"
  const books = () => new Hono().get("/books", h)
  export const forCalls = books()
  export default new Hono().route("/api", books())`,
  ["GET /api/books"]
)

check(
  "follows a project's own decorator into files that import nothing else",
  `
  //- app.py
  import flask
  app = flask.Flask("a")
  //- helpers.py
  from app import app
  def page(name):
      return app.route("/pages/" + name)
  //- views.py
  from helpers import page
  @page("about")
  def about(): ...`,
  ["GET /pages/about > about"]
)

check(
  "REST framework follows a router that adds to its own table, and says that it is a subclass",
  `
  //- routers.py
  from rest_framework.routers import SimpleRouter
  class Bulk(SimpleRouter):
      def __init__(self):
          super().__init__()
          self.routes[0].mapping.update({"put": "replace_all"})
  //- urls.py
  from django.urls import include, path
  from routers import Bulk
  class Tags:
      def replace_all(self): ...
  router = Bulk()
  router.register("tags", Tags)
  urlpatterns = [path("", include(router.urls))]`,
  ["PUT /tags/ > replace_all", "routers.py:4 a subclass of the router may change its routes"]
)
