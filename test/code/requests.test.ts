import { check } from "./check.js"

const API = `
  //- api/main.py
  from fastapi import FastAPI
  app = FastAPI()
  @app.get("/api/users")
  def index(): pass
  @app.post("/api/users")
  def create(): pass
  @app.get("/api/users/me")
  def me(): pass
  @app.get("/api/users/{id}")
  def show(id): pass
  @app.delete("/api/users/{id}")
  def remove(id): pass
  @app.get("/files/{path:path}")
  def file(path): pass`

const brief = (pair) => pair.replace("> ", "> api/main.py:")

/** Expects these senders, with the handlers of `API` that they reach, and no others. */
const reaches = (name, fixture, expected, rest = {}) =>
  check(name, API + fixture, { "code:requests/code:handledBy": expected.map(brief), ...rest })

reaches(
  "fetch goes by its method and its path, without the query",
  `
  //- a.ts
  const list = () => fetch("/api/users/?page=1")
  const add = (body) => window.fetch(new URL("/api/users", location.origin), { method: "post", body })
  const drop = (id) => fetch(new Request("/api/users/" + id, { method: "DELETE" }))
  const search = (query) => fetch(\`/api/users\${query}\`)
  const wrong = () => fetch("/api/users", { method: "PUT" })`,
  ["a.ts:list > index", "a.ts:add > create", "a.ts:drop > remove", "a.ts:search > index"]
)

reaches(
  "a wrapper may choose the client's method by a key",
  `
  //- a.ts
  import axios from "axios"
  const send = (method, url) => axios[method](url)
  const add = () => send("post", "/api/users")
  const any = (method) => axios[method]("/api/users/me")`,
  ["a.ts:add > create"],
  { "code:mayResolveTo/code:handledBy/code:name": ["a.ts:any@1 > me", "a.ts:any@1 > remove"] }
)

reaches(
  "a method that a key or getattr chooses is found by the client's name or by the path",
  `
  //- a.ts
  import axios from "axios"
  const [api, inst] = [axios.create(), axios.create()]
  const one = (isNew, url = "/api/users") => api?.[isNew ? "post" : "post"](url)
  const two = (isNew) => inst[isNew ? "post" : "post"]("/api/users")
  //- b.py
  import requests
  def send(method): getattr(requests, method)("/api/users")
  def three(): send("post")`,
  ["a.ts:one > create", "a.ts:two > create", "b.py:three > create"]
)

reaches(
  "a key that is one of several methods sends each",
  `
  //- a.ts
  import axios from "axios"
  const save = (isNew) => axios[isNew ? "post" : "get"]("/api/users")`,
  ["a.ts:save > create", "a.ts:save > index"]
)

reaches(
  "a client whose method is computed keeps its base",
  `
  //- a.ts
  import axios from "axios"
  const githubApi = axios.create({ baseURL: "https://api.github.com" })
  const any = (method) => githubApi[method]("/api/users")`,
  [],
  { "code:mayResolveTo/code:handledBy/code:name": [] }
)

reaches(
  "a base that is only a slash is no host",
  `
  //- a.ts
  import axios from "axios"
  const api = axios.create({ baseURL: "/" })
  const list = () => api.get("/api/users")`,
  ["a.ts:list > index"]
)

reaches(
  "fixed text outranks a parameter, and a hole fits only a parameter",
  `
  //- a.ts
  const self = () => fetch("/api/users/me")
  const seven = () => fetch("/api/users/7")
  const any = (id) => fetch(\`/api/users/\${id}\`)
  const deep = () => fetch("/files/a/b.txt")
  const guess = (kind) => fetch(\`/api/\${kind}/me\`)`,
  ["a.ts:self > me", "a.ts:seven > show", "a.ts:any > show", "a.ts:deep > file"],
  { "code:mayResolveTo/code:handledBy": ["a.ts:guess@1 > me", "a.ts:guess@1 > show"].map(brief) }
)

reaches(
  "the empty text that state starts with is no segment",
  `
  //- a.ts
  let current = ""
  const state = { id: "" }
  const byVariable = () => fetch(\`/api/users/\${current}\`)
  const byObject = () => fetch("/api/users/" + state.id)
  class Page { id = ""; byField() { fetch(\`/api/users/\${this.id}\`) } }
  //- a.py
  import requests
  class Client:
      def __init__(self): self.id = ""
      def load(self): requests.get(f"http://api/api/users/{self.id}")`,
  ["a.ts:byVariable > show", "a.ts:byObject > show", "a.ts:Page:byField > show", "a.py:Client:load > show"]
)

reaches(
  "both sides of a sum may be choices",
  `
  //- a.ts
  const load = (host, id) => fetch((host ? host : "") + (id ? \`/api/users/\${id}\` : "/api/users"))`,
  ["a.ts:load > show", "a.ts:load > index"]
)

reaches(
  "an empty base or argument is empty",
  `
  //- a.ts
  const BASE = ""
  const get = (path) => fetch(\`\${BASE}/api/users/\${path}\`)
  const all = () => get("")`,
  ["a.ts:all > index"]
)

reaches(
  "a word that stands in for a computed base is no address",
  `
  //- a.ts
  const config = { url: "unset", ...window.config }
  const list = () => fetch(\`\${config.url}api/users\`)`,
  ["a.ts:list > index"],
  { "code:requestPath": ["a.ts:list@1 > {}/api/users"] }
)

reaches(
  "an interceptor may change where a client sends",
  `
  //- a.ts
  import axios from "axios"
  const [own, github] = [axios.create(), axios.create()]
  own.interceptors.request.use((config) => { config.url = "/api" + config.url; return config })
  github.interceptors.request.use((config) => { config.baseURL = "https://api.github.com"; return config })
  const inside = () => own.get("/users")
  const outside = () => github.get("/api/users")`,
  ["a.ts:inside > index"]
)

reaches(
  "a generated client may give its URL after other options",
  `
  //- sdk.ts
  import { client } from "./missing"
  const add = (options) => (options.client ?? client).post<A, B>({ security: [{ type: "http" }], url: "/api/users", ...options })`,
  ["sdk.ts:add > create"]
)

reaches(
  "Angular injects the project's own services too",
  `
  //- a.ts
  import { HttpClient, httpResource } from "@angular/common/http"
  import { inject } from "@angular/core"
  class Config { endpoint(path) { return "/api/" + path } }
  class Users {
    mine = httpResource(() => (this.isOff ? undefined : { url: this.url + "/me" }))
    url = inject(Config).endpoint("users")
    http = inject(HttpClient)
    list() { this.http.get(this.url) }
  }`,
  ["a.ts:Users:list > index", "a.ts > me"]
)

reaches(
  "jQuery, XMLHttpRequest, beacons and forms send requests",
  `
  //- a.js
  import axios from "axios"
  const list = () => $.get("/api/users", function (users) {})
  const drop = (id) => jQuery.ajax({ url: "/api/users/" + id, type: "DELETE" })
  const beacon = () => navigator.sendBeacon("/api/users")
  const old = () => { const xhr = new XMLHttpRequest(); xhr.open("GET", "/api/users/me") }
  const form = () => axios.postForm("/api/users", {})`,
  ["a.js:list > index", "a.js:drop > remove", "a.js:old > me", "a.js:beacon > create", "a.js:form > create"]
)

reaches(
  "a library may join the steps of a URL",
  `
  //- a.ts
  import urlJoin from "url-join"
  const one = (id) => fetch(urlJoin("/api", "users", id))
  //- a.go
  package a
  import ("net/http"; "net/url")
  func all() { address, _ := url.JoinPath("http://api", "api", "users"); http.Get(address) }`,
  ["a.ts:one > show", "a.go:all > index"]
)

reaches(
  "an outside host gets no link and no node, however it is spelled",
  `
  //- a.ts
  import axios from "axios"
  const HOST = "https://api.github.com"
  const direct = () => fetch(HOST + "/api/users")
  const schemeless = () => fetch("//example.com/api/users")
  const tenant = (name) => fetch(\`https://\${name}.example.com/api/users\`)
  const based = () => axios.create({ baseURL: HOST }).get("/api/users")
  const byDefault = () => fetch((process.env.GITHUB ?? HOST) + "/api/users")
  const disguised = () => fetch("https://localhost@example.com/api/users")
  const local = (port) => fetch(\`http://localhost:\${port}/api/users\`)
  const service = () => fetch("http://user:hunter2@backend:8000/api/users?key=hunter2")`,
  ["a.ts:local > index", "a.ts:service > index"],
  { "code:requestPath": ["a.ts:local@1 > /api/users", "a.ts:service@1 > /api/users"] }
)

reaches(
  "a client is known by its import, never by a method's name",
  `
  //- a.ts
  const fetch = (key) => key
  const shadowed = () => fetch("/api/users")
  const cached = () => new Map().get("/api/users")
  const untyped = (thing) => thing.get("/api/users")`,
  [],
  { "code:mayResolveTo/code:handledBy": [brief("a.ts:untyped@1 > index")] }
)

reaches(
  "axios has its base from its instance, in any file",
  `
  //- http.ts
  import axios from "axios"
  export default axios.create({ baseURL: "/api/" })
  //- a.ts
  import http from "./http"
  const list = () => http.get("users")
  const add = () => http({ url: "/users", method: "POST" })
  const drop = (id) => http.request({ url: \`/users/\${id}\`, method: "delete" })`,
  ["a.ts:list > index", "a.ts:add > create", "a.ts:drop > remove"]
)

reaches(
  "axios has its default base from another file",
  `
  //- main.ts
  import axios from "axios"
  axios.defaults.baseURL = "/api"
  //- a.ts
  import axios from "axios"
  const list = () => axios.get("/users")`,
  ["a.ts:list > index"]
)

reaches(
  "a request belongs to the caller that gives a wrapper its path",
  `
  //- http.ts
  const send = (method, path) => new Promise((resolve) => fetch("/api" + path, { method }).then(resolve))
  export default function call(method, path) {
    if (Math.random()) send("GET", "/users/me")
    return send(method, path)
  }
  //- a.ts
  import go from "./http"
  export const drop = (id) => go("DELETE", \`/users/\${id}\`)
  export const outer = () => drop(1)`,
  ["a.ts:drop > remove", "http.ts:call > me"]
)

reaches(
  "a base class's request goes where the subclass says",
  `
  //- a.ts
  abstract class Crud { abstract base: string; one(id) { return fetch(this.base + "/" + id) } }
  class Users extends Crud { base = "/api/users" }
  const load = () => new Users().one(1)`,
  ["a.ts:load > show"]
)

reaches(
  "the project's own interface for HTTP is a client",
  `
  //- a.ts
  interface Http { get(url: string): unknown; post(url: string): unknown }
  interface Cache { get(key: string): unknown }
  const list = (http: Http) => http.get("/api/users")
  const cached = (cache: Cache) => cache.get("/api/users")`,
  ["a.ts:list > index"]
)

reaches(
  "a generated client gives a method and a URL",
  `
  //- core.ts
  export const request = (config, options) => fetch(config.url(options.url), { method: options.method })
  //- a.ts
  import { request as __request } from "./core"
  class Users {
    static drop(id) { return __request({}, { method: "DELETE", url: "/api/users/{user_id}", path: { user_id: id } }) }
    one(id) { return this.request({ path: \`/api/users/{id}\`.replace(\`{\${"id"}}\`, id), method: "GET" }) }
  }
  const list = (options) => options.client.get({ url: "/api/users" })
  const asserted = (spy) => spy.toHaveBeenCalledWith({ method: "GET", url: "/api/users" })`,
  ["a.ts:Users:drop(static) > remove", "a.ts:Users:one > show", "a.ts:list > index"]
)

reaches(
  "a base from the environment is taken to be the back end's address",
  `
  //- a.ts
  const list = () => fetch(\`\${import.meta.env.API}/api/users\`)`,
  ["a.ts:list > index"]
)

reaches(
  "what a base ends in is told by three paths that agree, and not by one",
  `
  //- a.ts
  const { API, OTHER } = process.env
  const list = () => fetch(API + "/users")
  const self = () => fetch(API + "/users/me")
  const add = () => fetch(API + "/users", { method: "POST" })
  const lone = () => fetch(OTHER + "/users")`,
  ["a.ts:list > index", "a.ts:self > me", "a.ts:add > create"]
)

reaches(
  "a base whose other paths fit no route is another service's",
  `
  //- a.ts
  const all = ["/api/users", "/api/repos", "/api/gists"].map((path) => fetch(process.env.GITHUB + path))`,
  [],
  { "code:mayResolveTo/code:handledBy": [brief("a.ts@1 > index")] }
)

reaches(
  "requests and httpx",
  `
  //- a.py
  import os, requests, httpx
  BASE = os.getenv("BASE", "http://localhost:8000/api")
  def list(): requests.get(f"{BASE}/users")
  def add(): requests.Session().request("POST", url=BASE + "/users")
  async def drop(id):
      async with httpx.AsyncClient(base_url=BASE) as client:
          await client.delete("/users/%s" % id)
  def outside(): httpx.get("https://example.com/api/users")`,
  ["a.py:list > index", "a.py:add > create", "a.py:drop > remove"]
)

reaches(
  "a test client comes through pytest's fixtures, whatever host it names",
  `
  //- tests/conftest.py
  import pytest
  from fastapi.testclient import TestClient
  from api.main import app
  @pytest.fixture
  def web():
      with TestClient(app, base_url="http://example.com/api") as made:
          yield made
  @pytest.fixture
  def signed_in(web): return web
  //- tests/unit/test_a.py
  def test_me(signed_in): signed_in.get("/users/me")`,
  ["tests/unit/test_a.py:test_me > me"]
)

reaches(
  "a parameter's default tells the host, and a host that is wholly computed is not proven",
  `
  //- a.py
  import requests
  def outside(base="https://api.github.com"): requests.get(base + "/api/users")
  def inside(base="http://localhost/api"): requests.get(base + "/users")
  def anywhere(host): requests.get(f"https://{host}/api/users")`,
  ["a.py:inside > index"]
)

reaches(
  "a test's URL may be one of pytest's parameters",
  `
  //- test_a.py
  import pytest
  @pytest.mark.parametrize("url,status", [("/api/users", 200), ("/api/users/me", 401)])
  def test_all(client, url, status): client.get(url)`,
  ["test_a.py:test_all > index", "test_a.py:test_all > me"]
)

const tested = (name, fixture, expected) => check(name, fixture, { "code:requests/code:routePath": expected })

tested(
  "Flask's client, made in a base class's setUp",
  `
  //- app.py
  from flask import Flask
  def create():
      app = Flask(__name__)
      app.add_url_rule("/a/<int:id>", view_func=create)
      return app
  //- base.py
  import unittest, app
  class Base(unittest.TestCase):
      def setUp(self): self.web = app.create().test_client()
  //- test_a.py
  from base import Base
  class A(Base):
      def test_a(self): self.web.get("/a/1")`,
  ["test_a.py:A:test_a > /a/{id}"]
)

tested(
  "Django's client",
  `
  //- settings.py
  ROOT_URLCONF = "urls"
  //- urls.py
  from django.urls import path
  def view(request): pass
  urlpatterns = [path("a/", view)]
  //- tests.py
  from django.test import TestCase
  class A(TestCase):
      def test_a(self): self.client.post("/a/")
  def test_b(client): client.get("/a/")`,
  ["tests.py:A:test_a > /a/", "tests.py:test_b > /a/"]
)

tested(
  "supertest, Fastify's inject and Hono's request reach their own project's routes",
  `
  //- e/package.json
  { "name": "e" }
  //- e/app.js
  const app = require("express")()
  module.exports = app.get("/e", () => {})
  //- e/a.test.js
  const request = require("supertest")
  it("e", () => request(require("./app")).get("/e").expect(200))
  it("other", () => request(require("./app")).get("/f"))
  //- f/package.json
  { "name": "f" }
  //- f/app.ts
  import Fastify from "fastify"
  import { Hono } from "hono"
  export const fastify = Fastify()
  fastify.post("/f", () => {})
  fastify.get("/f", () => {})
  export const hono = new Hono().get("/h", () => {})
  //- f/a.test.ts
  import { fastify, hono } from "./app"
  it("f", () => fastify.inject({ method: "POST", url: "/f" }))
  it("h", () => hono.request("http://example.com/h"))`,
  ["e/a.test.js:e > /e", "f/a.test.ts:f > /f", "f/a.test.ts:h > /h"]
)

tested(
  "a route that a test defines is not for other code",
  `
  //- mock.test.js
  require("express")().get("/a", () => {})
  //- a.js
  fetch("/a")`,
  []
)

tested(
  "reqwest, and requests that are built for a service",
  `
  //- src/main.rs
  use axum::{http::{Method, Request}, routing::{get, post}, Router};
  async fn h() {}
  fn app() -> Router { Router::new().route("/a/{id}", get(h)).route("/b", post(h)) }
  async fn call(id: u8) { reqwest::Client::new().get(format!("http://127.0.0.1:3000/a/{id}")).send().await; }
  #[test]
  fn posts() { app().oneshot(Request::builder().method(Method::POST).uri("/b").body(()).unwrap()); }`,
  ["src/main.rs:call > /a/{id}", "src/main.rs:posts > /b"]
)

tested(
  "Go's client, and the requests of its tests",
  `
  //- a.go
  package a
  import "net/http"
  func h(w http.ResponseWriter, r *http.Request) {}
  func serve() { http.HandleFunc("GET /a/{id}", h); http.HandleFunc("POST /b", h) }
  func get(id string) { http.Get("http://localhost:8080/a/" + id); http.Post("https://example.com/b", "", nil) }
  //- a_test.go
  package a
  import ("net/http"; "net/http/httptest"; "testing")
  func TestB(t *testing.T) { httptest.NewRequest(http.MethodPost, "/b", nil) }
  func TestA(t *testing.T) { server := httptest.NewServer(nil); http.Get(server.URL + "/a/1") }`,
  ["a.go:get > /a/{id}", "a_test.go:TestB > /b", "a_test.go:TestA > /a/{id}"]
)

check(
  "MockMvc, RestTemplate and WebClient",
  `
  //- A.java
  import org.springframework.web.bind.annotation.*;
  @RestController class A {
    @GetMapping("/a/{id}") void one() {}
    @PostMapping("/b") void add() {}
  }
  //- B.java
  import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.*;
  import org.springframework.web.client.RestTemplate;
  import org.springframework.web.reactive.function.client.WebClient;
  class B {
    RestTemplate rest;
    void mocked() { mvc.perform(get("/a/{id}", 1)); }
    void template() { rest.postForObject("http://localhost/b", null, String.class); }
    void fluent() { WebClient.create("http://localhost").post().uri("/b"); }
    void outside() { WebClient.create("https://example.com").post().uri("/b"); }
  }`,
  { "^code:name/code:requests/code:routePath": ["mocked > /a/{id}", "template > /b", "fluent > /b"] }
)
