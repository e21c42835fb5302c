package main

// Type-checks a folder's packages from source, in as many builds as it takes to include every file.

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	fset   = token.NewFileSet()
	parsed = map[string]*ast.File{}
	// The folder of each of the project's modules, by its path.
	modules = map[string]string{}
	// Outside packages, by system, architecture and folder. Tags are for the project alone.
	outside = map[string]*types.Package{}
)

func parse(path string) *ast.File {
	if parsed[path] == nil {
		parsed[path], _ = parser.ParseFile(fset, path, nil, parser.SkipObjectResolution)
	}
	return parsed[path]
}

func findModule(folder string) {
	text, _ := os.ReadFile(filepath.Join(folder, "go.mod"))
	if name := regexp.MustCompile(`(?m)^module\s+"?([^\s"]+)`).FindSubmatch(text); name != nil && modules[string(name[1])] == "" {
		modules[string(name[1])] = folder
	}
}

func includes(context build.Context, path string) bool {
	matches, _ := context.MatchFile(filepath.Split(path))
	return matches
}

// The default build, and for each file that those so far leave out, the simplest one that has it.
func buildsFor(paths []string) []build.Context {
	base := build.Default
	base.CgoEnabled = false
	builds := []build.Context{base}
	for _, path := range paths {
		if slices.ContainsFunc(builds, func(each build.Context) bool { return includes(each, path) }) {
			continue
		}
		if found, ok := buildWith(base, path); ok {
			builds = append(builds, found)
		}
	}
	return builds
}

func buildWith(context build.Context, path string) (build.Context, bool) {
	text, _ := os.ReadFile(path)
	line := regexp.MustCompile(`(?m)^//go:build (.*)`).FindSubmatch(text)
	platforms := strings.Fields(`linux/amd64 windows/amd64 darwin/arm64 js/wasm wasip1/wasm freebsd/amd64 openbsd/amd64
		netbsd/amd64 solaris/amd64 aix/ppc64 plan9/amd64 zos/s390x ios/arm64 linux/arm64 linux/386 linux/arm linux/s390x`)
	var tags []string
	if line != nil {
		tags = slices.DeleteFunc(regexp.MustCompile(`[\w.]+`).FindAllString(string(line[1]), -1), func(tag string) bool {
			return tag == "ignore" || tag == "unix" || slices.Contains(strings.Split(strings.Join(platforms, "/"), "/"), tag)
		})
	}
	releases := context.ReleaseTags
	for chosen := range 1 << min(len(tags), 8) {
		context.BuildTags = nil
		for at, tag := range tags {
			if chosen&(1<<at) != 0 {
				context.BuildTags = append(context.BuildTags, tag)
			}
		}
		for _, platform := range platforms {
			context.GOOS, context.GOARCH, _ = strings.Cut(platform, "/")
			for count := len(releases); count > 0 && (count == len(releases) || strings.Contains(strings.Join(tags, " "), "go1.")); count-- {
				if context.ReleaseTags = releases[:count]; includes(context, path) {
					return context, true
				}
			}
		}
	}
	return context, false
}

// One build. A package's own tests are checked with it, so that its external tests see what they add.
type checker struct {
	context build.Context
	info    *types.Info
	// The project's files, by folder.
	folders  map[string][]string
	packages map[string]*types.Package
	files    []*ast.File
}

func (c *checker) Import(path string) (*types.Package, error) { return c.ImportFrom(path, "", 0) }

func (c *checker) ImportFrom(path, _ string, _ types.ImportMode) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	for name, folder := range modules {
		if rest, ok := strings.CutPrefix(path+"/", name+"/"); ok && c.folders[filepath.Join(folder, rest)] != nil {
			if found := c.own(filepath.Join(folder, rest)); found != nil {
				return found, nil
			}
		}
	}
	for _, base := range []string{c.context.GOROOT + "/src", c.context.GOROOT + "/src/vendor", "/usr/share/gocode/src"} {
		if found := c.dependency(path, filepath.Join(base, path)); found != nil {
			return found, nil
		}
	}
	return nil, fmt.Errorf("%s is not installed", path)
}

func (c *checker) dependency(path, folder string) *types.Package {
	key := c.context.GOOS + c.context.GOARCH + folder
	if found, ok := outside[key]; ok {
		return found
	}
	outside[key] = nil
	context := c.context
	context.BuildTags, context.ReleaseTags = nil, build.Default.ReleaseTags
	if found, _ := context.ImportDir(folder, 0); len(found.GoFiles) > 0 {
		var files []*ast.File
		for _, name := range found.GoFiles {
			files = append(files, parse(filepath.Join(folder, name)))
		}
		config := types.Config{Importer: c, IgnoreFuncBodies: true, Error: func(error) {}}
		outside[key], _ = config.Check(path, fset, files, nil)
	}
	return outside[key]
}

func (c *checker) check(folder string, files []*ast.File) *types.Package {
	if len(files) == 0 {
		return nil
	}
	checked := types.NewPackage(folder, files[0].Name.Name)
	config := types.Config{Importer: c, FakeImportC: true, Error: func(error) {}}
	types.NewChecker(&config, fset, checked, c.info).Files(files)
	c.files = append(c.files, files...)
	return checked
}

func (c *checker) filesIn(folder string, isExternalTest bool) (files []*ast.File) {
	for _, path := range c.folders[folder] {
		if includes(c.context, path) && strings.HasSuffix(parse(path).Name.Name, "_test") == isExternalTest {
			files = append(files, parse(path))
		}
	}
	return files
}

func (c *checker) own(folder string) *types.Package {
	if _, ok := c.packages[folder]; !ok {
		c.packages[folder] = nil
		c.packages[folder] = c.check(folder, c.filesIn(folder, false))
	}
	return c.packages[folder]
}

func checkAll(context build.Context, paths, standalone []string) *checker {
	c := &checker{context: context, folders: map[string][]string{}, packages: map[string]*types.Package{}}
	c.info = &types.Info{
		Defs:  map[*ast.Ident]types.Object{},
		Uses:  map[*ast.Ident]types.Object{},
		Types: map[ast.Expr]types.TypeAndValue{},
	}
	var folders []string
	for _, path := range paths {
		c.folders[filepath.Dir(path)] = append(c.folders[filepath.Dir(path)], path)
		folders = append(folders, filepath.Dir(path))
	}
	slices.Sort(folders)
	for _, folder := range slices.Compact(folders) {
		c.own(folder)
		c.check(folder+"_test", c.filesIn(folder, true))
	}
	for _, path := range standalone {
		c.check(path, []*ast.File{parse(path)})
	}
	return c
}
