"""The build backend that pip calls (PEP 517 and 660). It uses CMake and the standard library only.

The wheel is the package `jplt`, with an installation of the program in its folder `program`. CMake builds in a
temporary folder; or in the one that JPLT_BUILD_DIR names, which is kept, and used as it is if it is configured.
"""

from __future__ import annotations

import base64
import hashlib
import os
import pathlib
import re
import shutil
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile

ROOT = pathlib.Path(__file__).resolve().parents[1]
VERSION, SUMMARY = re.findall(r'project\(jplt VERSION (\S+).*?DESCRIPTION "(.*?)"',
                              (ROOT / "CMakeLists.txt").read_text(encoding="utf-8"), re.S)[0]
NAME = f"jplt-{VERSION}"
TAG = "py3-none-" + re.sub(r"\W", "_", sysconfig.get_platform())
SOURCES = ["CMakeLists.txt", "CONTRIBUTING.md", "README.md", "pyproject.toml", "run",
           "cmake", "docs", "models", "reports", "simulator", "tests", "verifier"]

Files = dict[str, tuple[bytes, int]]  # the contents and the mode, by name


def metadata() -> bytes:
    return (f"Metadata-Version: 2.1\nName: jplt\nVersion: {VERSION}\nSummary: {SUMMARY}\nRequires-Python: >=3.10\n"
            "Classifier: Operating System :: POSIX :: Linux\nClassifier: Typing :: Typed\n"
            'Provides-Extra: pandas\nRequires-Dist: pandas; extra == "pandas"\n'
            "Description-Content-Type: text/markdown\n\n").encode() + (ROOT / "README.md").read_bytes()


def description() -> Files:
    texts = {"METADATA": metadata(), "entry_points.txt": b"[console_scripts]\njplt = jplt.__main__:main\n",
             "WHEEL": f"Wheel-Version: 1.0\nGenerator: jplt\nRoot-Is-Purelib: false\nTag: {TAG}\n".encode()}
    return {f"{NAME}.dist-info/{name}": (text, 0o644) for name, text in texts.items()}


def files_in(folder: pathlib.Path, place: str) -> Files:
    return {f"{place}/{path.relative_to(folder)}": (path.read_bytes(), 0o755 if path.stat().st_mode & 0o100 else 0o644)
            for path in sorted(folder.rglob("*")) if path.is_file() and path.parent.name != "__pycache__"}


def build_program(build: pathlib.Path, *options: str) -> None:
    if not (build / "cmake_install.cmake").exists():
        generator = ["-G", "Ninja"] if shutil.which("ninja") and not (build / "CMakeCache.txt").exists() else []
        if not shutil.which("cmake") or subprocess.run(["cmake", "-S", ROOT, "-B", build, *generator, *options,
                                                        "-DCMAKE_BUILD_TYPE=Release"]).returncode != 0:
            packages = re.findall(r"\[build\]='(.*?)'", (ROOT / "cmake/install-packages").read_text(), re.S)[0]
            raise SystemExit("jplt is compiled from C++, and CMake or something that it needs is missing. On Debian or "
                             f"Ubuntu, run this and try again:\n  sudo apt-get install {' '.join(packages.split())}")
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
    subprocess.run(["cmake", "--build", build, "--target", "jplt_program", "--parallel", jobs], check=True)


def write_wheel(folder: str, files: Files) -> str:
    files = files | description()
    record = f"{NAME}.dist-info/RECORD"
    lines = [f"{name},sha256={base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip('=')},{len(data)}"
             for name, (data, _) in files.items()]
    files[record] = "\n".join([*lines, f"{record},,\n"]).encode(), 0o644
    with zipfile.ZipFile(pathlib.Path(folder, f"{NAME}-{TAG}.whl"), "w") as wheel:
        for name, (data, mode) in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100000 | mode) << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return f"{NAME}-{TAG}.whl"


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    pathlib.Path(metadata_directory, f"{NAME}.dist-info").mkdir(exist_ok=True)
    for name, (data, _) in description().items():
        pathlib.Path(metadata_directory, name).write_bytes(data)
    return f"{NAME}.dist-info"


prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        build, prefix = pathlib.Path(os.environ.get("JPLT_BUILD_DIR") or f"{scratch}/build"), f"{scratch}/prefix"
        build_program(build, "-DJPLT_TESTS=OFF")
        subprocess.run(["cmake", "--install", build, "--component", "program", "--strip", "--prefix", prefix],
                       check=True, stdout=subprocess.DEVNULL, env={**os.environ, "DESTDIR": ""})
        program = files_in(pathlib.Path(prefix), "jplt/program")
        if "jplt/program/bin/jplt" not in program:
            raise SystemExit(f"{build} does not install the program as bin/jplt; name another in JPLT_BUILD_DIR")
        return write_wheel(wheel_directory, files_in(ROOT / "python/jplt", "jplt") | program)


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """The package stays in the checkout, and finds the program in build/."""
    build_program(ROOT / "build")
    return write_wheel(wheel_directory, {"jplt.pth": (bytes(ROOT / "python") + b"\n", 0o644)})


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    with tarfile.open(pathlib.Path(sdist_directory, f"{NAME}.tar.gz"), "w:gz") as archive, \
            tempfile.NamedTemporaryFile() as info:
        info.write(metadata())
        info.flush()
        os.chmod(info.name, 0o644)
        archive.add(info.name, f"{NAME}/PKG-INFO")
        for name in SOURCES:
            archive.add(ROOT / name, f"{NAME}/{name}", filter=lambda one: None if "__pycache__" in one.name else one)
    return f"{NAME}.tar.gz"
