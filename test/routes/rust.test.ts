import { check } from "./check.js"

const crate = (uses) => (source) => ({
  "Cargo.toml": '[package]\nname = "a"',
  "src/main.rs": `use ${uses};\nasync fn h() {}\n${source}`
})
const axum = crate("axum::{Router, routing::{get, on, MethodFilter}}")
const actix = crate("actix_web::{App, guard, web}")

check(
  "axum: a filter gives its methods",
  axum('fn main() { Router::new().route("/a", on(MethodFilter::GET.or(MethodFilter::PUT), h)); }'),
  ["GET /a > h", "PUT /a > h"]
)

check(
  "axum: a method that the project adds to routers is followed",
  axum(`trait Health { fn health(self) -> Self; }
impl<S> Health for Router<S> { fn health(self) -> Self { self.route("/health", get(h)) } }
fn main() { Router::new().nest("/api", Router::new().route("/a", get(h)).health().route("/b", get(h))); }`),
  ["GET /api/a > h", "GET /api/health > h", "GET /api/b > h"]
)

check(
  "actix-web: a resource's guard gives its method",
  actix('fn main() { App::new().service(web::resource("/a").guard(guard::Post()).to(h)); }'),
  ["POST /a > h"]
)

check(
  "actix-web: a choice of guards gives each method",
  actix('fn main() { App::new().route("/a", web::route().guard(guard::Any(guard::Get()).or(guard::Put())).to(h)); }'),
  ["GET /a > h", "PUT /a > h"]
)

check(
  "actix-web: a module's scope comes before its handlers' paths",
  actix(`#[actix_web::scope("/api")] mod api { #[actix_web::get("/a")] pub async fn a() {} }
fn main() { App::new().service(api::a); }`),
  ["GET /api/a > a"]
)

check(
  "actix-web: another crate's service is reported, and files are not",
  actix('fn main() { App::new().service(actix_files::Files::new("/a", "."))\n.service(other::scope()); }'),
  ["src/main.rs:4 what adds routes here is not known, or not loaded"]
)
