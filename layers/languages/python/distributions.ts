// What Python's own library and its packaging call things.

/** The standard modules most likely to share a name with a project's own file. */
export const STANDARD_MODULES = new Set(
  `abc argparse array ast asyncio base64 builtins calendar cmd code codecs collections concurrent configparser contextlib copy
  csv ctypes dataclasses datetime decimal email enum fnmatch fractions functools gettext glob gzip hashlib heapq hmac html http
  importlib inspect io ipaddress itertools json keyword locale logging math mimetypes multiprocessing numbers operator os pathlib
  pickle platform pprint profile queue random re resource secrets select shlex shutil signal site socket sqlite3 ssl stat
  statistics string struct subprocess sys tempfile test textwrap threading time token tokenize trace traceback types typing
  unittest urllib uuid warnings weakref xml zipfile zlib zoneinfo`.split(/\s+/)
)

const DISTRIBUTIONS = new Map(
  Object.entries({
    yaml: "pyyaml",
    pil: "pillow",
    bs4: "beautifulsoup4",
    cv2: "opencv-python",
    sklearn: "scikit-learn",
    skimage: "scikit-image",
    attr: "attrs",
    openssl: "pyopenssl",
    "rest-framework": "djangorestframework",
    git: "gitpython"
  })
)

/** As package indexes compare names. */
export const normalised = (name: string): string => name.toLowerCase().replace(/[-_.]+/g, "-")

/** The names under which the package that holds a top-level module may be published, likeliest first. */
export const distributionsOf = (module: string): ReadonlyArray<string> => {
  const name = normalised(module)
  return [name, DISTRIBUTIONS.get(name) ?? name, `python-${name}`, `py${name}`, `${name}-binary`, `${name}-py`]
}
