"""Prints the definitions, the variables and the call sites that CPython's own parser finds in the files named on stdin."""
import ast, json, re, sys

definitions, variables, aliased, stored, unindexed, calls = [], [], [], [], [], []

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
        is_own_class = ast.unparse(callee) in ("cls", "self.__class__", "type(self)") if isinstance(callee, (ast.Name, ast.Attribute, ast.Call)) else False
        position = last_name(callee.func if is_own_class and isinstance(callee, ast.Call) else callee)
        if position:
            calls.append([caller, path, *position, is_own_class])

    def assigned(node):
        for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
            yield from (each for each in ast.walk(target) if isinstance(getattr(each, "ctx", None), ast.Store))

    def collect(node, scope, known, receiver):
        """The first assignment to each name of a module or a class, and to each attribute of a method's receiver."""
        def variable(target, name):
            if name not in known and not (scope != "module" and re.fullmatch("__.+__", name)):
                known.add(name)
                variables.append(dict(path=path, line=target.end_lineno, column=last_name(target)[1], name=name))
        if isinstance(node, ast.ClassDef):
            known = {each.name for each in node.body if hasattr(each, "name")}
            for child in sorted(node.body, key=lambda each: isinstance(each, (ast.FunctionDef, ast.AsyncFunctionDef))):
                collect(child, "class", known, None)
            return
        if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)):
            first = (node.args.posonlyargs + node.args.args)[:1]
            if scope == "class" and first and "staticmethod" not in map(ast.unparse, node.decorator_list):
                receiver = first[0].arg
            scope = "function"
        if isinstance(node, (ast.Assign, ast.AnnAssign)) and not isinstance(node.value, ast.Lambda):
            for target in assigned(node):
                if isinstance(target, ast.Name) and scope != "function":
                    variable(target, target.id)
                elif isinstance(target, ast.Attribute) and receiver and getattr(target.value, "id", None) == receiver:
                    variable(target, target.attr)
        for child in ast.iter_child_nodes(node):
            collect(child, scope, known, receiver)

    def visit(node, caller, owner):
        if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)):
            is_class = isinstance(node, ast.ClassDef)
            bases = [last_name(getattr(base, "value", base) if isinstance(base, ast.Subscript) else base) for base in node.bases] if is_class else None
            index = define(node, node.name, owner, bases=bases, isSetter=any(ast.unparse(each).endswith(".setter") for each in node.decorator_list))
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
    collect(tree, "module", set(), None)
    stored.extend("%s:%d:%d" % (path, *last_name(node)) for node in ast.walk(tree) if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store))
    for node in ast.walk(tree):
        name = node.arg if isinstance(node, ast.keyword) else node.value if isinstance(node, ast.Constant) else None
        if isinstance(name, str) and name.isidentifier():
            unindexed.append(f"{path}:{node.lineno} {name}")
    aliased.extend([path, node.lineno, node.col_offset, aliases[node.id]] for node in ast.walk(tree) if isinstance(node, ast.Name) and node.id in aliases)

for path in json.load(sys.stdin):
    try:
        read(path)
    except SyntaxError:
        pass
json.dump(dict(definitions=definitions, variables=variables, aliased=aliased, stored=stored, unindexed=unindexed, calls=calls), sys.stdout)
