"""Starts the program."""

import os
import shlex
import shutil
import signal
import subprocess
import tempfile
import threading
import warnings
from collections.abc import Sequence
from pathlib import Path

from .cases import Case, Keys
from .errors import ConvergenceError, Error, InputError, RunWarning
from .files import AnyPath, checksums, short_hash
from .results import Result

# Open MPI: start in a container as root, start more ranks than cores if asked to, leave the cores
# free for runs side by side, and add no banner to Curlew's own message.
MPI_SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_hwloc_base_binding_policy": "none", "PRTE_MCA_hwloc_default_binding_policy": "none",
    "OMPI_MCA_orte_execute_quiet": "1"}


def find_program() -> Path:
    """The program that CURLEW names, or else the one beside this package or on the PATH."""
    above = Path(__file__).resolve().parents[1]
    own = "../build/curlew" if (above / "pyproject.toml").exists() else "../../../bin/curlew"
    usual = [str(above / own), "curlew"]
    for candidate in [os.environ["CURLEW"]] if os.environ.get("CURLEW") else usual:
        if found := shutil.which(candidate):
            return Path(found).resolve()
    raise Error("the program curlew was not found. Put it on the PATH, or set the environment "
                "variable CURLEW to its path.")


def check_count(name: str, count: int) -> None:
    if count != int(count) or count < 1:
        raise InputError(f"{name} is {count}, but must be a whole number of at least 1.")


class Launcher:
    """Starts runs, from any thread, and can stop them all."""

    def __init__(self, ranks: int, verbose: bool = False) -> None:
        check_count("ranks", ranks)
        self.program = find_program()
        self.verbose = verbose
        self.prefix = [] if ranks == 1 else [
            *shlex.split(os.environ.get("CURLEW_MPIEXEC", "mpiexec -n")), str(int(ranks))]
        self.processes: set[subprocess.Popen[str]] = set()
        self.lock = threading.RLock()
        self.is_stopped = False

    def stop(self) -> None:
        """Stops all runs. A transient one first writes its checkpoint."""
        with self.lock:
            self.is_stopped = True
            for process in self.processes:
                process.send_signal(signal.SIGUSR1)

    def run(self, case: Case, folder: Path, flags: Sequence[str]) -> Result:
        with tempfile.TemporaryDirectory(prefix="curlew-") as scratch:
            file = case.file or Path(scratch, "case.prm")
            if not case.file:
                file.write_text("subsection Mesh\nend\n")
            command = [*self.prefix, str(self.program), os.path.abspath(file),
                       f"--output={folder}", *flags,
                       *(f"--set={key}={value}" for key, value in case.overrides.items())]
            status, message = self.call(command, Path(scratch))
        if status == 0:
            return Result(folder)
        kind = {2: InputError, 3: ConvergenceError}.get(status, Error)
        raise kind(message or f"{command[0]} ended with status {status}.")

    def call(self, command: list[str], scratch: Path) -> tuple[int, str]:
        # Runs that start together would race to create Open MPI's temporary folder.
        environment = {**MPI_SETTINGS, "OMPI_MCA_orte_tmpdir_base": str(scratch), **os.environ}
        with open(scratch / "errors", "w+", encoding="utf-8", errors="replace") as errors:
            with self.lock:
                if self.is_stopped:
                    raise Error("the run was stopped.")
                try:
                    process = subprocess.Popen(
                        command, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                        stderr=errors, encoding="utf-8", errors="replace")
                except OSError as error:
                    raise Error(f"cannot start {command[0]}: {error.strerror}.") from None
                self.processes.add(process)
            try:
                for line in process.stdout or []:
                    if self.verbose:
                        print(line, end="", flush=True)
            except BaseException:
                self.stop()
                raise
            finally:
                process.communicate()
                with self.lock:
                    self.processes.remove(process)
            errors.seek(0)
            before, label, message = errors.read().partition("error: ")
            return process.returncode, (message or before).replace(
                "\n" + " " * len(label), "\n").strip()


def run(case: AnyPath | Keys, overrides: Keys | None = None, *, ranks: int = 1,
        output: AnyPath | None = None, resume: bool = False, overwrite: bool = False,
        verbose: bool = False) -> Result:
    """Runs a parameter file, or a dict of keys, with overrides such as {"Time/End": 0.1}.

    Without `output`, each input has a folder of its own under output/. `verbose` prints the log.
    Raises InputError, ConvergenceError or Error, and repeats the log's warnings as RunWarning.
    """
    chosen = Case.of(case, overrides)
    if output is None:
        label = short_hash(checksums(chosen.parameter_files()), chosen.overrides)
        output, overwrite = Path("output", f"{chosen.name}_{label}"), not resume
    flags = ["--resume"] * resume + ["--overwrite"] * overwrite
    result = Launcher(ranks, verbose).run(chosen, Path(output).expanduser().absolute(), flags)
    for text in result.warnings:
        warnings.warn(text, RunWarning, stacklevel=2)
    return result
