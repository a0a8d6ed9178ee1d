"""Checks the shape of the source tree.

Usage: structure.py            the direction of includes, the opening of headers and the size of folders
       structure.py BUILD      that each file compiles by itself, with the flags of that build
"""

import concurrent.futures
import json
import os
import pathlib
import re
import shlex
import subprocess
import sys
import tempfile

ROOT = pathlib.Path(__file__).resolve().parents[1]
# A folder includes only folders before it. reports/ knows nothing of protocols, and only verifier/ knows of it.
ENGINE = ["models/base", "models/algebra", "models", "models/codes", "models/protocols",
          "simulator/parallel", "simulator/keys", "simulator/symmetry", "simulator/outcomes",
          "simulator/views", "simulator/experiment", "simulator/plan", "simulator/enumeration",
          "simulator/posterior", "simulator/execution", "simulator/external"]
VERIFIER = ["verifier/privacy", "verifier/bounds", "verifier/input", "verifier/results", "verifier/paper",
            "verifier", "verifier/cli"]
ORDER = [*ENGINE, "reports", *VERIFIER]
MOST_MODULES = 16
# Precompiled to save time. A file gets a set only if it includes all of it anyway, so none hides a missing include.
COMMON = ["boost/container/small_vector.hpp", "array", "cstdint", "memory", "string", "vector"]
HEADER_SETS = [[*COMMON, "functional", "optional", "span", "chrono", "map", "random", "filesystem", "catch2/catch.hpp"],
               [*COMMON, "functional", "optional", "span", "nlohmann/json.hpp"],
               [*COMMON, "functional", "optional", "span", "chrono", "map", "absl/container/flat_hash_map.h"],
               [*COMMON, "functional", "optional", "span", "chrono", "fmt/format.h"],
               [*COMMON, "functional", "optional", "span", "chrono"],
               [*COMMON, "optional", "fmt/format.h"],
               [*COMMON, "optional"],
               ["string", "fmt/format.h"],
               ["string"]]


def sources(*tops: str) -> list[pathlib.Path]:
    return sorted(path for top in tops for path in (ROOT / top).rglob("*.[ch]pp"))


def includes(path: pathlib.Path, opening: str) -> list[str]:
    return re.findall(rf'^#include {opening}(.*)[">]', path.read_text(), re.M)


def layer_of(name: str) -> str:
    return max((folder for folder in ORDER if name.startswith(folder + "/")), key=len, default="")


def may_include(own: str, other: str) -> bool:
    if "reports" in (own, other) and own != other:
        return own in VERIFIER
    return own in ORDER and other in ORDER and ORDER.index(other) <= ORDER.index(own)


def layout_faults() -> list[str]:
    faults = []
    modules: dict[pathlib.Path, set[str]] = {}
    for path in sources("models", "simulator", "verifier", "reports"):
        name = path.relative_to(ROOT)
        modules.setdefault(name.parent, set()).add(path.stem)
        faults += [f"{name} includes {header}, against the order of the folders" for header in includes(path, '"')
                   if not may_include(layer_of(str(name)), layer_of(header))]
        # Debian 12's fmt lets these pass. From 11 on join is in ranges.h, and from 12.2 on core.h has no format.
        if "fmt/core.h" in includes(path, "<"):
            faults.append(f"{name} includes fmt/core.h; use fmt/format.h")
        if "fmt::join" in path.read_text() and "fmt/ranges.h" not in includes(path, "<"):
            faults.append(f"{name} uses fmt::join without fmt/ranges.h")
        if path.suffix == ".hpp" and not path.read_text().startswith("// "):
            faults.append(f"{name} does not open with what it is for")
    return faults + [f"{folder} has {len(names)} modules; split it" for folder, names in modules.items()
                     if len(names) > MOST_MODULES]


def system_headers(path: pathlib.Path, met: set[pathlib.Path]) -> set[str]:
    met.add(path)
    own = [ROOT / name for name in includes(path, '"')]
    return set(includes(path, "<")).union(*(system_headers(one, met) for one in own if one not in met))


def compile_faults(build: pathlib.Path, scratch: pathlib.Path) -> list[str]:
    units = json.loads((build / "compile_commands.json").read_text())
    words = " ".join(unit["command"] for unit in units if "gemm" not in unit["command"])
    flags = {flag for found in re.findall(r" -isystem \S+| -[DI]\S+", words) for flag in shlex.split(found)}
    command = ["clang++", "-fpch-instantiate-templates", "-std=c++20", "-w", "-DJPLT_GEMM=gemm_plain",
               "-DJPLT_FUZZ_TARGET=\"\"",
               *(flag if flag[0] == "-" else "-I" + flag for flag in sorted(flags - {"-isystem"}))]

    def run(*more: str | pathlib.Path) -> str:
        return subprocess.run([*command, *more], stderr=subprocess.PIPE, text=True).stderr

    def precompile(number: int) -> str:
        header = scratch / f"{number}.hpp"
        header.write_text("".join(f"#include <{name}>\n" for name in HEADER_SETS[number]))
        return run(header, "-o", f"{header}.gch")

    def check(path: pathlib.Path) -> str:
        used = system_headers(path, set())
        fitting = [f"-include{scratch}/{i}.hpp" for i, names in enumerate(HEADER_SETS) if used.issuperset(names)]
        return run("-fsyntax-only", *fitting[:1], "-xc++", path)

    # A header that comes first in its own .cpp is checked there. The kernels are always compiled alone.
    paths = [path for path in sources("models", "simulator", "verifier", "reports", "tests")
             if path.parent.name != "kernels"]
    firsts = {ROOT / name for path in paths if path.suffix == ".cpp" for name in includes(path, '["<]')[:1]}
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        faults = list(pool.map(precompile, range(len(HEADER_SETS))))
        faults += pool.map(check, (path for path in paths if path not in firsts))
    return [fault for fault in faults if fault]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        faults = compile_faults(pathlib.Path(sys.argv[1]), pathlib.Path(scratch)) if sys.argv[1:] else layout_faults()
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
