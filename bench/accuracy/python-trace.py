"""Runs a workload under sys.setprofile, and writes the calls that one named function of a package made to another.

Usage: python-trace.py <package folder> <workload.py> <output.json>
A call in a lambda or a comprehension belongs to the function around it. Resuming a generator counts as a call.
"""
import ast, functools, json, os, runpy, sys, threading

root, workload, output = sys.argv[1:]
seen = {}

def record(frame, event, _):
    if event == "call" and frame.f_back is not None:
        caller, callee = frame.f_back.f_code, frame.f_code
        # Code objects of different files can be equal, so they are told apart by identity.
        seen[id(caller), frame.f_back.f_lineno, id(callee)] = caller, callee

def limited(events):
    """Follows this many more events and then stops, so that a long loop runs at full speed."""
    def counted(frame, event, argument):
        nonlocal events
        events -= 1
        record(frame, event, argument) if events > 0 else sys.setprofile(None)
    sys.setprofile(counted)

@functools.cache
def functions(path):
    """Each named function of a file: its name, line, first line with decorators, and the lines of its body."""
    found = []
    for node in ast.walk(ast.parse(open(path, "rb").read())):
        if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)):
            first = min([node.lineno, *(each.lineno for each in node.decorator_list)])
            found.append((node.name, node.lineno, first, node.body[0].lineno, node.end_lineno))
    return sorted(found, key=lambda each: -each[1])

def locate(code, matches):
    path = code.co_filename
    if not path.startswith(root + os.sep) or not os.path.isfile(path) or f"{os.sep}tests{os.sep}" in path:
        return None
    return next((dict(path=os.path.relpath(path, root), name=each[0], line=each[1]) for each in functions(path) if matches(*each)), None)

threading.setprofile(record)
sys.setprofile(record)
runpy.run_path(workload, dict(limited=limited), "workload")
sys.setprofile(None)

edges = []
for (_, line, _), (caller, callee) in list(seen.items()):
    named = lambda code: lambda name, _, first, *rest: (name, first) == (code.co_name, code.co_firstlineno)
    source = locate(caller, named(caller)) or locate(caller, lambda *each: each[3] <= (line or 0) <= each[4])
    target = locate(callee, named(callee))
    if source and target:
        edges.append([source, target, line or source["line"]])
json.dump(edges, open(output, "w"))
