/** A back end, a front end that requests it, and Ansible that sets a variable which the back end reads. */
export const server = (path = "/users/:id") => ({
  "server.js": `const app = require("express")()
function show() { return process.env.DATABASE_URL }
app.get("${path}", show)
app.post("/users", () => show())
`
})

export const frontEnd = (path = "/users/") => ({
  "web.js": `export const load = (id) => fetch("${path}" + id)\nexport const any = (url) => fetch(url)\n`
})

export const deployment = {
  hosts: "[web]\nweb01\n",
  "site.yml": "- { hosts: web, roles: [app] }\n",
  "roles/app/tasks/main.yml": "- { command: serve, environment: { DATABASE_URL: x } }\n"
}

export const LINKS = "SELECT ?a ?b { ?f code:requests ?route ; code:name ?a . ?route code:routePath ?b }"
