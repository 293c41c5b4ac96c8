"""Run a script that forks for each workbook, with the whole engine imported, so that no child imports it again.

python .ci/preloaded.py SCRIPT [ITS ARGUMENTS]
"""

import gc
import importlib
import pkgutil
import runpy
import sys
from pathlib import Path

import workbook_engine

if __name__ == "__main__":
    for module in pkgutil.walk_packages(workbook_engine.__path__, "workbook_engine."):
        importlib.import_module(module.name)
    gc.freeze()
    del sys.argv[0]
    sys.path[0] = str(Path(sys.argv[0]).parent)
    runpy.run_path(sys.argv[0], run_name="__main__")
