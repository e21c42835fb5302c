// Prints what javac binds each name to, as tab-separated rows. Its arguments are a root and a class path, and it reads
// the source files' paths from its input. No annotation processor runs, and nothing is written.
import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.io.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.*;
import java.util.regex.*;
import javax.lang.model.element.*;
import javax.lang.model.type.*;
import javax.lang.model.util.*;
import javax.tools.*;

public class Oracle {
  static Trees trees;
  static Elements elements;
  static Path root;
  static final PrintStream out = new PrintStream(new BufferedOutputStream(System.out), false, StandardCharsets.UTF_8);

  /** The trees that the parser made, as opposed to those that the compiler adds later. */
  static final Set<Tree> written = Collections.newSetFromMap(new IdentityHashMap<>());

  static final Map<Element, Integer> numbers = new HashMap<>();

  public static void main(String[] args) throws IOException {
    root = Path.of(args[0]);
    var compiler = ToolProvider.getSystemJavaCompiler();
    var files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8);
    var paths = new BufferedReader(new InputStreamReader(System.in)).lines().map(root::resolve).toList();
    var options = List.of("-proc:none", "-XDshould-stop.ifError=FLOW", "-Xmaxerrs", "1000000", "-cp", args[1]);
    var task = (JavacTask) compiler.getTask(null, files, any -> {}, options, null, files.getJavaFileObjectsFromPaths(paths));
    trees = Trees.instance(task);
    elements = task.getElements();
    var units = task.parse();
    new TreeScanner<Void, Void>() {
      @Override public Void scan(Tree tree, Void none) {
        written.add(tree);
        return super.scan(tree, none);
      }
    }.scan(units, null);
    task.analyze();
    for (var unit : units) new Declarations(unit).scan(unit, null);
    for (var unit : units) new Uses(unit).scan(unit, null);
    for (var unit : units) new Implementations(unit).scan(unit, null);
    out.flush();
  }

  abstract static class FileScanner extends TreePathScanner<Void, Void> {
    final CompilationUnitTree unit;
    final String text;

    FileScanner(CompilationUnitTree unit) throws IOException {
      this.unit = unit;
      text = unit.getSourceFile().getCharContent(true).toString();
    }

    long start(Tree tree) { return trees.getSourcePositions().getStartPosition(unit, tree); }

    long end(Tree tree) { return trees.getSourcePositions().getEndPosition(unit, tree); }

    Element element(Tree child) { return trees.getElement(new TreePath(getCurrentPath(), child)); }

    void print(String kind, long offset, Object first, Object second) {
      var path = root.relativize(Path.of(unit.getSourceFile().toUri()));
      out.println(kind + "\t" + path + "\t" + unit.getLineMap().getLineNumber(offset) + "\t" + first + "\t" + second);
    }
  }

  /** Rows of `definition path line name number`. */
  static class Declarations extends FileScanner {
    Declarations(CompilationUnitTree unit) throws IOException { super(unit); }

    void declare(Tree tree, ModifiersTree modifiers, CharSequence name) {
      var element = trees.getElement(getCurrentPath());
      if (element == null || name.isEmpty() || !written.contains(tree)) return;
      var word = Pattern.compile("(?<![\\w$])" + Pattern.quote(name.toString()) + "(?![\\w$])").matcher(text);
      word.find((int) Math.max(start(tree), end(modifiers)));
      numbers.putIfAbsent(element, numbers.size());
      print("definition", word.start(), name, numbers.get(element));
    }

    @Override public Void visitClass(ClassTree tree, Void none) {
      declare(tree, tree.getModifiers(), tree.getSimpleName());
      return super.visitClass(tree, none);
    }

    @Override public Void visitMethod(MethodTree tree, Void none) {
      var owner = (ClassTree) getCurrentPath().getParentPath().getLeaf();
      declare(tree, tree.getModifiers(), tree.getReturnType() == null ? owner.getSimpleName() : tree.getName());
      return super.visitMethod(tree, none);
    }

    @Override public Void visitVariable(VariableTree tree, Void none) {
      if (getCurrentPath().getParentPath().getLeaf() instanceof ClassTree) declare(tree, tree.getModifiers(), tree.getName());
      return super.visitVariable(tree, none);
    }
  }

  /** Rows of `implements path line own base`, for a class's interfaces and the nearest methods that one overrides. */
  static class Implementations extends FileScanner {
    Implementations(CompilationUnitTree unit) throws IOException { super(unit); }

    void pair(Tree tree, Element own, Element base) {
      if (numbers.containsKey(own) && numbers.containsKey(base)) print("implements", start(tree), numbers.get(own), numbers.get(base));
    }

    static List<TypeElement> supertypes(TypeElement type) {
      var all = new ArrayList<TypeMirror>(type.getInterfaces());
      all.add(type.getSuperclass());
      return all.stream().filter(each -> each.getKind() == TypeKind.DECLARED).map(each -> (TypeElement) ((DeclaredType) each).asElement()).toList();
    }

    static List<ExecutableElement> overridden(ExecutableElement method, TypeElement owner, List<TypeElement> supertypes) {
      return supertypes.stream().flatMap(supertype -> {
        var own = ElementFilter.methodsIn(supertype.getEnclosedElements()).stream().filter(each -> elements.overrides(method, each, owner)).toList();
        return (own.isEmpty() ? overridden(method, owner, supertypes(supertype)) : own).stream();
      }).toList();
    }

    @Override public Void visitClass(ClassTree tree, Void none) {
      if (trees.getElement(getCurrentPath()) instanceof TypeElement type && !type.getKind().isInterface()) {
        for (var each : supertypes(type)) {
          if (!each.getKind().isInterface()) continue;
          if (tree.getSimpleName().isEmpty()) print("anonymous", start(tree), each.getSimpleName(), "");
          else pair(tree, type, each);
          // A superclass that knows nothing of the interface may have its methods.
          for (var method : ElementFilter.methodsIn(elements.getAllMembers(type))) {
            var owner = (TypeElement) method.getEnclosingElement();
            if (owner == type || owner.getKind().isInterface()) continue;
            for (var base : overridden(method, type, List.of(each))) if (!elements.overrides(method, base, owner)) pair(tree, method, base);
          }
        }
      }
      return super.visitClass(tree, none);
    }

    @Override public Void visitMethod(MethodTree tree, Void none) {
      if (trees.getElement(getCurrentPath()) instanceof ExecutableElement method) {
        var owner = (TypeElement) method.getEnclosingElement();
        for (var base : overridden(method, owner, supertypes(owner))) pair(tree, method, base);
      }
      return super.visitMethod(tree, none);
    }
  }

  /** Rows of `call path line callee caller`, `use path line target` and, where javac could not tell, `blind path line name`. */
  static class Uses extends FileScanner {
    Uses(CompilationUnitTree unit) throws IOException { super(unit); }

    static boolean isBroken(TypeMirror type) { return type == null || type.getKind() == TypeKind.ERROR; }

    /** An argument whose class is missing fits every overload, so the compiler's choice among them means nothing. */
    boolean isArbitrary(Element target, List<? extends ExpressionTree> arguments) {
      if (arguments.stream().noneMatch(each -> isBroken(trees.getTypeMirror(new TreePath(getCurrentPath(), each))))) return false;
      var members = elements.getAllMembers((TypeElement) target.getEnclosingElement());
      return members.stream().filter(each -> each.getSimpleName().equals(target.getSimpleName())).count() > 1;
    }

    void call(Element target, long offset, CharSequence name, List<? extends ExpressionTree> arguments) {
      if (!(target instanceof ExecutableElement) || isArbitrary(target, arguments)) {
        print("blind", offset, name, "call");
        return;
      }
      if (!numbers.containsKey(target)) return;
      if (target.getKind() == ElementKind.CONSTRUCTOR && !name.isEmpty()) print("use", offset, numbers.get(target), "");
      for (var path = getCurrentPath(); path != null; path = path.getParentPath()) {
        var caller = path.getLeaf() instanceof MethodTree ? numbers.get(trees.getElement(path)) : null;
        if (caller == null) continue;
        print("call", offset, numbers.get(target), caller);
        return;
      }
    }

    void use(Element target, long offset, CharSequence name) {
      // A record's implicit accessor stands for its component.
      if (target instanceof ExecutableElement && !numbers.containsKey(target) && target.getEnclosingElement().getKind() == ElementKind.RECORD) {
        for (var field : ElementFilter.fieldsIn(target.getEnclosingElement().getEnclosedElements())) {
          if (field.getSimpleName().equals(target.getSimpleName())) target = field;
        }
      }
      if (numbers.containsKey(target)) print("use", offset, numbers.get(target), "");
      else if (target == null || isBroken(target.asType()) && !(target instanceof VariableElement)) print("blind", offset, name, "use");
    }

    @Override public Void visitMethod(MethodTree tree, Void none) {
      return written.contains(tree) ? super.visitMethod(tree, none) : null;
    }

    @Override public Void visitMethodInvocation(MethodInvocationTree tree, Void none) {
      var callee = tree.getMethodSelect();
      var name = callee instanceof MemberSelectTree select ? select.getIdentifier() : ((IdentifierTree) callee).getName();
      var isWritten = written.contains(tree);
      call(element(callee), isWritten ? end(callee) - 1 : start(tree), isWritten ? name : "", tree.getArguments());
      return super.visitMethodInvocation(tree, none);
    }

    @Override public Void visitNewClass(NewClassTree tree, Void none) {
      var target = trees.getElement(getCurrentPath());
      // An anonymous class's constructor only calls its parent's.
      for (var member : tree.getClassBody() == null ? List.<Tree>of() : tree.getClassBody().getMembers()) {
        if (member instanceof MethodTree method && !written.contains(method) && method.getBody() != null) {
          var first = (ExpressionStatementTree) method.getBody().getStatements().get(0);
          target = element(((MethodInvocationTree) first.getExpression()).getMethodSelect());
        }
      }
      Tree type = tree.getIdentifier() instanceof ParameterizedTypeTree generic ? generic.getType() : tree.getIdentifier();
      var name = type instanceof MemberSelectTree select ? select.getIdentifier() : type.toString();
      // An enum's constant does not spell its type.
      call(target, end(type) < 0 ? start(type) : end(type) - 1, name, tree.getArguments());
      return super.visitNewClass(tree, none);
    }

    boolean isSpelled(Tree tree, Name name) {
      return written.contains(tree) && end(tree) > 0 && !name.contentEquals("this") && !name.contentEquals("super");
    }

    @Override public Void visitIdentifier(IdentifierTree tree, Void none) {
      if (isSpelled(tree, tree.getName())) use(trees.getElement(getCurrentPath()), start(tree), tree.getName());
      return null;
    }

    @Override public Void visitMemberSelect(MemberSelectTree tree, Void none) {
      var name = tree.getIdentifier();
      if (getCurrentPath().getParentPath().getLeaf() instanceof ImportTree item && item.isStatic()) {
        var members = element(tree.getExpression()) instanceof TypeElement type ? elements.getAllMembers(type) : List.<Element>of();
        for (var member : members) {
          if (member.getSimpleName().equals(name) && member.getModifiers().contains(Modifier.STATIC)) use(member, start(tree), name);
        }
      } else if (isSpelled(tree, name)) use(trees.getElement(getCurrentPath()), end(tree) - 1, name);
      return super.visitMemberSelect(tree, none);
    }

    @Override public Void visitMemberReference(MemberReferenceTree tree, Void none) {
      use(trees.getElement(getCurrentPath()), end(tree) - 1, tree.getName());
      return super.visitMemberReference(tree, none);
    }
  }
}
