export const STD = "std.rs"

/** The names that need no `use`. */
export const IN_SCOPE =
  /^(Option|Some|None|Result|Ok|Err|Box|Vec|String|Clone|Default|From|Into|Iterator|IntoIterator|AsRef|AsMut|Drop|PartialEq|PartialOrd|TryFrom|Extend|Ord|FromIterator|str|char|bool|[iu](8|16|32|64|128|size)|f32|f64)$/

/** Types that behave as one that the prelude describes, by their paths: the standard library's, and common crates'. */
export const EQUIVALENTS: ReadonlyArray<readonly [path: RegExp, name: string]> = [
  [/^(indexmap|hashbrown|rustc_hash|fxhash|fnv|ahash)::(\w+::)?\w*(Hash|Index)Map$/, "HashMap"],
  [/^(indexmap|hashbrown|rustc_hash|fxhash|fnv|ahash)::(\w+::)?\w*(Hash|Index)Set$/, "HashSet"],
  [/^(std::collections|indexmap|hashbrown)::\w*map::Entry$/, "MapEntry"],
  [/^(std::collections|indexmap|hashbrown)::\w*map::(Occupied|Vacant)Entry$/, "FoundEntry"],
  [/^smallvec::SmallVec$/, "SmallVec"],
  [/^(arrayvec::ArrayVec|thin_vec::ThinVec)$/, "Vec"],
  [/^once_cell::\w+::Lazy$|^std::cell::LazyCell$/, "LazyLock"],
  [/^once_cell::\w+::OnceCell$/, "OnceLock"],
  [/^parking_lot::(Mutex|RwLock)$/, "BareLock"],
  [/^(tokio::sync|futures(_util)?::lock|async_lock)::(Mutex|RwLock)$/, "AsyncLock"],
  [/^(parking_lot|tokio::sync)::\w+Guard$/, "Guard"],
  [/^(std::sync::mpsc|crossbeam_channel|crossbeam::channel)::Receiver$/, "Channel"],
  [/^tokio::sync::mpsc::(Unbounded)?Receiver$/, "AsyncChannel"],
  [/^futures(_core|_util)?::future::(Local)?BoxFuture$/, "Pending"]
]

/** Methods that differ only in name. */
const methods = (names: string, signature: string): string =>
  names
    .split(" ")
    .map((name) => `fn ${name}${signature};`)
    .join(" ")

const pointer = (name: string, more = "") =>
  `struct ${name}<T>; impl<T> Deref for ${name}<T> { type Target = T; } impl<T> ${name}<T> { ${more} }`

const sequence = (name: string) => `
  struct ${name}<T>;
  impl<T> ${name}<T> {
    ${methods("new with_capacity clone split_off", "() -> Self")}
    ${methods("to_vec to_owned", "() -> Vec<T>")}
    ${methods("as_slice as_mut_slice as_ref as_mut into_boxed_slice", "() -> Slice<T>")}
    ${methods("iter iter_mut into_iter drain", "() -> Iter<T>")}
    ${methods("pop pop_front pop_back first first_mut last last_mut front front_mut back back_mut get get_mut peek", "() -> Option<T>")}
    ${methods("swap_remove get_unchecked get_unchecked_mut index", "() -> T")}
    ${methods("windows chunks chunks_mut chunks_exact", "() -> Iter<Self>")}
    ${methods("split_first split_last", "() -> Option<(T, Self)>")}
    ${methods("split_at split_at_mut", "() -> (Self, Self)")}
    ${methods("retain retain_mut sort_by_key sort_unstable_by_key dedup_by_key binary_search_by partition_point", "(f: impl Fn(T))")}
    ${methods("sort_by sort_unstable_by dedup_by", "(f: impl Fn(T, T))")}
    ${methods("push push_back push_front", "(item: T)")}
    fn len() -> usize;
    ${methods("is_empty extend_from_slice copy_from_slice as_ptr as_mut_ptr insert extend clear contains sort reverse truncate", "()")}
    fn remove() -> ${name === "Vec" ? "T" : "Option<T>"};
  }`

const guarded = (name: string) => `
  struct ${name}<T>;
  impl<T> ${name}<T> {
    fn new(value: T) -> Self;
    ${methods("lock try_lock read write try_read try_write", "() -> Result<Guard<T>>")}
    ${methods("get_mut into_inner", "() -> Result<T>")}
  }`

const unwrapping = `
  ${methods("unwrap expect unwrap_or unwrap_or_default unwrap_unchecked", "() -> T")}
  ${methods("as_ref as_mut as_deref as_deref_mut as_pin_mut cloned copied clone or or_else", "() -> Self")}
  ${methods("iter iter_mut into_iter", "() -> Iter<T>")}
  ${methods("map_or map_or_else", "<U>(default: (), f: impl Fn(T) -> U) -> U")}
  fn inspect(f: impl Fn(T)) -> Self;`

/** As much of the standard library as carries a loaded type from one place to another. References are left out. */
export const prelude = `
pub use Option::*; pub use Result::*;
trait Clone { fn clone() -> Self; } trait Default { fn default() -> Self; } trait From<T> { fn from(value: T) -> Self; }
trait Deref {} trait DerefMut {} trait Iterator {} trait IntoIterator {} trait Future {} trait Drop {} trait Index<I> {}
trait Into<T> { fn into() -> T; } trait AsRef<T> { fn as_ref() -> T; } trait AsMut<T> { fn as_mut() -> T; }
trait PartialEq<T> {} trait PartialOrd<T> {} trait TryFrom<T> { fn try_from(value: T) -> Result<Self>; } trait Extend<T> {} trait IndexMut<I> {}
trait Ord {} trait FromIterator<T> {} trait Borrow<T> { fn borrow() -> T; }
${"char bool f32 f64 u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize".replace(/\w+/g, "struct $&;")}
struct str;
impl str {
  ${methods("trim trim_start trim_end as_str as_ref", "() -> str")}
  ${methods("to_string to_owned to_lowercase to_uppercase replace", "() -> String")}
  ${methods("split lines split_whitespace", "() -> Iter<str>")}
  ${methods("strip_prefix strip_suffix get", "() -> Option<str>")}
  ${methods("trim_matches trim_start_matches trim_end_matches", "() -> str")}
  ${methods("starts_with ends_with contains is_empty", "() -> bool")}
  ${methods("find rfind", "() -> Option<usize>")}
  fn char_indices() -> Iter<(usize, char)>;
  fn parse<T>() -> Result<T>; fn chars() -> Iter<char>; fn bytes() -> Iter<u8>; fn as_bytes() -> Slice<u8>; fn len() -> usize;
  fn into_bytes() -> Vec<u8>;
}
struct String; impl Deref for String { type Target = str; } impl String { ${methods("new from with_capacity clone", "() -> String")} }
struct Pending<T>;

enum Option<T> { Some(T), None }
impl<T> Option<T> {
  ${unwrapping}
  ${methods("take replace xor", "() -> Self")}
  ${methods("insert get_or_insert get_or_insert_with unwrap_or_else flatten", "() -> T")}
  ${methods("ok_or ok_or_else", "() -> Result<T>")}
  ${methods("filter take_if", "(f: impl Fn(T)) -> Self")}
  ${methods("is_some_and is_none_or", "(f: impl Fn(T))")}
  ${methods("context with_context", "() -> Result<T>")}
  fn map<U>(f: impl Fn(T) -> U) -> Option<U>;
  fn and_then<U>(f: impl Fn(T) -> U) -> U;
}
enum Result<T, E> { Ok(T), Err(E) }
impl<T, E> Result<T, E> {
  ${unwrapping}
  ${methods("unwrap_err expect_err", "() -> E")}
  ${methods("context with_context", "() -> Result<T>")}
  fn unwrap_or_else(f: impl Fn(E)) -> T;
  fn is_ok_and(f: impl Fn(T));
  fn ok() -> Option<T>;
  fn err() -> Option<E>;
  fn map<U>(f: impl Fn(T) -> U) -> Result<U, E>;
  fn map_err<F>(f: impl Fn(E) -> F) -> Result<T, F>;
  fn and_then<U>(f: impl Fn(T) -> U) -> U;
}
enum Poll<T> { Ready(T), Pending }
impl<T> Poll<T> { fn map<U>(f: impl Fn(T) -> U) -> Poll<U>; }

struct Iter<T>;
impl<T> Iter<T> {
  ${methods("into_iter iter by_ref rev cloned copied peekable skip take step_by chain fuse cycle clone", "() -> Self")}
  ${methods("next next_back last nth peek min max", "() -> Option<T>")}
  ${methods("filter take_while skip_while inspect", "(f: impl Fn(T)) -> Self")}
  ${methods("find rfind min_by_key max_by_key", "(f: impl Fn(T)) -> Option<T>")}
  ${methods("any all for_each try_for_each position rposition partition", "(f: impl Fn(T))")}
  ${methods("min_by max_by reduce", "(f: impl Fn(T, T)) -> Option<T>")}
  ${methods("filter_map flat_map map_while", "<U, I: Iterator<Item = U>>(f: impl Fn(T) -> I) -> Iter<U>")}
  ${methods("fold try_fold", "<A>(start: A, f: impl Fn(A, T)) -> A")}
  fn find_map<U>(f: impl Fn(T) -> U) -> U;
  fn map<U>(f: impl Fn(T) -> U) -> Iter<U>;
  fn enumerate() -> Iter<(usize, T)>;
  fn zip<U>(other: Iter<U>) -> Iter<(T, U)>;
  fn collect<C>() -> C;
}
${["Vec", "Slice", "VecDeque", "HashSet"].map(sequence).join("")}
impl<T> Deref for Vec<T> { type Target = Slice<T>; }
type BTreeSet<T> = HashSet<T>; type BinaryHeap<T> = HashSet<T>; type LinkedList<T> = VecDeque<T>;
struct HashMap<K, V>; type BTreeMap<K, V> = HashMap<K, V>;
impl<K, V> HashMap<K, V> {
  ${methods("new with_capacity clone", "() -> Self")}
  ${methods("get get_mut remove insert", "() -> Option<V>")}
  ${methods("iter iter_mut into_iter drain range", "() -> Iter<(K, V)>")}
  ${methods("values values_mut into_values", "() -> Iter<V>")}
  ${methods("keys into_keys", "() -> Iter<K>")}
  ${methods("get_key_value remove_entry shift_remove_entry first_key_value last_key_value pop_first pop_last", "() -> Option<(K, V)>")}
  ${methods("shift_remove swap_remove", "() -> Option<V>")}
  fn entry() -> MapEntry<K, V>; fn index() -> V; fn retain(f: impl Fn(K, V)); fn len() -> usize;
}
enum MapEntry<K, V> { Occupied(FoundEntry<K, V>), Vacant(FoundEntry<K, V>) }
impl<K, V> MapEntry<K, V> { ${methods("or_insert or_insert_with or_default", "() -> V")} fn and_modify(f: impl Fn(V)) -> Self; fn key() -> K; }
struct FoundEntry<K, V>; impl<K, V> FoundEntry<K, V> { ${methods("get get_mut into_mut insert remove shift_remove swap_remove", "() -> V")} ${methods("key into_key", "() -> K")} }
type SmallVec<A> = A;
struct BareLock<T>; impl<T> BareLock<T> { fn new(value: T) -> Self; ${methods("lock read write", "() -> Guard<T>")} ${methods("try_lock try_read try_write", "() -> Option<Guard<T>>")} ${methods("get_mut into_inner", "() -> T")} }
struct AsyncLock<T>; impl<T> AsyncLock<T> { fn new(value: T) -> Self; ${methods("lock lock_owned read write", "() -> Pending<Guard<T>>")} ${methods("try_lock try_read try_write", "() -> Result<Guard<T>>")} ${methods("get_mut into_inner", "() -> T")} }
struct Channel<T>; impl<T> Channel<T> { ${methods("recv try_recv recv_timeout", "() -> Result<T>")} ${methods("iter try_iter into_iter", "() -> Iter<T>")} }
struct AsyncChannel<T>; impl<T> AsyncChannel<T> { fn recv() -> Pending<Option<T>>; fn try_recv() -> Result<T>; fn poll_recv() -> Poll<Option<T>>; }

${pointer("Box", `${methods("new from", "(value: T) -> Self")} fn pin(value: T) -> Pin<T>; fn from_raw(value: Pointer<T>) -> Self; fn into_raw(value: Self) -> Pointer<T>; fn leak(value: Self) -> T; ${methods("as_ref as_mut", "() -> T")}`)}
${["Arc", "Rc"].map((name) => pointer(name, `fn new(value: T) -> Self; fn clone(value: Self) -> Self; fn downgrade(value: Self) -> Weak<T>; fn as_ref() -> T; fn make_mut(value: Self) -> T; fn get_mut(value: Self) -> Option<T>; fn try_unwrap(value: Self) -> Result<T>; fn from_raw(value: Pointer<T>) -> Self;`)).join("")}
${pointer("Pin", `${methods("new new_unchecked", "(value: T) -> Self")} ${methods("as_mut as_ref", "() -> Self")} ${methods("get_mut get_ref get_unchecked_mut", "() -> T")} fn into_inner(value: Self) -> T; fn as_pin_mut() -> T; fn set();`)}
${pointer("ManuallyDrop", `fn new(value: T) -> Self; ${methods("take into_inner", "(value: Self) -> T")}`)}
${pointer("Cow", `${methods("into_owned to_mut as_ref", "() -> T")}`)}
${pointer("Guard")} ${pointer("Projected")} ${pointer("LazyLock")}
${"MutexGuard RwLockReadGuard RwLockWriteGuard Ref RefMut".replace(/\w+/g, "type $&<T> = Guard<T>;")}
${guarded("Mutex")} ${guarded("RwLock")}
struct Weak<T>; impl<T> Weak<T> { fn upgrade() -> Option<Arc<T>>; fn clone() -> Self; }
struct RefCell<T>; impl<T> RefCell<T> { fn new(value: T) -> Self; ${methods("borrow borrow_mut", "() -> Guard<T>")} ${methods("try_borrow try_borrow_mut", "() -> Result<Guard<T>>")} ${methods("get_mut into_inner take replace", "() -> T")} }
struct Cell<T>; impl<T> Cell<T> { fn new(value: T) -> Self; ${methods("get get_mut into_inner take replace", "() -> T")} }
struct UnsafeCell<T>; impl<T> UnsafeCell<T> { fn new(value: T) -> Self; fn get() -> Pointer<T>; ${methods("get_mut into_inner", "() -> T")} }
struct OnceLock<T>; type OnceCell<T> = OnceLock<T>; impl<T> OnceLock<T> { fn get() -> Option<T>; fn get_or_init() -> T; }
struct NonNull<T>; impl<T> NonNull<T> { ${methods("as_ref as_mut", "() -> T")} fn as_ptr() -> Pointer<T>; fn from(value: T) -> Self; fn cast<U>() -> NonNull<U>; fn new(value: Pointer<T>) -> Option<Self>; fn new_unchecked(value: Pointer<T>) -> Self; }
struct Pointer<T>; impl<T> Pointer<T> { ${methods("as_ref as_mut", "() -> Option<T>")} ${methods("add sub offset", "() -> Self")} fn read() -> T; fn cast<U>() -> Pointer<U>; }
struct AtomicPtr<T>; impl<T> AtomicPtr<T> { ${methods("load swap get_mut", "() -> Pointer<T>")} }
struct MaybeUninit<T>; impl<T> MaybeUninit<T> { ${methods("assume_init assume_init_ref assume_init_mut assume_init_read", "() -> T")} ${methods("as_ptr as_mut_ptr", "() -> Pointer<T>")} }
struct LocalKey<T>; impl<T> LocalKey<T> { fn with<U>(f: impl Fn(T) -> U) -> U; fn try_with<U>(f: impl Fn(T) -> U) -> Result<U>; }
fn take<T>(value: T) -> T; fn replace<T>(value: T) -> T; fn min<T>(a: T, b: T) -> T; fn max<T>(a: T, b: T) -> T; fn once<T>(value: T) -> Iter<T>;
`
