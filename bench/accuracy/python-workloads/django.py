"""A small site on SQLite in memory: migrations, queries, forms, templates, the admin, sessions, caches and mail."""
import datetime, io, os, sys
import django
from django.conf import settings

os.makedirs("shop/migrations")
sys.path.insert(0, os.getcwd())
open("shop/__init__.py", "w").close()
open("shop/migrations/__init__.py", "w").close()
open("shop/models.py", "w").write("""
from django.db import models
class Maker(models.Model):
    name = models.CharField(max_length=20, unique=True)
    email = models.EmailField(blank=True)
class Tag(models.Model):
    slug = models.SlugField()
class Item(models.Model):
    name = models.CharField(max_length=20, choices=[("a", "A"), ("b", "B")], db_index=True)
    price = models.DecimalField(max_digits=6, decimal_places=2, default=1)
    added = models.DateTimeField(auto_now_add=True)
    sold = models.BooleanField(default=False)
    details = models.JSONField(null=True, blank=True)
    picture = models.FileField(blank=True)
    maker = models.ForeignKey(Maker, models.CASCADE)
    tags = models.ManyToManyField(Tag, blank=True)
    class Meta:
        ordering = ["name"]
        constraints = [models.CheckConstraint(check=models.Q(price__gte=0), name="positive")]
class Book(Item):
    pages = models.IntegerField(default=1)
""")
APPS = "admin auth contenttypes sessions messages staticfiles humanize".split()
settings.configure(
    SECRET_KEY="workload", USE_TZ=True, USE_L10N=True, ALLOWED_HOSTS=["*"], ROOT_URLCONF="urls", STATIC_URL="/static/",
    DEFAULT_AUTO_FIELD="django.db.models.AutoField", EMAIL_BACKEND="django.core.mail.backends.locmem.EmailBackend",
    PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"],
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}},
    INSTALLED_APPS=[*(f"django.contrib.{name}" for name in APPS), "shop"],
    MIDDLEWARE=[f"django.{name}Middleware" for name in """middleware.security.Security middleware.gzip.GZip
        contrib.sessions.middleware.Session middleware.locale.Locale middleware.common.Common middleware.csrf.CsrfView
        contrib.auth.middleware.Authentication contrib.messages.middleware.Message""".split()],
    TEMPLATES=[{"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True, "OPTIONS": {"context_processors": [
        "django.template.context_processors.request", "django.contrib.auth.context_processors.auth",
        "django.contrib.messages.context_processors.messages"]}}],
)
open("urls.py", "w").write("""
from django.contrib import admin
from django.http import JsonResponse
from django.urls import path
from django.views import generic
from django.views.decorators.cache import cache_page
from shop.models import Book, Item, Maker, Tag
class Items(admin.TabularInline):
    model = Item
admin.site.register(Maker, inlines=[Items], search_fields=["name"])
admin.site.register(Item, list_display=["name", "maker", "sold"], list_filter=["sold", "maker", "added"], date_hierarchy="added")
admin.site.register([Book, Tag])
page = dict(model=Item, template_name="admin/base.html")
urlpatterns = [
    path("admin/", admin.site.urls),
    path("items/", generic.ListView.as_view(paginate_by=2, **page)),
    path("items/<int:pk>/", generic.UpdateView.as_view(fields=["name"], success_url="/items/", **page)),
    path("json/", cache_page(60)(lambda request: JsonResponse(dict(request.GET)))),
]
""")
django.setup()

from django import forms
from django.contrib.auth.models import User
from django.core import mail, serializers, signing
from django.core.cache import cache
from django.core.management import call_command
from django.db import transaction
from django.db.models import Avg, Case, Count, Exists, F, OuterRef, Q, Subquery, Value, When
from django.db.models.functions import Coalesce, Lower
from django.template import Context, Template
from django.test import Client
from shop.models import Book, Item, Maker, Tag

def command(*words):
    call_command(*words, stdout=io.StringIO())

for words in ["check", "makemigrations", "migrate", "showmigrations", "sqlmigrate shop 0001", "inspectdb"]:
    command(*words.split())

with transaction.atomic():
    maker, _ = Maker.objects.get_or_create(name="m")
    Tag.objects.bulk_create([Tag(slug="x"), Tag(slug="y")])
    for name in "aab":
        Item.objects.create(name=name, maker=maker, details={"k": 1}).tags.set(Tag.objects.all())
    Book.objects.create(name="b", maker=maker).full_clean()
items = Item.objects.all()
for query in [
    items.filter(Q(name__icontains="a") | ~Q(price__range=(2, 3)), added__year__gte=2000, details__k=1),
    items.exclude(tags__slug__in=["z"]).select_related("maker").prefetch_related("tags").defer("price"),
    items.values("maker__name").annotate(n=Count("tags", distinct=True)).filter(n__gt=0).order_by("-n"),
    items.annotate(x=Case(When(sold=True, then=F("price") * 2), default=F("price")), y=Coalesce(Lower("name"), Value(""))),
    Maker.objects.filter(Exists(items.filter(maker=OuterRef("pk")))).annotate(first=Subquery(items.values("name")[:1])),
    items.order_by().values_list("name").union(Maker.objects.values_list("name")),
    items.datetimes("added", "day"), items.distinct()[1:], maker.item_set.all(), Item.objects.raw("SELECT * FROM shop_item"),
]:
    list(query)
items.aggregate(Avg("price")), items.update(price=F("price") + 1), items.in_bulk([1]), items.first().refresh_from_db()
for format in ["json", "xml", "python"]:
    for each in serializers.deserialize(format, serializers.serialize(format, items)):
        each.save()
command("dumpdata")

class Order(forms.Form):
    day, email, count, site = forms.DateField(), forms.EmailField(), forms.IntegerField(min_value=1), forms.URLField()
    kind = forms.MultipleChoiceField(choices=[("a", "A")], widget=forms.CheckboxSelectMultiple)
order = Order({"day": "2020-01-02", "email": "wrong", "count": "0", "site": "example.org", "kind": ["a"]})
order.is_valid(), order.as_p(), order.errors.as_json(), str(forms.formset_factory(Order)())
Template("""{% load humanize i18n tz cache %}{% for item in items %}{% cycle "a" "b" %}{% ifchanged item.name %}{{ item.name|title }}
{% endifchanged %}{% if item.price > 1 and not item.sold %}{{ item.price|floatformat:1|intcomma }}{% endif %}{% empty %}{% endfor %}
{% with n=items|length %}{% blocktrans count n=n %}one{% plural %}many{% endblocktrans %}{% endwith %}{% now "jS F Y" %}
{% regroup items by name as groups %}{% cache 5 key %}{{ day|date:"D, d M"|upper }} {{ day|timesince }}{% endcache %}
{% spaceless %}{{ text|urlize|linebreaks|truncatewords_html:3 }} {{ text|slugify }}{% endspaceless %}
""").render(Context({"items": items, "day": datetime.date(2020, 1, 2), "text": "see example.org now"}))

User.objects.create_superuser("root", "root@example.org", "secret")
client = Client()
client.get("/admin/", follow=True), client.post("/admin/login/", {"username": "root", "password": "secret"})
for url in """admin/ admin/shop/item/?sold__exact=0&o=1 admin/shop/item/1/change/ admin/shop/item/1/history/ admin/shop/maker/?q=m
    admin/shop/maker/1/change/ admin/shop/maker/1/delete/ admin/auth/user/1/change/ admin/jsi18n/ items/?page=2 items/1/ json/?a=1
    json/?a=1 items missing""".split():
    client.get(f"/{url}", HTTP_ACCEPT_LANGUAGE="de", HTTP_ACCEPT_ENCODING="gzip")
client.post("/items/1/", {"name": "b"})
client.post("/admin/shop/item/add/", {"name": "a", "price": "2", "maker": 1, "tags": [1], "picture": io.BytesIO(b"x")}, follow=True)
client.post("/admin/shop/maker/1/delete/", {"post": "yes"}), client.get("/admin/logout/")
cache.get_or_set("key", 1), cache.incr("key"), signing.loads(signing.dumps({"a": 1}))
mail.send_mail("subject", "text", "a@example.org", ["b@example.org"], html_message="<p>text</p>")
command("migrate", "shop", "zero")
