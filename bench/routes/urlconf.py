"""Prints Django's route table for a project whose dependencies are not installed.

python3 urlconf.py PACKAGES URLCONF PATTERN. Modules of PACKAGES whose names match PATTERN really run, as do Django's and
REST framework's URLs and views. Every other module, and every name that one would have given, is a stand-in.
"""

import builtins, importlib.abc, importlib.machinery, os, re, sys, types

import django
from django.conf import settings

packages, urlconf, pattern = sys.argv[1].split(","), *sys.argv[2:]
settings.configure(ROOT_URLCONF=urlconf, INSTALLED_APPS=["django.contrib.contenttypes", "django.contrib.auth"], SITE_ROOT="", BASE_PATH="", METRICS_ENABLED=False, RQ_QUEUES={})
django.setup()
import rest_framework.routers, rest_framework.viewsets, rest_framework.generics
from django.contrib.admindocs.views import simplify_regex
from django.urls import get_resolver


class Anything(type):
    """A class that can be called, subclassed and combined. As a decorator it changes nothing."""

    def __getattr__(cls, name):
        if name.startswith("__") or "is_stand_in" not in vars(cls):
            raise AttributeError(name)
        return {"urls": ([], None, None), "urlpatterns": []}.get(name, anything())

    def __call__(cls, *given, **keywords):
        return given[0] if len(given) == 1 and (isinstance(given[0], (type, types.FunctionType))) else anything()

    __or__ = __and__ = __add__ = __sub__ = __getitem__ = lambda cls, other: anything()
    __invert__ = lambda cls: cls
    __iter__ = lambda cls: iter(())


def anything():
    return Anything("StandIn", (), {"is_stand_in": True})


class Names(dict):
    __missing__ = lambda self, name: anything()


class Finder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def find_spec(self, name, path, target=None):
        found = importlib.machinery.PathFinder.find_spec(name, path)
        is_own = name.split(".")[0] in packages
        if found and not is_own or name in sys.builtin_module_names:
            return None
        spec = importlib.machinery.ModuleSpec(name, self, is_package=not found or found.submodule_search_locations is not None)
        spec.submodule_search_locations = found.submodule_search_locations if found else []
        spec.loader_state = found.origin if found and re.search(pattern, name) else None
        return spec

    def exec_module(self, module):
        source = module.__spec__.loader_state
        if source:
            module.__builtins__ = Names(vars(builtins), __import__=importing)
            return exec(compile(open(source).read(), source, "exec"), vars(module))

        def member(name):
            if name.startswith("__") or re.search(pattern, f"{module.__name__}.{name}"):
                raise AttributeError(name)
            return [] if name == "urlpatterns" else anything()

        module.__getattr__ = member


def importing(name, globals=None, locals=None, fromlist=(), level=0):
    """A name that this release of Django lacks is a stand-in too."""
    module = __import__(name, globals, locals, fromlist, level)
    for each in fromlist or ():
        if each != "*" and not hasattr(module, each):
            setattr(module, each, anything())
    return module


def walk(patterns, above):
    for each in patterns:
        path = above + simplify_regex(str(each.pattern))[1:].replace("\\", "")
        if hasattr(each, "url_patterns"):
            walk(each.url_patterns, path)
        # REST framework repeats each route with a suffix for the format.
        elif "<format>" not in path:
            view = vars(each.callback).get("view_class")
            declared = [name for name in view.http_method_names if hasattr(view, name)] if view else ["ANY"]
            for method in set(vars(each.callback).get("actions") or declared) - {"head", "options"}:
                print(method, re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", path))


django.conf.global_settings.__getattr__ = lambda name: anything()
sys.modules["django.contrib"].admin = anything()
sys.path.insert(0, os.getcwd())
sys.meta_path.insert(0, Finder())
walk(get_resolver().url_patterns, "/")
