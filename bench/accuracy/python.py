"""Prints the definitions and the call sites that CPython's own parser finds in the files named on stdin."""
import ast, json, re, sys

definitions, calls = [], []

def read(path):
    source = open(path, "rb").read()
    lines = source.split(b"\n")

    def column(line, offset):
        return len(lines[line - 1][:offset].decode("utf-8", "replace"))

    def last_name(node):
        name = getattr(node, "attr", None) or getattr(node, "id", None)
        return name and [node.end_lineno, column(node.end_lineno, node.end_col_offset) - len(name)]

    def define(node, name, owner, **more):
        start = re.compile(rb"((async\s+)?def|class)\s+|").match(lines[node.lineno - 1], node.col_offset).end()
        definitions.append(dict(path=path, line=node.lineno, column=column(node.lineno, start), name=name, owner=owner, **more))
        return len(definitions) - 1

    def call(callee, caller):
        if caller is not None and last_name(callee):
            calls.append([caller, path, *last_name(callee), aliases.get(getattr(callee, "id", None)), getattr(callee, "id", None) == "cls"])

    def visit(node, caller, owner):
        if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)):
            is_class = isinstance(node, ast.ClassDef)
            bases = [last_name(getattr(base, "value", base) if isinstance(base, ast.Subscript) else base) for base in node.bases] if is_class else None
            index = define(node, node.name, owner, bases=bases)
            for decorator in node.decorator_list:
                call(decorator, caller)
            for child in ast.iter_child_nodes(node):
                is_inside = child in node.body
                visit(child, index if is_inside and not is_class else caller, index if is_class else None)
        elif isinstance(node, ast.Assign) and isinstance(node.value, ast.Lambda) and isinstance(node.targets[0], ast.Name):
            visit(node.value, define(node, node.targets[0].id, owner, bases=None), None)
        else:
            if isinstance(node, ast.Call):
                call(node.func, caller)
            for child in ast.iter_child_nodes(node):
                visit(child, caller, owner)

    tree = ast.parse(source)
    # An alias has a symbol of its own, so its calls are looked up at the name that it was imported by.
    aliases = {node.asname: [node.lineno, node.col_offset] for node in ast.walk(tree) if isinstance(node, ast.alias) and node.asname}
    visit(tree, None, None)

for path in json.load(sys.stdin):
    try:
        read(path)
    except SyntaxError:
        pass
json.dump(dict(definitions=definitions, calls=calls), sys.stdout)
