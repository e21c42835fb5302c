// Prints what go/types knows of the files that are listed on standard input, as JSON.
package main

import (
	"encoding/json"
	"go/ast"
	"go/build"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

type Location struct {
	Path string `json:"path"`
	Line int    `json:"line"`
	Name string `json:"name"`
}

// A call, a use or an implementation.
type Link struct {
	From Location `json:"from"`
	To   Location `json:"to"`
	Line int      `json:"line"`
}

var (
	root string
	// By the position of their names.
	definitions                        = map[token.Pos]Location{}
	functions                          = map[token.Pos]bool{}
	calls, uses, implements, overrides = map[Link]bool{}, map[Link]bool{}, map[Link]bool{}, map[Link]bool{}
	// Types, and their methods, of which go/types cannot say what they implement.
	unjudged = map[Location]bool{}
	// Names that no build could bind, for want of a dependency.
	unbound = map[token.Pos]*Location{}
)

func locate(at token.Pos, name string) Location {
	position := fset.PositionFor(at, false)
	path, _ := filepath.Rel(root, position.Filename)
	return Location{path, position.Line, name}
}

func define(name *ast.Ident, isFunction bool) {
	if name != nil && name.Name != "_" {
		definitions[name.Pos()], functions[name.Pos()] = locate(name.Pos(), name.Name), isFunction
	}
}

// The name in `*pkg.T[A]`, or in `(a.b)[T]`.
func lastName(expression ast.Expr) *ast.Ident {
	switch node := ast.Unparen(expression).(type) {
	case *ast.Ident:
		return node
	case *ast.SelectorExpr:
		return node.Sel
	case *ast.StarExpr:
		return lastName(node.X)
	case *ast.IndexExpr:
		return lastName(node.X)
	case *ast.IndexListExpr:
		return lastName(node.X)
	}
	return nil
}

// The fields and methods that are written in the type of a definition.
func defineMembers(expression ast.Expr) {
	if expression == nil {
		return
	}
	ast.Inspect(expression, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.StructType:
			for _, field := range node.Fields.List {
				if len(field.Names) == 0 {
					define(lastName(field.Type), false)
				}
				for _, name := range field.Names {
					define(name, false)
				}
			}
		case *ast.InterfaceType:
			for _, method := range node.Methods.List {
				for _, name := range method.Names {
					define(name, true)
				}
			}
		case *ast.FuncType:
			return false
		}
		return true
	})
}

// Finds a file's definitions, and gives the named function that each of its function nodes is.
func (c *checker) declare(file *ast.File) map[ast.Node]Location {
	named := map[ast.Node]Location{}
	holds := func(name ast.Expr, value ast.Expr) {
		if name, ok := name.(*ast.Ident); ok && name.Name != "_" && c.info.Defs[name] != nil {
			if _, ok := value.(*ast.FuncLit); ok {
				define(name, true)
				named[value] = definitions[name.Pos()]
			}
		}
	}
	for _, declaration := range file.Decls {
		if group, ok := declaration.(*ast.GenDecl); ok {
			for _, spec := range group.Specs {
				if spec, ok := spec.(*ast.ValueSpec); ok && spec.Names[0].Name != "_" {
					defineMembers(spec.Type)
				}
				if spec, ok := spec.(*ast.ValueSpec); ok {
					for _, name := range spec.Names {
						define(name, false)
					}
				}
			}
		}
	}
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncDecl:
			define(node.Name, true)
			named[node] = locate(node.Name.Pos(), node.Name.Name)
		case *ast.TypeSpec:
			define(node.Name, false)
			defineMembers(node.Type)
		case *ast.ValueSpec:
			for at, value := range node.Values {
				holds(node.Names[min(at, len(node.Names)-1)], value)
			}
		case *ast.AssignStmt:
			for at, value := range node.Rhs {
				holds(node.Lhs[min(at, len(node.Lhs)-1)], value)
			}
		case *ast.CallExpr:
			if title, ok := c.subtestOf(node); ok {
				named[node.Args[1]] = locate(node.Args[1].Pos(), title)
			}
		}
		return true
	})
	return named
}

// The title of a call to the testing package's `Run`, or a testify suite's, with a function literal.
func (c *checker) subtestOf(call *ast.CallExpr) (string, bool) {
	callee := c.info.Uses[lastName(call.Fun)]
	if callee == nil || callee.Name() != "Run" || len(call.Args) != 2 || (callee.Pkg().Path() != "testing" && callee.Pkg().Name() != "suite") {
		return "", false
	}
	start, end := fset.PositionFor(call.Args[0].Pos(), false), fset.PositionFor(call.Args[0].End(), false)
	text, _ := os.ReadFile(start.Filename)
	_, isLiteral := call.Args[1].(*ast.FuncLit)
	return string(text[start.Offset:end.Offset]), isLiteral && strings.HasSuffix(start.Filename, "_test.go")
}

func (c *checker) link(root ast.Node, caller Location, named map[ast.Node]Location) {
	ast.Inspect(root, func(node ast.Node) bool {
		if inner, ok := named[node]; ok && node != root {
			c.link(node, inner, named)
			return false
		}
		switch node := node.(type) {
		case *ast.CallExpr:
			if callee := c.info.Uses[lastName(node.Fun)]; callee != nil && functions[callee.Pos()] && caller.Path != "" {
				calls[Link{caller, definitions[callee.Pos()], locate(lastName(node.Fun).Pos(), "").Line}] = true
			}
		case *ast.Ident:
			here, used := locate(node.Pos(), node.Name), c.info.Uses[node]
			if _, isDeclared := c.info.Defs[node]; used != nil || isDeclared {
				unbound[node.Pos()] = nil
			} else if _, ok := unbound[node.Pos()]; !ok {
				unbound[node.Pos()] = &here
			}
			if used != nil && definitions[used.Pos()].Path != "" {
				uses[Link{here, definitions[used.Pos()], here.Line}] = true
			}
		}
		return true
	})
}

// Each type that is not generic, with the interfaces that it or a pointer to it implements, and by which methods.
func (c *checker) satisfy() {
	var concrete, abstract []types.Object
	for _, object := range c.info.Defs {
		if name, ok := object.(*types.TypeName); ok && !name.IsAlias() && definitions[name.Pos()].Path != "" {
			if named, ok := name.Type().(*types.Named); !ok {
				continue
			} else if named.TypeParams() != nil || !isValid(named) {
				setAside(named)
			} else if shape, ok := named.Underlying().(*types.Interface); !ok {
				concrete = append(concrete, name)
			} else if shape.IsMethodSet() && shape.NumMethods() > 0 {
				abstract = append(abstract, name)
			}
		}
	}
	for _, trait := range abstract {
		shape := trait.Type().Underlying().(*types.Interface)
		for _, class := range concrete {
			pointer := types.NewPointer(class.Type())
			if !types.Implements(pointer, shape) {
				continue
			}
			implements[Link{From: definitions[class.Pos()], To: definitions[trait.Pos()]}] = true
			for at := range shape.NumMethods() {
				required := shape.Method(at)
				own, _, _ := types.LookupFieldOrMethod(pointer, true, required.Pkg(), required.Name())
				if own, ok := own.(*types.Func); ok && functions[own.Pos()] && functions[required.Pos()] && !types.IsInterface(own.Signature().Recv().Type()) {
					overrides[Link{From: definitions[own.Pos()], To: definitions[required.Pos()]}] = true
				}
			}
		}
	}
}

func setAside(named *types.Named) {
	unjudged[definitions[named.Obj().Pos()]] = true
	for at := range named.NumMethods() {
		unjudged[definitions[named.Method(at).Pos()]] = true
	}
	if shape, ok := named.Underlying().(*types.Interface); ok {
		for at := range shape.NumExplicitMethods() {
			unjudged[definitions[shape.ExplicitMethod(at).Pos()]] = true
		}
	}
}

// go/types lets a type that embeds a missing one implement everything.
func isValid(named *types.Named) bool {
	missing := types.NewFunc(token.NoPos, nil, "NoTypeHasThis", types.NewSignatureType(nil, nil, nil, nil, nil, false))
	return named.Underlying() != types.Typ[types.Invalid] &&
		!types.Implements(named, types.NewInterfaceType([]*types.Func{missing}, nil).Complete())
}

func main() {
	root = os.Args[1]
	listed, _ := io.ReadAll(os.Stdin)
	var paths []string
	findModule(root)
	for _, path := range strings.Split(string(listed), "\n") {
		paths = append(paths, filepath.Join(root, path))
		findModule(filepath.Dir(filepath.Join(root, path)))
	}
	builds := buildsFor(paths)
	standalone := slices.DeleteFunc(slices.Clone(paths), func(path string) bool {
		return slices.ContainsFunc(builds, func(each build.Context) bool { return includes(each, path) })
	})
	for _, context := range builds {
		c := checkAll(context, paths, standalone)
		named := map[ast.Node]Location{}
		for _, file := range c.files {
			maps.Copy(named, c.declare(file))
		}
		for _, file := range c.files {
			c.link(file, Location{}, named)
		}
		c.satisfy()
	}
	json.NewEncoder(os.Stdout).Encode(map[string]any{
		"definitions": slices.Collect(maps.Values(definitions)),
		"calls":       slices.AppendSeq([]Link{}, maps.Keys(calls)),
		"uses":        slices.AppendSeq([]Link{}, maps.Keys(uses)),
		"implements":  slices.AppendSeq([]Link{}, maps.Keys(implements)),
		"overrides":   slices.AppendSeq([]Link{}, maps.Keys(overrides)),
		"unjudged":    slices.AppendSeq([]Location{}, maps.Keys(unjudged)),
		"unbound":     slices.DeleteFunc(slices.Collect(maps.Values(unbound)), func(each *Location) bool { return each == nil }),
	})
}
