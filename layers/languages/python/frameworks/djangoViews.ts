// Which methods a class-based view of Django or REST framework answers, and with what.
import { declaredMember } from "../../../code/evaluation/Objects.js"
import { type Deferred, force, itemsOf, type Symbolic, textOf } from "../../../code/evaluation/symbolic.js"
import { byName } from "../../../code/routes/Framework.js"
import { declaredHandlers, outsideBases } from "./views.js"

const READS = "TemplateView ListView DetailView BaseListView BaseDetailView ArchiveIndexView DateDetailView"
const ARCHIVES = "YearArchiveView MonthArchiveView WeekArchiveView DayArchiveView TodayArchiveView"
const FORMS = "FormView CreateView UpdateView BaseFormView BaseCreateView BaseUpdateView ProcessFormView"
const ACCOUNTS = "LoginView PasswordChangeView PasswordResetView PasswordResetConfirmView"
const DONE = "PasswordChangeDoneView PasswordResetDoneView PasswordResetCompleteView"

/** The methods that the frameworks' own views bring. */
const INHERITED = byName({
  "View APIView GenericAPIView ViewSet GenericViewSet ViewSetMixin": "",
  [`${READS} ${ARCHIVES} ${DONE} JavaScriptCatalog JSONCatalog`]: "get",
  [`${FORMS} ${ACCOUNTS}`]: "get post put",
  "DeleteView BaseDeleteView": "get post delete",
  DeletionMixin: "post delete",
  LogoutView: "get post",
  ObtainAuthToken: "post",
  RedirectView: "get post put patch delete"
})

/** The method that runs each of REST framework's actions, and the word in the names of the classes that bring it. */
export const ACTIONS = [
  { name: "list", method: "get", word: /List|ModelViewSet/, isDetail: false },
  { name: "create", method: "post", word: /Create|\.ModelViewSet/, isDetail: false },
  { name: "retrieve", method: "get", word: /Retrieve|ModelViewSet/, isDetail: true },
  { name: "update", method: "put", word: /Update|\.ModelViewSet/, isDetail: true },
  { name: "partial_update", method: "patch", word: /Update|\.ModelViewSet/, isDetail: true },
  { name: "destroy", method: "delete", word: /Destroy|\.ModelViewSet/, isDetail: true }
]

const lastStep = (name: string) => name.slice(name.lastIndexOf(".") + 1)

/** Whether a base from some other package may bring methods. */
export const hasForeignBase = (view: Symbolic): boolean =>
  outsideBases(view).some((name) => !/^(django|rest_framework|typing|abc)\.|^object$|Mixin$/.test(name))

export const isAllowed = (view: Symbolic, method: string): boolean => {
  const names = declaredMember(view, "http_method_names")
  return force(names).kind !== "list" || itemsOf(names).some((each) => textOf(each) === method)
}

/** By method. One that is not loaded has no handler, unless it only passes on to an action that is. */
export const handlersOf = (view: Symbolic): ReadonlyMap<string, Deferred | undefined> => {
  const handlers = declaredHandlers(view)
  const inherit = (method: string, handler?: Deferred) => handlers.has(method) || handlers.set(method, handler)
  for (const base of outsideBases(view).filter((name) => /^(django|rest_framework)\./.test(name))) {
    for (const method of INHERITED.get(lastStep(base))?.match(/\w+/g) ?? []) inherit(method)
    if (!/^rest_framework\..*APIView$/.test(base)) continue
    for (const { method, name, word } of ACTIONS) if (word.test(base)) inherit(method, declaredMember(view, name))
  }
  return handlers
}
