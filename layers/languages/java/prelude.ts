// The part of the JDK that carries types to the project's own code, or that tells its overloads apart.
//
// A field that is not `final` stands for all the methods of its name: `int size, indexOf` says what those return, whatever
// their arguments. A wildcard is written as its bound, and any class here can be named without an import. A class must
// list every supertype that a parameter is likely to have, or an overload that takes one is ruled out.
import { LIBRARIES } from "./libraries.js"

const lang = `
class Object { boolean equals(Object o); int hashCode(); String toString(); Object clone(); Class<?> getClass(); void finalize(); void notify, notifyAll, wait; }
interface Cloneable {} interface AutoCloseable { void close(); } interface Runnable { void run(); } interface Readable { int read; }
interface Comparable<T> { int compareTo(T o); } interface Appendable { Appendable append; }
interface Iterable<T> { Iterator<T> iterator(); default void forEach(Consumer<T> a); Spliterator<T> spliterator; }
interface CharSequence { int length(); char charAt; boolean isEmpty; CharSequence subSequence; IntStream chars, codePoints; }
final class String implements CharSequence, Comparable<String>, Serializable {
  String substring, trim, strip, stripLeading, stripTrailing, stripIndent, indent, toLowerCase, toUpperCase, replace, replaceAll, replaceFirst, concat, repeat, intern, format, formatted, valueOf, copyValueOf, join;
  int indexOf, lastIndexOf, codePointAt, codePointBefore, codePointCount, compareToIgnoreCase; String[] split; char[] toCharArray; byte[] getBytes; Stream<String> lines;
  boolean isBlank, startsWith, endsWith, contains, matches, equalsIgnoreCase, contentEquals, regionMatches; final Comparator<String> CASE_INSENSITIVE_ORDER; }
final class StringBuilder implements CharSequence, Appendable, Comparable<StringBuilder>, Serializable { StringBuilder append, appendCodePoint, insert, delete, deleteCharAt, replace, reverse; String substring; int indexOf, lastIndexOf; }
final class StringBuffer implements CharSequence, Appendable, Comparable<StringBuffer>, Serializable { StringBuffer append, appendCodePoint, insert, delete, deleteCharAt, replace, reverse; String substring; int indexOf, lastIndexOf; }
class Number implements Serializable { int intValue; long longValue; float floatValue; double doubleValue; byte byteValue; short shortValue; }
final class Integer extends Number implements Comparable<Integer> { final int MAX_VALUE, MIN_VALUE, SIZE, BYTES; final Class<Integer> TYPE; Integer valueOf, decode, getInteger; int parseInt, compare, signum, max, min, sum, bitCount; String toString, toHexString, toBinaryString; }
final class Long extends Number implements Comparable<Long> { final long MAX_VALUE, MIN_VALUE; final int SIZE, BYTES; final Class<Long> TYPE; Long valueOf, decode, getLong; long parseLong, max, min, sum; int compare, signum, hashCode; String toString, toHexString, toBinaryString; }
final class Short extends Number implements Comparable<Short> { final short MAX_VALUE, MIN_VALUE; final int SIZE, BYTES; final Class<Short> TYPE; Short valueOf, decode; short parseShort; int compare; String toString; }
final class Byte extends Number implements Comparable<Byte> { final byte MAX_VALUE, MIN_VALUE; final int SIZE, BYTES; final Class<Byte> TYPE; Byte valueOf, decode; byte parseByte; int compare; String toString; }
final class Double extends Number implements Comparable<Double> { final double MAX_VALUE, MIN_VALUE, NaN, POSITIVE_INFINITY, NEGATIVE_INFINITY; final Class<Double> TYPE; Double valueOf; double parseDouble, longBitsToDouble, max, min, sum; long doubleToLongBits, doubleToRawLongBits; int compare, hashCode; boolean isNaN, isInfinite, isFinite; String toString; }
final class Float extends Number implements Comparable<Float> { final float MAX_VALUE, MIN_VALUE, NaN, POSITIVE_INFINITY, NEGATIVE_INFINITY; final Class<Float> TYPE; Float valueOf; float parseFloat, intBitsToFloat; int floatToIntBits, compare, hashCode; boolean isNaN, isInfinite, isFinite; String toString; }
final class Boolean implements Comparable<Boolean>, Serializable { final Boolean TRUE, FALSE; final Class<Boolean> TYPE; Boolean valueOf; boolean booleanValue, parseBoolean, getBoolean; int compare, hashCode; String toString; }
final class Character implements Comparable<Character>, Serializable { final char MAX_VALUE, MIN_VALUE; final Class<Character> TYPE; Character valueOf; char charValue, forDigit; char[] toChars; int digit, charCount, codePointAt, getNumericValue, compare; String toString;
  boolean isDigit, isLetter, isLetterOrDigit, isWhitespace, isUpperCase, isLowerCase; static char toUpperCase(char c); static int toUpperCase(int c); static char toLowerCase(char c); static int toLowerCase(int c); }
final class Void {} class Record {}
class Enum<E> implements Comparable<E>, Serializable { String name(); int ordinal(); Class<E> getDeclaringClass(); static <T> T valueOf(Class<T> c, String n); }
final class Math { final double PI, E; double pow, sqrt, floor, ceil, log, log10, exp, sin, cos, random; int toIntExact; static int round(float a); static long round(double a);
  static int max(int a, int b); static long max(long a, long b); static float max(float a, float b); static double max(double a, double b); static int min(int a, int b); static long min(long a, long b); static float min(float a, float b); static double min(double a, double b);
  static int abs(int a); static long abs(long a); static float abs(float a); static double abs(double a); }
final class System { final PrintStream out, err; final InputStream in; long currentTimeMillis, nanoTime; String getProperty, lineSeparator; int identityHashCode; Properties getProperties; static String getenv(String n); static Map<String, String> getenv(); }
final class Class<T> implements Type, AnnotatedElement, GenericDeclaration, Serializable { T cast, newInstance; T[] getEnumConstants; String getName, getSimpleName, getCanonicalName, getPackageName; int getModifiers; ClassLoader getClassLoader; Package getPackage; InputStream getResourceAsStream; URL getResource;
  Class<?> forName, getSuperclass, getComponentType, getEnclosingClass, getDeclaringClass; Class<?>[] getInterfaces; Type getGenericSuperclass; Type[] getGenericInterfaces; TypeVariable<?>[] getTypeParameters; <U> Class<U> asSubclass(Class<U> c);
  Field getField, getDeclaredField; Field[] getFields, getDeclaredFields; Method getMethod, getDeclaredMethod; Method[] getMethods, getDeclaredMethods; Constructor<T> getConstructor, getDeclaredConstructor; Constructor<?>[] getConstructors, getDeclaredConstructors;
  boolean isInstance, isAssignableFrom, isArray, isPrimitive, isInterface, isEnum; }
class ClassLoader { Class<?> loadClass; InputStream getResourceAsStream; URL getResource; } class Package implements AnnotatedElement { String getName; }
class Thread implements Runnable { Thread(Runnable r) {} Thread(Runnable r, String n) {} Thread currentThread; String getName; long getId; ThreadGroup getThreadGroup; ClassLoader getContextClassLoader; void start, join, interrupt; } class ThreadGroup { String getName; }
class ThreadLocal<T> { T get; void set(T v); void remove(); static <S> ThreadLocal<S> withInitial(Supplier<S> s); } class InheritableThreadLocal<T> extends ThreadLocal<T> {}
class Throwable implements Serializable { String getMessage(); String getLocalizedMessage(); Throwable getCause(); Throwable initCause; Throwable[] getSuppressed; StackTraceElement[] getStackTrace; }
class Exception extends Throwable {} class Error extends Throwable {} class RuntimeException extends Exception {} class NumberFormatException extends IllegalArgumentException {}
${classes("ArithmeticException ArrayStoreException ClassCastException IllegalArgumentException IllegalStateException IndexOutOfBoundsException NegativeArraySizeException NullPointerException SecurityException UnsupportedOperationException", "RuntimeException")}
${classes("ArrayIndexOutOfBoundsException StringIndexOutOfBoundsException", "IndexOutOfBoundsException")}
${classes("CloneNotSupportedException InterruptedException ReflectiveOperationException", "Exception")}
${classes("ClassNotFoundException IllegalAccessException InstantiationException NoSuchFieldException NoSuchMethodException", "ReflectiveOperationException")}
${classes("AssertionError LinkageError VirtualMachineError", "Error")} ${classes("ExceptionInInitializerError NoClassDefFoundError NoSuchMethodError", "LinkageError")} ${classes("InternalError OutOfMemoryError StackOverflowError", "VirtualMachineError")}
${classes("Module Process ProcessBuilder ProcessHandle Runtime SecurityManager StackWalker StrictMath", "Object")} final class StackTraceElement implements Serializable {}
@interface Override {} @interface Deprecated {} @interface SuppressWarnings {} @interface SafeVarargs {} @interface FunctionalInterface {}`

const reflect = `
interface Type { String getTypeName; } interface GenericDeclaration extends AnnotatedElement {} interface Member { String getName; int getModifiers; Class<?> getDeclaringClass; }
interface AnnotatedElement { <A> A getAnnotation(Class<A> c); <A> A getDeclaredAnnotation(Class<A> c); <A> A[] getAnnotationsByType(Class<A> c); Annotation[] getAnnotations, getDeclaredAnnotations; boolean isAnnotationPresent; }
interface ParameterizedType extends Type { Type getRawType, getOwnerType; Type[] getActualTypeArguments; } interface GenericArrayType extends Type { Type getGenericComponentType; }
interface WildcardType extends Type { Type[] getUpperBounds, getLowerBounds; } interface TypeVariable<D> extends Type, AnnotatedElement { Type[] getBounds; D getGenericDeclaration; String getName; }
class AccessibleObject implements AnnotatedElement {} class Executable extends AccessibleObject implements Member, GenericDeclaration { Class<?>[] getParameterTypes; Type[] getGenericParameterTypes; int getParameterCount; }
final class Field extends AccessibleObject implements Member { Object get; Class<?> getType; Type getGenericType; }
final class Method extends Executable { Object invoke; Class<?> getReturnType; Type getGenericReturnType; } final class Constructor<T> extends Executable { T newInstance; }
final class Array { Object get, newInstance; int getLength; }`

const functions = `
interface Function<T, R> { R apply(T t); default <V> Function<T, V> andThen(Function<R, V> f); default <V> Function<V, R> compose(Function<V, T> f); static <T> Function<T, T> identity(); }
interface BiFunction<T, U, R> { R apply(T t, U u); default <V> BiFunction<T, U, V> andThen(Function<R, V> f); } interface UnaryOperator<T> extends Function<T, T> { static <T> UnaryOperator<T> identity(); }
interface BinaryOperator<T> extends BiFunction<T, T, T> { static <T> BinaryOperator<T> minBy(Comparator<T> c); static <T> BinaryOperator<T> maxBy(Comparator<T> c); } interface Supplier<T> { T get(); }
interface Consumer<T> { void accept(T t); default Consumer<T> andThen(Consumer<T> c); } interface BiConsumer<T, U> { void accept(T t, U u); } interface BiPredicate<T, U> { boolean test(T t, U u); }
interface Predicate<T> { boolean test(T t); default Predicate<T> and(Predicate<T> p); default Predicate<T> or(Predicate<T> p); Predicate<T> negate; static <T> Predicate<T> not(Predicate<T> p); }
interface BooleanSupplier { boolean getAsBoolean(); }
${forNumbers(`interface IntFunction<R> { R apply(int v); } interface ToIntFunction<T> { int applyAsInt(T t); } interface IntSupplier { int getAsInt(); } interface IntConsumer { void accept(int v); }
interface ToIntBiFunction<T, U> { int applyAsInt(T t, U u); } interface ObjIntConsumer<T> { void accept(T t, int v); }
interface IntPredicate { boolean test(int v); } interface IntUnaryOperator { int applyAsInt(int v); } interface IntBinaryOperator { int applyAsInt(int a, int b); }`)}`

const util = `
interface Iterator<E> { E next(); boolean hasNext(); default void forEachRemaining(Consumer<E> a); } interface ListIterator<E> extends Iterator<E> { E previous; } interface Enumeration<E> { E nextElement; } interface Spliterator<T> { void forEachRemaining(Consumer<T> a); boolean tryAdvance(Consumer<T> a); }
final class Spliterators { static <T> Spliterator<T> spliteratorUnknownSize(Iterator<T> i, int c); } interface RandomAccess {}
interface Collection<E> extends Iterable<E> { int size(); boolean isEmpty(); boolean add(E e); boolean addAll(Collection<E> c); boolean contains(Object o); boolean remove(Object o); void clear(); boolean containsAll, removeAll, retainAll; boolean removeIf(Predicate<E> p);
  Stream<E> stream, parallelStream; Object[] toArray(); <T> T[] toArray(T[] a); <T> T[] toArray(IntFunction<T[]> f); }
interface SequencedCollection<E> extends Collection<E> { E getFirst, getLast, removeFirst, removeLast; SequencedCollection<E> reversed; }
interface List<E> extends SequencedCollection<E> { E get(int i); E set(int i, E e); E remove(int i); void add(int i, E e); int indexOf, lastIndexOf; List<E> subList, reversed; ListIterator<E> listIterator; void sort(Comparator<E> c); void replaceAll(UnaryOperator<E> f);
  static <E> List<E> of(E... e); static <E> List<E> copyOf(Collection<E> c); }
interface Set<E> extends Collection<E> { static <E> Set<E> of(E... e); static <E> Set<E> copyOf(Collection<E> c); }
interface SequencedSet<E> extends Set<E>, SequencedCollection<E> { SequencedSet<E> reversed; }
interface SortedSet<E> extends SequencedSet<E> { E first, last; SortedSet<E> headSet, tailSet, subSet; } interface NavigableSet<E> extends SortedSet<E> { E floor, ceiling, lower, higher, pollFirst, pollLast; NavigableSet<E> descendingSet; Iterator<E> descendingIterator; }
interface Queue<E> extends Collection<E> { E peek, poll, element; E remove(); boolean offer(E e); } interface Deque<E> extends Queue<E>, SequencedCollection<E> { E pop, peekFirst, peekLast, pollFirst, pollLast; void push(E e); Iterator<E> descendingIterator; }
class AbstractCollection<E> implements Collection<E> {} class AbstractList<E> extends AbstractCollection<E> implements List<E> {} class AbstractSet<E> extends AbstractCollection<E> implements Set<E> {}
${collections("ArrayList", "AbstractList<E> implements RandomAccess, Cloneable, Serializable")} class Vector<E> extends AbstractList<E> implements RandomAccess, Cloneable, Serializable { E elementAt, firstElement, lastElement; Enumeration<E> elements; } class Stack<E> extends Vector<E> { E push, pop, peek; }
${collections("LinkedList", "AbstractList<E> implements Deque<E>, Cloneable, Serializable")} ${collections("ArrayDeque", "AbstractCollection<E> implements Deque<E>, Cloneable, Serializable")}
${collections("HashSet", "AbstractSet<E> implements Cloneable, Serializable")} ${collections("LinkedHashSet", "HashSet<E> implements SequencedSet<E>")}
${collections("TreeSet", "AbstractSet<E> implements NavigableSet<E>, Cloneable, Serializable", true)} ${collections("PriorityQueue", "AbstractCollection<E> implements Queue<E>, Serializable", true)}
class EnumSet<E> extends AbstractSet<E> implements Cloneable, Serializable { static <E> EnumSet<E> of(E... e); static <E> EnumSet<E> range(E a, E b); static <E> EnumSet<E> complementOf(EnumSet<E> s); static <E> EnumSet<E> allOf(Class<E> c); static <E> EnumSet<E> noneOf(Class<E> c); static <E> EnumSet<E> copyOf(Collection<E> c); }
interface Map<K, V> { V get(Object k); V put(K k, V v); V remove(Object k); V putIfAbsent(K k, V v); V getOrDefault, replace; int size(); boolean isEmpty(); boolean containsKey, containsValue; void clear(); void putAll(Map<K, V> m); Set<K> keySet(); Collection<V> values(); Set<Entry<K, V>> entrySet();
  void forEach(BiConsumer<K, V> a); void replaceAll(BiFunction<K, V, V> f); V computeIfAbsent(K k, Function<K, V> f); V computeIfPresent(K k, BiFunction<K, V, V> f); V compute(K k, BiFunction<K, V, V> f); V merge(K k, V v, BiFunction<V, V, V> f);
  static <K, V> Map<K, V> of(); static <K, V> Map<K, V> of(K k, V v, Object... more); static <K, V> Map<K, V> copyOf(Map<K, V> m); static <K, V> Entry<K, V> entry(K k, V v); static <K, V> Map<K, V> ofEntries(Entry<K, V>... e);
  interface Entry<K, V> { K getKey(); V getValue(); V setValue(V v); static <K, V> Comparator<Entry<K, V>> comparingByKey(Comparator<K>... c); static <K, V> Comparator<Entry<K, V>> comparingByValue(Comparator<V>... c); } }
interface SequencedMap<K, V> extends Map<K, V> { Entry<K, V> firstEntry, lastEntry, pollFirstEntry, pollLastEntry; SequencedMap<K, V> reversed; SequencedSet<K> sequencedKeySet; SequencedCollection<V> sequencedValues; SequencedSet<Entry<K, V>> sequencedEntrySet; }
interface SortedMap<K, V> extends SequencedMap<K, V> { K firstKey, lastKey; SortedMap<K, V> headMap, tailMap, subMap; }
interface NavigableMap<K, V> extends SortedMap<K, V> { K floorKey, ceilingKey, lowerKey, higherKey; NavigableSet<K> navigableKeySet, descendingKeySet; Entry<K, V> floorEntry, ceilingEntry, lowerEntry, higherEntry; NavigableMap<K, V> descendingMap; }
class AbstractMap<K, V> implements Map<K, V> { class SimpleEntry<K, V> implements Entry<K, V>, Serializable { SimpleEntry(K k, V v) {} } class SimpleImmutableEntry<K, V> implements Entry<K, V>, Serializable { SimpleImmutableEntry(K k, V v) {} } }
${maps("HashMap IdentityHashMap", "AbstractMap<K, V> implements Cloneable, Serializable")} ${maps("EnumMap", "AbstractMap<K, V> implements Cloneable, Serializable", "EnumMap(Class<K> c) {}")}
class Dictionary<K, V> { Enumeration<K> keys; Enumeration<V> elements; } ${maps("Hashtable", "Dictionary<K, V> implements Map<K, V>, Cloneable, Serializable")}
 ${maps("WeakHashMap", "AbstractMap<K, V>")} ${maps("LinkedHashMap", "HashMap<K, V> implements SequencedMap<K, V>")} ${maps("TreeMap", "AbstractMap<K, V> implements NavigableMap<K, V>, Cloneable, Serializable", "TreeMap(Comparator<K> c) {}")}
class Properties extends Hashtable<Object, Object> { String getProperty; Set<String> stringPropertyNames; }
interface Comparator<T> { int compare(T a, T b); Comparator<T> reversed; default Comparator<T> thenComparing(Comparator<T> c); default <U> Comparator<T> thenComparing(Function<T, U> f); default <U> Comparator<T> thenComparing(Function<T, U> f, Comparator<U> c);
  static <T, U> Comparator<T> comparing(Function<T, U> f); static <T, U> Comparator<T> comparing(Function<T, U> f, Comparator<U> c); static <T> Comparator<T> naturalOrder(); static <T> Comparator<T> reverseOrder(); static <T> Comparator<T> nullsFirst(Comparator<T> c); static <T> Comparator<T> nullsLast(Comparator<T> c);
  ${forNumbers("static <T> Comparator<T> comparingInt(ToIntFunction<T> f); default Comparator<T> thenComparingInt(ToIntFunction<T> f);")} }
final class Optional<T> { T get, orElseThrow; T orElse(T t); T orElseGet(Supplier<T> s); boolean isPresent, isEmpty; Stream<T> stream; void ifPresent(Consumer<T> a); void ifPresentOrElse(Consumer<T> a, Runnable r); Optional<T> filter(Predicate<T> p); Optional<T> or(Supplier<Optional<T>> s);
  <U> Optional<U> map(Function<T, U> f); <U> Optional<U> flatMap(Function<T, Optional<U>> f); static <T> Optional<T> of(T t); static <T> Optional<T> ofNullable(T t); static <T> Optional<T> empty(); }
${forNumbers("final class OptionalInt { int getAsInt, orElse, orElseThrow; } class IntSummaryStatistics { int getMin, getMax; long getCount; double getAverage; }")}
final class Objects { static <T> T requireNonNull(T t); static <T> T requireNonNull(T t, Object m); static <T> int compare(T a, T b, Comparator<T> c); static <T> T requireNonNullElse(T t, T d); static <T> T requireNonNullElseGet(T t, Supplier<T> s); boolean equals, deepEquals, isNull, nonNull; int hash, hashCode; String toString; }
final class Arrays { static <T> List<T> asList(T... a); static <T> Stream<T> stream(T[] a); static <T> Stream<T> stream(T[] a, int i, int j); ${forNumbers("static IntStream stream(int[] a);")} static <A> A copyOf(A a, int n); static <A> A copyOfRange(A a, int i, int j); static <T> void sort(T[] a, Comparator<T> c);
  static <T> void setAll(T[] a, IntFunction<T> f); String toString, deepToString; boolean equals, deepEquals; int hashCode, deepHashCode, binarySearch; }
final class Collections { static <T> List<T> singletonList(T t); static <T> Set<T> singleton(T t); static <K, V> Map<K, V> singletonMap(K k, V v); static <T> List<T> nCopies(int n, T t); static <T> ArrayList<T> list(Enumeration<T> e); static <T> Iterator<T> emptyIterator(); static <T> Set<T> newSetFromMap(Map<T, Boolean> m);
  static <T> int binarySearch(List<T> l, T t, Comparator<T>... c); static <T> List<T> emptyList(); static <T> Set<T> emptySet(); static <K, V> Map<K, V> emptyMap(); static <T> void sort(List<T> l, Comparator<T> c); static <T> T max(Collection<T> l, Comparator<T>... c); static <T> T min(Collection<T> l, Comparator<T>... c); static <T> Comparator<T> reverseOrder(Comparator<T>... c);
  ${["unmodifiable", "synchronized"].map((how) => `static <T> Collection<T> ${how}Collection(Collection<T> c); static <T> List<T> ${how}List(List<T> c); static <T> Set<T> ${how}Set(Set<T> c); static <T> SortedSet<T> ${how}SortedSet(SortedSet<T> c); static <K, V> SortedMap<K, V> ${how}SortedMap(SortedMap<K, V> c); static <K, V> Map<K, V> ${how}Map(Map<K, V> c);`).join(" ")} }
final class ServiceLoader<S> implements Iterable<S> { Optional<S> findFirst; Stream<Provider<S>> stream; interface Provider<S> extends Supplier<S> { Class<S> type; } static <S> ServiceLoader<S> load(Class<S> c, ClassLoader... l); }
class Date implements Comparable<Date>, Cloneable, Serializable { long getTime; Date from; Instant toInstant; }
class Calendar implements Comparable<Calendar>, Cloneable, Serializable { final int ERA, YEAR, MONTH, DATE, DAY_OF_MONTH, DAY_OF_WEEK, DAY_OF_YEAR, HOUR, HOUR_OF_DAY, MINUTE, SECOND, MILLISECOND; Calendar getInstance; Date getTime; long getTimeInMillis; int get; TimeZone getTimeZone; } class GregorianCalendar extends Calendar {}
class TimeZone implements Cloneable, Serializable { TimeZone getDefault, getTimeZone; String getID, getDisplayName; }
final class Locale implements Cloneable, Serializable { final Locale ROOT, ENGLISH, US, UK, CANADA, FRENCH, FRANCE, GERMAN, GERMANY, ITALIAN, JAPANESE, JAPAN, KOREAN, CHINESE; Locale getDefault, forLanguageTag, of; Locale[] getAvailableLocales; String getLanguage, getCountry, toLanguageTag; }
final class UUID implements Comparable<UUID>, Serializable { UUID randomUUID, fromString; } class Random implements RandomGenerator, Serializable { int nextInt; long nextLong; double nextDouble; float nextFloat; boolean nextBoolean; }
class Base64 { Encoder getEncoder, getUrlEncoder; Decoder getDecoder, getUrlDecoder; class Encoder { Encoder withoutPadding; String encodeToString; } class Decoder { byte[] decode; } }
class BitSet implements Cloneable, Serializable {} final class StringJoiner { StringJoiner add; } ${classes("NoSuchElementException ConcurrentModificationException", "RuntimeException")}`

const stream = `
interface Stream<T> extends BaseStream { Stream<T> distinct, limit, skip, parallel, sequential, unordered, onClose; Optional<T> findFirst, findAny; List<T> toList; Iterator<T> iterator; long count; Object[] toArray(); <A> A[] toArray(IntFunction<A[]> f);
  Stream<T> filter(Predicate<T> p); Stream<T> takeWhile(Predicate<T> p); Stream<T> dropWhile(Predicate<T> p); Stream<T> peek(Consumer<T> a); Stream<T> sorted(); Stream<T> sorted(Comparator<T> c); void forEach(Consumer<T> a); void forEachOrdered(Consumer<T> a);
  <R> Stream<R> map(Function<T, R> f); <R> Stream<R> flatMap(Function<T, Stream<R>> f); <R> Stream<R> mapMulti(BiConsumer<T, Consumer<R>> f); ${forNumbers("IntStream mapToInt(ToIntFunction<T> f); IntStream flatMapToInt(Function<T, IntStream> f);")}
  boolean anyMatch(Predicate<T> p); boolean allMatch(Predicate<T> p); boolean noneMatch(Predicate<T> p); Optional<T> min(Comparator<T> c); Optional<T> max(Comparator<T> c);
  Optional<T> reduce(BinaryOperator<T> f); T reduce(T t, BinaryOperator<T> f); <U> U reduce(U u, BiFunction<U, T, U> f, BinaryOperator<U> g); <R, A> R collect(Collector<T, A, R> c); <R> R collect(Supplier<R> s, BiConsumer<R, T> a, BiConsumer<R, R> b);
  static <T> Builder<T> builder(); interface Builder<T> extends Consumer<T> { Builder<T> add; Stream<T> build; }
  static <T> Stream<T> of(T... t); static <T> Stream<T> ofNullable(T t); static <T> Stream<T> empty(); static <T> Stream<T> concat(Stream<T> a, Stream<T> b); static <T> Stream<T> generate(Supplier<T> s); static <T> Stream<T> iterate(T t, UnaryOperator<T> f); static <T> Stream<T> iterate(T t, Predicate<T> p, UnaryOperator<T> f); }
interface BaseStream extends AutoCloseable { ${forNumbers("IntStream mapToInt, asIntStream;")} }
${forNumbers(`interface IntStream extends BaseStream { IntStream of, range, rangeClosed, iterate, generate, concat, flatMap, peek, takeWhile, dropWhile, distinct, sorted, limit, skip, parallel; int sum; int[] toArray; long count; OptionalInt min, max, findFirst; OptionalDouble average; Stream<Integer> boxed;
  IntStream filter(IntPredicate p); IntStream map(IntUnaryOperator f); <U> Stream<U> mapToObj(IntFunction<U> f); void forEach(IntConsumer a); boolean anyMatch(IntPredicate p); boolean allMatch(IntPredicate p); boolean noneMatch(IntPredicate p); }`)}
final class StreamSupport { static <T> Stream<T> stream(Spliterator<T> s, boolean p); } interface Collector<T, A, R> {}
final class Collectors { static <T> Collector<T, ?, List<T>> toList(); static <T> Collector<T, ?, List<T>> toUnmodifiableList(); static <T> Collector<T, ?, Set<T>> toSet(); static <T> Collector<T, ?, Set<T>> toUnmodifiableSet(); static <T, C extends Collection<T>> Collector<T, ?, C> toCollection(Supplier<C> s);
  Collector<CharSequence, ?, String> joining; static <T> Collector<T, ?, Long> counting(); static <T> Collector<T, ?, Optional<T>> minBy(Comparator<T> c); static <T> Collector<T, ?, Optional<T>> maxBy(Comparator<T> c);
  ${forNumbers("static <T> Collector<T, ?, Integer> summingInt(ToIntFunction<T> f); static <T> Collector<T, ?, IntSummaryStatistics> summarizingInt(ToIntFunction<T> f); static <T> Collector<T, ?, Double> averagingInt(ToIntFunction<T> f);")}
  ${["toMap", "toUnmodifiableMap", "toConcurrentMap"].map((name) => `static <T, K, U> Collector<T, ?, Map<K, U>> ${name}(Function<T, K> k, Function<T, U> v); static <T, K, U> Collector<T, ?, Map<K, U>> ${name}(Function<T, K> k, Function<T, U> v, BinaryOperator<U> m); static <T, K, U, M extends Map<K, U>> Collector<T, ?, M> ${name}(Function<T, K> k, Function<T, U> v, BinaryOperator<U> m, Supplier<M> s);`).join(" ")}
  ${each("groupingBy groupingByConcurrent", (name) => `static <T, K> Collector<T, ?, Map<K, List<T>>> ${name}(Function<T, K> k); static <T, K, A, D> Collector<T, ?, Map<K, D>> ${name}(Function<T, K> k, Collector<T, A, D> d); static <T, K, A, D, M extends Map<K, D>> Collector<T, ?, M> ${name}(Function<T, K> k, Supplier<M> s, Collector<T, A, D> d);`)}
  static <T> Collector<T, ?, Optional<T>> reducing(BinaryOperator<T> f); static <T> Collector<T, ?, T> reducing(T t, BinaryOperator<T> f); static <T, U> Collector<T, ?, U> reducing(U u, Function<T, U> m, BinaryOperator<U> f);
  static <T, A, B, C, D, R> Collector<T, ?, R> teeing(Collector<T, A, B> a, Collector<T, C, D> b, BiFunction<B, D, R> f);
  static <T> Collector<T, ?, Map<Boolean, List<T>>> partitioningBy(Predicate<T> p); static <T, A, D> Collector<T, ?, Map<Boolean, D>> partitioningBy(Predicate<T> p, Collector<T, A, D> d); static <T, A, R> Collector<T, ?, R> filtering(Predicate<T> p, Collector<T, A, R> d);
  static <T, U, A, R> Collector<T, ?, R> mapping(Function<T, U> f, Collector<U, A, R> d); static <T, U, A, R> Collector<T, ?, R> flatMapping(Function<T, Stream<U>> f, Collector<U, A, R> d); static <T, A, R, S> Collector<T, A, S> collectingAndThen(Collector<T, A, R> d, Function<R, S> f); }`

const concurrent = `
interface Callable<V> { V call(); } interface Future<V> { V get; } interface Delayed extends Comparable<Delayed> {} interface ScheduledFuture<V> extends Delayed, Future<V> {} interface Executor { void execute(Runnable r); } interface ThreadFactory { Thread newThread(Runnable r); }
interface ExecutorService extends Executor, AutoCloseable { <T> Future<T> submit(Callable<T> c); Future<?> submit(Runnable r); <T> List<Future<T>> invokeAll(Collection<Callable<T>> c); } interface ScheduledExecutorService extends ExecutorService { <V> ScheduledFuture<V> schedule(Callable<V> c, long n, TimeUnit u); ScheduledFuture<?> schedule(Runnable r, long n, TimeUnit u); }
class Executors { ExecutorService newFixedThreadPool, newCachedThreadPool, newSingleThreadExecutor, newWorkStealingPool, newVirtualThreadPerTaskExecutor; ScheduledExecutorService newScheduledThreadPool, newSingleThreadScheduledExecutor; }
class AbstractExecutorService implements ExecutorService {} class ThreadPoolExecutor extends AbstractExecutorService {} interface RunnableFuture<V> extends Runnable, Future<V> {} class FutureTask<V> implements RunnableFuture<V> { FutureTask(Callable<V> c) {} }
interface CompletionService<V> { Future<V> submit, take, poll; } class ExecutorCompletionService<V> implements CompletionService<V> {} class ThreadLocalRandom extends Random { ThreadLocalRandom current; }
interface CompletionStage<T> { CompletableFuture<T> toCompletableFuture; default CompletableFuture<T> exceptionally(Function<Throwable, T> f);
  ${["", "Async"]
    .map(
      (
        when
      ) => `<U> CompletableFuture<U> thenApply${when}(Function<T, U> f, Executor... e); <U> CompletableFuture<U> thenCompose${when}(Function<T, CompletionStage<U>> f, Executor... e); CompletableFuture<Void> thenAccept${when}(Consumer<T> a, Executor... e);
  <U> CompletableFuture<U> handle${when}(BiFunction<T, Throwable, U> f, Executor... e); CompletableFuture<T> whenComplete${when}(BiConsumer<T, Throwable> a, Executor... e); <U, V> CompletableFuture<V> thenCombine${when}(CompletionStage<U> o, BiFunction<T, U, V> f, Executor... e);`
    )
    .join(" ")} }
class CompletableFuture<T> implements Future<T>, CompletionStage<T> { T join, getNow; CompletableFuture<T> orTimeout, completeOnTimeout, exceptionallyCompose, exceptionallyAsync; static <U> CompletableFuture<U> completedFuture(U u); static <U> CompletableFuture<U> supplyAsync(Supplier<U> s, Executor... e); }
interface ConcurrentMap<K, V> extends Map<K, V> {} ${maps("ConcurrentHashMap", "AbstractMap<K, V> implements ConcurrentMap<K, V>, Serializable")} ${maps("ConcurrentSkipListMap", "AbstractMap<K, V> implements ConcurrentMap<K, V>, NavigableMap<K, V>, Cloneable, Serializable")}
interface BlockingQueue<E> extends Queue<E> { E take; } interface BlockingDeque<E> extends BlockingQueue<E>, Deque<E> { E takeFirst, takeLast; } ${collections("LinkedBlockingDeque", "AbstractCollection<E> implements BlockingDeque<E>, Serializable")}
${collections("ConcurrentLinkedDeque", "AbstractCollection<E> implements Deque<E>, Serializable")} ${collections("ConcurrentSkipListSet", "AbstractSet<E> implements NavigableSet<E>, Cloneable, Serializable", true)}
${collections("LinkedBlockingQueue ArrayBlockingQueue PriorityBlockingQueue SynchronousQueue", "AbstractCollection<E> implements BlockingQueue<E>, Serializable")} ${collections("ConcurrentLinkedQueue", "AbstractCollection<E> implements Queue<E>, Serializable")}
${collections("CopyOnWriteArrayList", "Object implements List<E>, RandomAccess, Cloneable, Serializable")} ${collections("CopyOnWriteArraySet", "AbstractSet<E> implements Serializable")}
enum TimeUnit { ; final TimeUnit NANOSECONDS, MICROSECONDS, MILLISECONDS, SECONDS, MINUTES, HOURS, DAYS; long convert, toNanos, toMillis, toSeconds; } ${classes("ExecutionException TimeoutException", "Exception")}`

const atomic = `
class AtomicReference<V> implements Serializable { AtomicReference(V v) {} V accumulateAndGet(V v, BinaryOperator<V> f); V get, getAndSet; void set(V v); V updateAndGet(UnaryOperator<V> f); V getAndUpdate(UnaryOperator<V> f); } class AtomicBoolean implements Serializable { boolean get, getAndSet, compareAndSet; }
class AtomicInteger extends Number { int get, incrementAndGet, getAndIncrement, decrementAndGet, addAndGet; } class LongAdder extends Number { long sum; } class AtomicLong extends Number { long get, incrementAndGet, getAndIncrement, decrementAndGet, addAndGet; }`

const io = `
interface Serializable {} interface Closeable extends AutoCloseable {} interface Flushable { void flush(); }
class InputStream implements Closeable { int read; byte[] readAllBytes; } class OutputStream implements Closeable, Flushable {} class Reader implements Readable, Closeable {} class Writer implements Appendable, Closeable, Flushable { Writer append; }
${classes("ByteArrayInputStream FileInputStream FilterInputStream", "InputStream")} ${classes("BufferedInputStream", "FilterInputStream")} ${classes("FileOutputStream FilterOutputStream", "OutputStream")} ${classes("BufferedOutputStream", "FilterOutputStream")}
${classes("StringReader InputStreamReader CharArrayReader", "Reader")} ${classes("FileReader", "InputStreamReader")} ${classes("StringWriter PrintWriter BufferedWriter OutputStreamWriter CharArrayWriter", "Writer")} ${classes("FileWriter", "OutputStreamWriter")}
class ByteArrayOutputStream extends OutputStream { byte[] toByteArray; String toString; } class PrintStream extends FilterOutputStream implements Appendable {} class BufferedReader extends Reader { String readLine; Stream<String> lines; }
class File implements Comparable<File>, Serializable { final String separator; String getName, getPath, getAbsolutePath, getParent; File getParentFile, getAbsoluteFile, createTempFile; File[] listFiles; Path toPath; URI toURI; long length; }
class IOException extends Exception {} class UncheckedIOException extends RuntimeException { IOException getCause(); } ${classes("EOFException FileNotFoundException UnsupportedEncodingException", "IOException")}`

const time = `
final class Duration implements Comparable<Duration>, TemporalAmount, Serializable { final Duration ZERO; Duration of, ofNanos, ofMillis, ofSeconds, ofMinutes, ofHours, ofDays, between, plus, minus; long toNanos, toMillis, toSeconds, getSeconds; }
final class Instant implements Comparable<Instant>, Temporal, TemporalAdjuster, Serializable { Instant now, parse, ofEpochMilli, ofEpochSecond, plus, minus, plusSeconds, minusSeconds; long toEpochMilli, getEpochSecond; }
${Object.entries({
  LocalDate: "ChronoLocalDate",
  LocalDateTime: "ChronoLocalDateTime",
  ZonedDateTime: "ChronoZonedDateTime",
  LocalTime: "TemporalAdjuster",
  OffsetDateTime: "TemporalAdjuster"
})
  .map(
    ([name, base]) =>
      `final class ${name} implements ${base}, Comparable<${name}>, Temporal, Serializable { ${name} now, of, parse, plus, minus, plusDays, minusDays; String format; int getYear, getMonthValue, getDayOfMonth; boolean isBefore, isAfter; }`
  )
  .join("\n")}`

/** Each package's classes. */
const SOURCES = {
  "java.lang": lang,
  "java.lang.annotation": "interface Annotation { Class<Annotation> annotationType; }",
  "java.lang.ref":
    "class Reference<T> { T get; } class WeakReference<T> extends Reference<T> { WeakReference(T t) {} } class SoftReference<T> extends Reference<T> { SoftReference(T t) {} }",
  "java.lang.reflect": reflect,
  "java.io": io,
  "java.math": ["BigDecimal", "BigInteger"]
    .map(
      (name) =>
        `class ${name} extends Number implements Comparable<${name}> { final ${name} ZERO, ONE, TEN; ${name} valueOf, add, subtract, multiply, divide, negate, abs, pow, setScale, min, max; int scale, signum; }`
    )
    .join("\n"),
  "java.net":
    "final class URI implements Comparable<URI>, Serializable { URI create, resolve; URL toURL; String getPath, getHost, getScheme; } final class URL implements Serializable { URI toURI; InputStream openStream; String getPath, getHost, getFile, getProtocol, toExternalForm; }",
  "java.nio":
    "class Buffer { int remaining, capacity; boolean hasRemaining; } class ByteBuffer extends Buffer implements Comparable<ByteBuffer> { ByteBuffer allocate, allocateDirect, wrap, slice, duplicate, flip, put; byte[] array; short getShort; int getInt; long getLong; } class CharBuffer extends Buffer implements Comparable<CharBuffer>, Appendable, CharSequence, Readable { CharBuffer allocate, wrap; }",
  "java.nio.charset":
    "class Charset implements Comparable<Charset> { Charset forName, defaultCharset; String name, displayName; } final class StandardCharsets { final Charset UTF_8, UTF_16, US_ASCII, ISO_8859_1; }",
  "java.nio.file":
    "interface Path extends Comparable<Path>, Iterable<Path> { Path of, resolve, getParent, getFileName, toAbsolutePath, normalize, relativize; File toFile; URI toUri; } final class Paths { Path get; } final class Files { String readString; byte[] readAllBytes; List<String> readAllLines; Stream<String> lines; Stream<Path> list, walk; Path createTempFile, createTempDirectory; InputStream newInputStream; BufferedReader newBufferedReader; }",
  "java.text":
    "class Format implements Cloneable, Serializable {} class MessageFormat extends Format { static String format(String p, Object... a); }",
  "java.time": time,
  "java.time.chrono":
    "interface ChronoLocalDate extends Temporal, TemporalAdjuster {} interface ChronoLocalDateTime extends Temporal, TemporalAdjuster {} interface ChronoZonedDateTime extends Temporal {}",
  "java.time.temporal":
    "interface TemporalAccessor {} interface Temporal extends TemporalAccessor {} interface TemporalAmount {} interface TemporalAdjuster {}",
  "java.util": util,
  "java.util.concurrent": concurrent,
  "java.util.concurrent.atomic": atomic,
  "java.util.concurrent.locks":
    "interface Lock {} class ReentrantLock implements Lock, Serializable {} interface ReadWriteLock { Lock readLock, writeLock; } class ReentrantReadWriteLock implements ReadWriteLock, Serializable {}",
  "java.util.function": functions,
  "java.util.random": "interface RandomGenerator {}",
  "java.util.regex":
    "final class Pattern implements Serializable { Pattern compile; Stream<String> splitAsStream; Matcher matcher; String quote, pattern; String[] split; } interface MatchResult { String group; int start, end; } final class Matcher implements MatchResult { String replaceAll, replaceFirst; boolean find, matches; Stream<MatchResult> results; }",
  "java.util.stream": stream,
  ...LIBRARIES
}

export const PACKAGES: ReadonlyArray<string> = Object.keys(SOURCES)

export const preludePath = (name: string): string => `${name}.java`

export const prelude: Readonly<Record<string, string>> = Object.fromEntries(
  Object.entries(SOURCES).map(([name, text]) => [preludePath(name), `package ${name};\n${text}`])
)

function each(names: string, declare: (name: string) => string): string {
  return names.split(" ").map(declare).join(" ")
}

function classes(names: string, base: string): string {
  return each(names, (name) => `class ${name} extends ${base} {}`)
}

function collections(names: string, base: string, isSorted = false): string {
  return each(
    names,
    (name) =>
      `class ${name}<E> extends ${base} { ${name}(Collection<E> c) {} ${name}(int n) {} ${isSorted ? `${name}(Comparator<E> c) {} ${name}(int n, Comparator<E> c) {}` : ""} }`
  )
}

function maps(names: string, base: string, own = ""): string {
  return each(
    names,
    (name) => `class ${name}<K, V> extends ${base} { ${name}(Map<K, V> m) {} ${name}(int n) {} ${own} }`
  )
}

/** A text about `int`, and the same about `long` and `double`. */
function forNumbers(text: string): string {
  const about = (box: string) => text.replace(/Int(eger)?/g, box).replace(/\bint\b/g, box.toLowerCase())
  return [text, about("Long"), about("Double")].join("\n")
}
