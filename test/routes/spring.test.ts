import { check } from "./check.js"

const IMPORT = "import org.springframework.web.bind.annotation.*;"
const controller = (module = "") =>
  `//- ${module}src/main/java/A.java\n${IMPORT} @RestController class A { @GetMapping("/a") void a() {} }\n`
const application = (module, path) => `//- ${module}/src/main/java/Main.java
@org.springframework.boot.autoconfigure.SpringBootApplication class Main {}
//- ${module}/src/main/resources/application.properties
server.servlet.context-path=${path}
`
const configurer = (test) => `//- src/main/java/C.java
${IMPORT} import org.springframework.web.method.HandlerTypePredicate;
import org.springframework.web.servlet.config.annotation.PathMatchConfigurer;
class C { void configurePathMatch(PathMatchConfigurer paths) { paths.addPathPrefix("/api", ${test}); } }
`

check(
  "addPathPrefix goes before the controllers that it chooses",
  `${controller()}${configurer("HandlerTypePredicate.forAnnotation(RestController.class)")}//- src/main/java/B.java
${IMPORT} @org.springframework.stereotype.Controller class B { @GetMapping("/b") void b() {} }`,
  ["GET /api/a > a", "GET /b > b"]
)

check("a prefix that code chooses is reported", controller() + configurer("type -> type.isSealed()"), [
  "src/main/java/A.java:1 GET /…/a: part of its path is not known > a"
])

check(
  "the active profile sets the context path",
  `${controller()}//- src/main/resources/application.yml
version: @project.version@
spring.profiles.active: \${PROFILE:dev}
//- src/main/resources/application-dev.yml
server.servlet.context-path: /dev`,
  ["GET /dev/a > a"]
)

check(
  "a RouterFunction and an expression are reported",
  `//- A.java\n${IMPORT} import org.springframework.web.servlet.function.*;
@RestController class A { @GetMapping("/#{b.c}") void a() {}
RouterFunction<ServerResponse> more() { return null; } }`,
  ["A.java:2 GET /…: part of its path is not known > a", "A.java:3 the routes of a RouterFunction are not followed"]
)

check("a library module has its application's context path", controller("lib/") + application("app", "/shop"), [
  "GET /shop/a > a"
])

check(
  "a context path on which applications differ is reported",
  controller("lib/") + application("one", "/1") + application("two", "/2"),
  ["lib/src/main/java/A.java:1 GET /…/a: part of its path is not known > a"]
)

check(
  "a composed annotation makes a controller, and gives its prefix",
  `//- src/main/java/Api.java\n${IMPORT} @RestController @RequestMapping("/api") @interface Api {}
//- src/main/java/A.java\n${IMPORT} @Api class A { @GetMapping("/a") void a() {} }`,
  ["GET /api/a > a"]
)

check(
  "the exchanges of an interface are its controller's routes, and a client's are none",
  `//- Api.java
import org.springframework.web.service.annotation.*;
@HttpExchange("/a") interface Api { @GetExchange("/{id}") void show(); @HttpExchange(url = "/b", method = "PUT") void put(); }
interface Remote { @GetExchange("/remote") void get(); }
//- A.java\n${IMPORT} @RestController class A implements Api { public void show() {} public void put() {} }`,
  ["GET /a/{id} > show", "PUT /a/b > put"]
)
