"""The built-in data sets. A wheel has their files here, and a checkout in its own `datasets/`.

That folder is never imported by its own name, which belongs to Hugging Face's package.
"""

from mvp_explorer.folders import APP_FOLDER, IS_CHECKOUT

if IS_CHECKOUT:
    __path__.append(str(APP_FOLDER / "datasets"))
