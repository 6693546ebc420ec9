"""The `evotsp` command that the wheel installs."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

import evotsp
from conftest import CHECKOUT, COMMAND, run_command, run_python

GRID = CHECKOUT / "datasets/grid64.tsp"
MODULE = (sys.executable, "-m", "evotsp")
PLAN = f"""
instances = ['{GRID}']
seeds = 2
budget = {{ evaluations = 100 }}
matrix = {{ crossover = 'NAME' }}
"""
SCRIPT = f"""#!{sys.executable}
import evotsp

@evotsp.crossover
def custom(first, second, rng, stride=1):
    return first[::stride]

evotsp.main()
"""


@pytest.mark.parametrize("program", [(COMMAND,), MODULE])
def test_command_has_exit_statuses_of_binary(program):
    process = run_command("--version", program=program)
    assert (process.returncode, process.stdout) == (0, f"evotsp {evotsp.__version__}\n")
    process = run_command("solve", GRID, "--crossover", "oxx", program=program)
    assert (process.returncode, process.stderr[:19]) == (2, "error: --crossover:")
    assert "Usage: evotsp " in run_command(program=program).stderr


def test_sigint_prints_best_tour_and_exits_with_130():
    command_line = [
        COMMAND,
        "solve",
        GRID,
        "--solver=ga",
        f"--evaluations={10**15}",
        "-v",
    ]
    pipe = subprocess.PIPE
    with subprocess.Popen(command_line, stdout=pipe, stderr=pipe, text=True) as process:
        assert any("info: length" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=60)
    assert process.returncode == 130
    assert "length" in output.lower()
    assert "best tour so far" in errors and "Traceback" not in errors


def test_command_does_not_import_numpy():
    assert (
        run_python("import sys, evotsp._command; print('numpy' in sys.modules)")
        == "False\n"
    )


def run_slurm_jobs(program, crossover):
    """Write Slurm job scripts, execute them locally, and return the table of runs."""
    Path("plan.toml").write_text(PLAN.replace("NAME", crossover))
    process = run_command("slurm", "plan.toml", "--tasks=1", program=program)
    assert process.returncode == 0, process.stderr
    for job in ("results/plan/slurm/array.sh", "results/plan/slurm/report.sh"):
        subprocess.run(["/bin/sh", job], env={"SLURM_ARRAY_TASK_ID": "0"}, check=True)
    return evotsp.report("results/plan").runs


@pytest.mark.parametrize("program", [(COMMAND,), MODULE])
def test_slurm_jobs_invoke_working_executable(program):
    assert len(run_slurm_jobs(program, "ox")) == 2


def test_main_runs_command_with_script_operators():
    script = Path("custom.py").absolute()
    script.write_text(SCRIPT)
    program = (sys.executable, script)
    flags = ["--crossover=custom", "--custom-stride=-1", "--evaluations=50"]
    assert (
        "custom_stride=-1" in run_command("solve", GRID, *flags, program=program).stdout
    )

    Path("plan.toml").write_text(PLAN.replace("NAME", "custom"))
    rejected = run_command("slurm", "plan.toml", program=program)
    assert (rejected.returncode, "make it executable" in rejected.stderr) == (2, True)
    script.chmod(0o755)
    assert run_slurm_jobs(program, "custom")["crossover"].tolist() == [
        "custom",
        "custom",
    ]
    assert (
        "No run is missing" in run_command("slurm", "plan.toml", program=program).stdout
    )
