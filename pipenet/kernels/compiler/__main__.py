"""Compiles every kernel into the folder that is named."""

import sys
from pathlib import Path

from pipenet.kernels import store
from pipenet.kernels.compiler.building import machine_code
from pipenet.kernels.linking import linked

if __name__ == "__main__":
    code = machine_code()
    linked(code)  # code that cannot be linked ends a process, so let it be this one
    store.write(code, Path(sys.argv[1]))
