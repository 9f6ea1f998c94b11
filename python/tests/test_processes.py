import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import pnslice

SLICERS = """
import os
from pnslice_plugin import Answer, serve, slicer
print("a print at the start does no harm")

@slicer("whole", options={"tag": "none"}, features=["goals"])
def whole(request):
    figures = {"tag": request.options["tag"], "process": os.getpid(), "net": id(request.net)}
    witness = request.goal and request.goal["fire"]
    return Answer(request.net.places, request.net.transitions, witness, statistics=figures)

@slicer("raises")
def raises(request):
    return 1 / 0

@slicer("patient", promises=["cancellable"])
def patient(request):
    while True:
        request.check()

@slicer("loose", options={"flag": False}, features=["goals"])
def loose(request):
    figures = {"best": float("inf"), "all": [float("nan")], "flag": request.options["flag"]}
    return Answer(request.net.places, request.net.transitions, range(1), statistics=figures)

serve()
"""


@pytest.fixture
def slicers():
    Path("slicers.py").write_text(SLICERS)
    return {each.name: each for each in pnslice.load_plugin("slicers.py")}


@pytest.mark.parametrize("threads", [1, 2])
def test_other_threads_run_meanwhile_and_ctrl_c_stops_a_search(counter, slicers, threads):
    # A process that a script starts in the background ignores Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for work in (
        lambda: counter.slice("o40", "minimal", timeout=3600, threads=threads),
        lambda: counter.reach("o40 and o39", timeout=3600, threads=threads),
        lambda: counter.properties("reversible", timeout=3600),
        lambda: counter.slice("o40", slicers["patient"], timeout=3600),
    ):
        # The timer can only fire if the search has let go of the interpreter.
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        with pytest.raises(KeyboardInterrupt):
            work()


def test_a_program_keeps_its_process_and_its_net_and_an_exception_costs_one_answer(paper, slicers):
    first = paper.slice("P6", slicers["whole"].with_options(tag=7)).to_json()["statistics"]
    assert paper.slice("P6", slicers["raises"]).reason == "ZeroDivisionError('division by zero') in line 14 of raises"
    assert paper.slice("P6", slicers["patient"], timeout=0.05).reason == "out of time"
    second = paper.slice("P9", pickle.loads(pickle.dumps(slicers["whole"]))).to_json()["statistics"]
    assert first == {**second, "tag": "7"}
    assert paper.fire("T0", slicers["whole"]).witness == ["T0"]
    assert "does not replay" in paper.fire("T2", slicers["whole"]).reason
    assert slicers["patient"].description["promises"][-1] == "cancellable"


def test_an_answer_may_have_any_sequence_and_any_figure(paper, slicers):
    result = paper.fire("T0", slicers["loose"])
    assert result.witness == ["T0"]
    assert result.to_json()["statistics"] == {"best": "inf", "all": "[nan]", "flag": "false"}


def test_a_forked_process_starts_a_program_of_its_own(paper, slicers):
    process = lambda result: result.to_json()["statistics"]["process"]  # noqa: E731
    ours = process(paper.slice("P6", slicers["whole"]))
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert process(pool.apply(paper.slice, ("P6", slicers["whole"]))) != ours
    assert process(paper.slice("P6", slicers["whole"])) == ours


@pytest.mark.parametrize("isolate", [False, True])
def test_a_library_loads_here_or_in_a_child(paper, root, isolate):
    [yu] = pnslice.load_plugin(root / "target/debug/libyu.so", isolate=isolate)
    assert yu.description["origin"].endswith("libyu.so") and paper.slice("P6,P9", yu).reduction == 13.64
    with pytest.raises(pnslice.Error, match="cannot load"):
        pnslice.load_plugin("examples/paper.pnml", isolate=isolate)


def test_the_command_checks_the_python_example_and_runs_nothing_from_the_working_directory():
    Path("pnslice.py").write_text("raise SystemExit(9)")
    command = Path(sys.executable).with_name("pnslice")
    run = lambda *words: subprocess.run([command, *words], capture_output=True, text=True, check=True).stdout  # noqa: E731
    assert "python_maximal: passed" in run("check-plugin", "examples/programs/maximal.py")
    table = run(
        "bench", "examples/paper.pnml", "--plugin", "examples/programs/maximal.py", "-a", "maximal,python_maximal"
    )
    ours, theirs = next(line for line in table.splitlines() if line.startswith("size %")).split()[2:]
    assert ours == theirs
    assert subprocess.run([command, "absent.pnml", "P6"], capture_output=True).returncode == 2
