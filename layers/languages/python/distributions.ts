// Matches the name that code imports to the name that a manifest depends on.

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
