import { check } from "./check.js"

const lost = (file, ...lines) =>
  lines.map((line) => `${file}:${line} what adds routes here is not known, or not loaded`)

check(
  "Express: a package's router is reported, and its middleware is not",
  `//- a.js
const app = require("express")()
app.use("/a", require("a").router)
app.use(new (require("b").Adapter)().getRouter())
app.use("/c", require("express-graphql").graphqlHTTP({}))
app.use("/d", require("cors")(), require("express").static("d"))
app.use("/e", require("express-rate-limit")({}))`,
  lost("a.js", 2, 3, 4)
)

check(
  "Fastify: a package's plugin is reported if it is given a prefix, unless it serves files",
  `//- a.js
const app = require("fastify")()
app.register(require("a"), { prefix: "/a" })
app.register(require("@fastify/static"), { prefix: "/b" })
app.register(require("@fastify/cors"), options)`,
  lost("a.js", 2)
)

check(
  "FastAPI: a package's router or application is reported, and static files are not",
  `//- a.py
import fastapi, fastapi.staticfiles, other, sqladmin
app = fastapi.FastAPI()
app.include_router(other.users.get_auth_router(), prefix="/a")
app.mount("/b", other.app)
sqladmin.Admin(app)
app.mount("/c", fastapi.staticfiles.StaticFiles())`,
  lost("a.py", 3, 4, 5)
)

check(
  "Flask: an extension that adds routes is reported, and others are not",
  `//- a.py
import flask, flask_admin, flask_classful, flask_cors, flask_login
app = flask.Flask("a")
class Quotes(flask_classful.FlaskView): pass
Quotes.register(app)
flask_admin.Admin().init_app(app)
flask_cors.CORS(app)
flask_login.LoginManager().init_app(app)`,
  lost("a.py", 4, 5)
)

check(
  "Go: a package that registers its routes is reported",
  {
    "go.mod": "module shop",
    "a.go": `package main; import ("github.com/gin-gonic/gin"; "github.com/gin-contrib/pprof"; "x.org/trace")
func main() { pprof.Register(gin.New())
trace.WithRoutes(gin.New()) }`
  },
  lost("a.go", 2)
)

check(
  "flask-smorest's blueprints take functions and classes",
  `//- a.py
import flask, flask.views, flask_smorest
pets = flask_smorest.Blueprint("pets", "pets", url_prefix="/pets")
@pets.route("/")
class Pets(flask.views.MethodView):
    def post(self): pass
@pets.route("/count")
def count(): pass
flask_smorest.Api(flask.Flask("a")).register_blueprint(pets)`,
  ["POST /pets/ > post", "GET /pets/count > count"]
)

check(
  "APIFlask is Flask",
  `//- a.py
from apiflask import APIBlueprint, APIFlask
pets = APIBlueprint("pets", "pets")
@pets.get("/")
def index(): pass
APIFlask("a").register_blueprint(pets, url_prefix="/pets")`,
  ["GET /pets/ > index"]
)
