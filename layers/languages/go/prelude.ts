// The parts of the standard library that lead back to a project's own code: generic functions and containers, which hand
// its types back, and the interfaces and structs that it commonly embeds. All else there is an outside name.

export const BUILTIN = "builtin"

/** By import path. A type is described with all its exported members, since one that is missing would not hide another. */
const PACKAGES: Readonly<Record<string, string>> = {
  // `new` and `make` take a type, which evaluates to a value of that type.
  [BUILTIN]: `type any = interface{}; type comparable = interface{}; type error interface { Error() string }
func new[T any](T) *T; func make[T any](T) T; func append[S any](S) S; func min[T any](...T) T; func max[T any](...T) T`,

  fmt: `type Stringer interface { String() string }`,

  io: `type Reader interface { Read([]byte) (int, error) }; type Writer interface { Write([]byte) (int, error) }
type Closer interface { Close() error }; type Seeker interface { Seek(int64, int) (int64, error) }
type ReaderAt interface { ReadAt([]byte, int64) (int, error) }; type WriterAt interface { WriteAt([]byte, int64) (int, error) }
type ReaderFrom interface { ReadFrom(Reader) (int64, error) }; type WriterTo interface { WriteTo(Writer) (int64, error) }
type ByteReader interface { ReadByte() (byte, error) }; type ByteWriter interface { WriteByte(byte) error }
type StringWriter interface { WriteString(string) (int, error) }
type ReadWriter interface { Reader; Writer }; type ReadCloser interface { Reader; Closer }
type WriteCloser interface { Writer; Closer }; type ReadWriteCloser interface { Reader; Writer; Closer }
type ReadSeeker interface { Reader; Seeker }; type ReadSeekCloser interface { Reader; Seeker; Closer }`,

  os: `import "io/fs"; type FileInfo = fs.FileInfo; type FileMode = fs.FileMode; type DirEntry = fs.DirEntry`,

  context: `import "time"
type Context interface { Deadline() (time.Time, bool); Done() <-chan struct{}; Err() error; Value(any) any }`,

  sort: `type Interface interface { Len() int; Less(i, j int) bool; Swap(i, j int) }`,

  "container/heap": `import "sort"; type Interface interface { sort.Interface; Push(any); Pop() any }`,

  encoding: `type TextMarshaler interface { MarshalText() ([]byte, error) }; type TextUnmarshaler interface { UnmarshalText([]byte) error }
type BinaryMarshaler interface { MarshalBinary() ([]byte, error) }; type BinaryUnmarshaler interface { UnmarshalBinary([]byte) error }`,

  "encoding/json": `type Marshaler interface { MarshalJSON() ([]byte, error) }; type Unmarshaler interface { UnmarshalJSON([]byte) error }`,

  "net/http": `import ("bufio"; "net"; "net/http")
type Handler interface { ServeHTTP(ResponseWriter, *http.Request) }
type ResponseWriter interface { Header() http.Header; Write([]byte) (int, error); WriteHeader(int) }
type RoundTripper interface { RoundTrip(*http.Request) (*http.Response, error) }
type Flusher interface { Flush() }; type Hijacker interface { Hijack() (net.Conn, *bufio.ReadWriter, error) }
type CloseNotifier interface { CloseNotify() <-chan bool }; type Pusher interface { Push(string, *http.PushOptions) error }`,

  sync: `type Locker interface { Lock(); Unlock() }
type Mutex struct{}; func (*Mutex) Lock(); func (*Mutex) Unlock(); func (*Mutex) TryLock() bool
type RWMutex struct{}; func (*RWMutex) Lock(); func (*RWMutex) Unlock(); func (*RWMutex) TryLock() bool
func (*RWMutex) RLock(); func (*RWMutex) RUnlock(); func (*RWMutex) TryRLock() bool; func (*RWMutex) RLocker() Locker
func OnceValue[F any](F) F; func OnceValues[F any](F) F`,

  "sync/atomic": `type Pointer[T any] struct{}; func (*Pointer[T]) Load() *T; func (*Pointer[T]) Store(*T)
func (*Pointer[T]) Swap(*T) *T; func (*Pointer[T]) CompareAndSwap(_, _ *T) bool`,

  cmp: `func Or[T any](...T) T`,

  errors: `func AsType[E error](error) (E, bool)`,

  iter: `type Seq[V any] func(func(V) bool); type Seq2[K, V any] func(func(K, V) bool)
func Pull[V any](Seq[V]) (func() (V, bool), func()); func Pull2[K, V any](Seq2[K, V]) (func() (K, V, bool), func())`,

  slices: `import "iter"
${"Clip Clone Compact CompactFunc Delete DeleteFunc Grow Insert Repeat Replace".replace(/\w+/g, "func $&[S any](S) S;")}
${"Max MaxFunc Min MinFunc".replace(/\w+/g, "func $&[S ~[]E, E any](S) E;")}
${"Collect Sorted SortedFunc SortedStableFunc".replace(/\w+/g, "func $&[E any](iter.Seq[E]) []E;")}
func Concat[S any](...S) S; func AppendSeq[S any](S) S; func Chunk[S any](S) iter.Seq[S]; func Values[S ~[]E, E any](S) iter.Seq[E]
func All[S ~[]E, E any](S) iter.Seq2[int, E]; func Backward[S ~[]E, E any](S) iter.Seq2[int, E]`,

  maps: `import "iter"
func Clone[M any](M) M; func Collect[K, V any](iter.Seq2[K, V]) map[K]V; func All[M ~map[K]V, K, V any](M) iter.Seq2[K, V]
func Keys[M ~map[K]V, K, V any](M) iter.Seq[K]; func Values[M ~map[K]V, K, V any](M) iter.Seq[V]`,

  unique: `type Handle[T any] struct{}; func (Handle[T]) Value() T; func Make[T any](T) Handle[T]`
}

export const preludePath = (importPath: string): string => `${importPath}.go`

export const prelude: Readonly<Record<string, string>> = Object.fromEntries(
  Object.entries(PACKAGES).map(([importPath, text]) => [preludePath(importPath), `package p\n${text}\n`])
)

/** The names of the methods that are described. */
export const PRELUDE_METHODS: ReadonlySet<string> = new Set(
  Object.values(PACKAGES)
    .join()
    .match(/\b[A-Z]\w*(?=\()/g)
)

/** Outside maps whose literals are common. Their keys are values, where another outside type's may be its fields. */
export const OUTSIDE_MAPS: ReadonlySet<string | undefined> = new Set([
  "net/http.Header",
  "net/url.Values",
  "html/template.FuncMap",
  "text/template.FuncMap"
])
