// The parts of common libraries that hand the project's own types back to it, written as in `prelude.ts`.

const immutable = (
  name: string,
  base: string
) => `class ${name}<E> extends ImmutableCollection<E> implements ${base}<E> {
  static <E> ${name}<E> of(E... e); static <E> ${name}<E> copyOf(Iterable<E> c); static <E> ${name}<E> copyOf(E[] a); static <E> Builder<E> builder(); static <E> Collector<E, ?, ${name}<E>> to${name}();
  class Builder<E> { Builder<E> add, addAll; ${name}<E> build; } }`

const guava = `
class ImmutableCollection<E> extends AbstractCollection<E> implements Serializable { ImmutableList<E> asList; } ${immutable("ImmutableList", "List")} ${immutable("ImmutableSet", "Set")}
class ImmutableMap<K, V> implements Map<K, V>, Serializable { static <K, V> ImmutableMap<K, V> of(); static <K, V> ImmutableMap<K, V> of(K k, V v, Object... more); static <K, V> ImmutableMap<K, V> copyOf(Map<K, V> m); static <K, V> Builder<K, V> builder();
  class Builder<K, V> { Builder<K, V> put, putAll; ImmutableMap<K, V> build, buildOrThrow; } }
interface Multimap<K, V> { Collection<V> get, values; Set<K> keySet; Collection<Map.Entry<K, V>> entries; Map<K, Collection<V>> asMap; void forEach(BiConsumer<K, V> a); }
interface ListMultimap<K, V> extends Multimap<K, V> { List<V> get; } interface SetMultimap<K, V> extends Multimap<K, V> { Set<V> get; }
${["Collection", "List", "Set"].map((name) => `class Forwarding${name}<E> implements ${name}<E> {}`).join(" ")} class ForwardingMap<K, V> implements Map<K, V> {}
final class Lists { static <E> ArrayList<E> newArrayList(E... e); static <E> ArrayList<E> newArrayList(Iterable<E> c); static <E> List<E> reverse(List<E> l); static <E> List<List<E>> partition(List<E> l, int n); }
final class Sets { static <E> HashSet<E> newHashSet(E... e); static <E> HashSet<E> newHashSet(Iterable<E> c); static <E> Set<E> union(Set<E> a, Set<E> b); static <E> Set<E> difference(Set<E> a, Set<?> b); static <E> Set<E> intersection(Set<E> a, Set<?> b); }
final class Iterables { static <T> T getOnlyElement(Iterable<T> c, T... d); static <T> T getLast(Iterable<T> c, T... d); static <T> T getFirst(Iterable<T> c, T d); static <T> T get(Iterable<T> c, int n); static <T> Iterable<T> concat(Iterable<T> a, Iterable<T> b); }`

const repositories = `
interface Repository<T, ID> {} interface PagingAndSortingRepository<T, ID> extends Repository<T, ID> { Page<T> findAll(Pageable p); Iterable<T> findAll(Sort s); }
interface CrudRepository<T, ID> extends Repository<T, ID> { <S> S save(S s); <S> Iterable<S> saveAll(Iterable<S> s); Optional<T> findById(ID id); Iterable<T> findAll(); Iterable<T> findAllById(Iterable<ID> ids); long count(); }
interface ListCrudRepository<T, ID> extends CrudRepository<T, ID> { <S> List<S> saveAll(Iterable<S> s); List<T> findAll(); List<T> findAllById(Iterable<ID> ids); }`

/** What a project's own assertions extend. */
const assertions = `
interface Descriptable<S> { S as, describedAs; } interface Assert<S, A> extends Descriptable<S> { S isEqualTo, isNotEqualTo, isNotNull, isSameAs, isInstanceOf, withFailMessage, overridingErrorMessage; }
class AbstractAssert<S, A> implements Assert<S, A> { final A actual; final S myself; } class AbstractObjectAssert<S, A> extends AbstractAssert<S, A> {}`

const reactive = (name: string, own: string) => `class ${name}<T> implements Publisher<T> { ${own}
  ${name}<T> switchIfEmpty, defaultIfEmpty, subscribeOn, publishOn, retry, retryWhen, timeout, cache, onErrorMap, onErrorReturn, onErrorResume, doOnError, doFinally, contextWrite; ${name}<T> filter(Predicate<T> p); ${name}<T> filterWhen(Function<T, ?> f); ${name}<T> doOnNext(Consumer<T> a);
  <R> ${name}<R> map(Function<T, R> f); <R> ${name}<R> mapNotNull(Function<T, R> f); <R> ${name}<R> flatMap(Function<T, Publisher<R>> f); <R> Flux<R> flatMapIterable(Function<T, Iterable<R>> f); <R> ${name}<R> cast(Class<R> c); <R> Mono<R> then(Mono<R> m); Mono<Void> then();
  void subscribe(Consumer<T> a, Object... more); static <T> ${name}<T> just(T... t); static <T> ${name}<T> empty(); static <T> ${name}<T> error(Object e); static <T> ${name}<T> defer(Supplier<Publisher<T>> s); }`

/** Each package's classes. */
export const LIBRARIES = {
  "com.google.common.base":
    "final class Preconditions { static <T> T checkNotNull(T t, Object... m); } final class MoreObjects { static <T> T firstNonNull(T a, T b); }",
  "com.google.common.collect": guava,
  "org.assertj.core.api": assertions,
  "org.junit.function": "interface ThrowingRunnable { void run(); }",
  "org.junit.jupiter.api.function":
    "interface Executable { void execute(); } interface ThrowingSupplier<T> { T get(); } interface ThrowingConsumer<T> { void accept(T t); }",
  "org.junit":
    "class Assert { static <T> T assertThrows(Class<T> c, Runnable r); static <T> T assertThrows(String m, Class<T> c, Runnable r); }",
  "org.junit.jupiter.api":
    "class Assertions { static <T> T assertThrows(Class<T> c, Runnable r, Object... m); static <T> T assertThrowsExactly(Class<T> c, Runnable r, Object... m); static <T> T assertDoesNotThrow(ThrowingSupplier<T> s, Object... m); static <T> T assertInstanceOf(Class<T> c, Object o, Object... m); }",
  "org.mockito": `interface ArgumentMatcher<T> { boolean matches(T t); } class ArgumentMatchers { static <T> T argThat(ArgumentMatcher<T> m); static <T> T any(Class<T> c); static <T> T isA(Class<T> c); static <T> T eq(T t); static <T> T same(T t); String anyString; int anyInt; long anyLong; boolean anyBoolean; }
class Mockito extends ArgumentMatchers { static <T> T mock(Class<T> c, Object... s); static <T> T spy(T t); static <T> T spy(Class<T> c); static <T> T verify(T t, Object... m); Stubbing doReturn, doThrow, doAnswer, doNothing, doCallRealMethod; InOrder inOrder; class Stubbing { <T> T when(T t); } }
class BDDMockito extends Mockito {} interface InOrder { default <T> T verify(T t, Object... m); } class ArgumentCaptor<T> { T capture, getValue; List<T> getAllValues; static <U> ArgumentCaptor<U> forClass(Class<U> c); }`,
  "org.reactivestreams": "interface Publisher<T> {}",
  "org.springframework.data.domain":
    "interface Pageable {} class Sort {} interface Slice<T> extends Iterable<T> { List<T> getContent, toList; Stream<T> stream, get; } interface Page<T> extends Slice<T> { default <U> Page<U> map(Function<T, U> f); }",
  "org.springframework.data.jpa.repository":
    "interface JpaRepository<T, ID> extends ListCrudRepository<T, ID>, PagingAndSortingRepository<T, ID> { <S> S saveAndFlush(S s); T getReferenceById(ID id); T getById(ID id); T getOne(ID id); List<T> findAll(Sort s); }",
  "org.springframework.data.repository": repositories,
  "reactor.core.publisher": [
    reactive(
      "Mono",
      "T block; Optional<T> blockOptional; Flux<T> flux; <R> Flux<R> flatMapMany(Function<T, Publisher<R>> f); <R> Mono<R> thenReturn(R r); Mono<T> doOnSuccess(Consumer<T> a); static <T> Mono<T> fromCallable(Callable<T> c); static <T> Mono<T> fromSupplier(Supplier<T> s);"
    ),
    reactive(
      "Flux",
      "T blockFirst, blockLast; Mono<T> next, last, single; Flux<T> take, skip, distinct; Mono<List<T>> collectList; Flux<T> sort(Comparator<T>... c); <R> Flux<R> concatMap(Function<T, Publisher<R>> f); <R, A> Mono<R> collect(Collector<T, A, R> c); static <T> Flux<T> fromIterable(Iterable<T> c); static <T> Flux<T> fromStream(Stream<T> s);"
    )
  ].join("\n")
}
