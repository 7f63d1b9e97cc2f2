"""A real cluster of two worker processes on loopback."""

import io
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd
import psutil
import pytest
from distributed import Client

import cellform
from cellform import Model
from cellform.distributed import check_folder, local_client, sweep


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    with local_client(processes=2) as client:
        yield client


def assert_same(table: pd.DataFrame, expected: pd.DataFrame) -> None:
    assert list(table.columns) == list(expected.columns) and list(table.index) == list(expected.index)
    assert table.to_dict("list") == expected.to_dict("list")


def wait_for(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_the_cluster_listens_on_loopback_alone(client: Client) -> None:
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [each for process in processes for each in process.net_connections() if each.status == "LISTEN"]
    assert len(set(client.run(os.getpid).values()) - {os.getpid()}) == 2
    assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}


def test_a_sweep_is_that_of_the_command(client: Client, bracket: Model, command: Callable[..., str]) -> None:
    printed = command("sweep", bracket.files[0], "-n", 300, "--seed", 7, "--range", "passage.width=1:30")
    expected = pd.read_csv(io.StringIO(printed), keep_default_na=False)
    assert {"valid", "invalid"} <= set(expected["status"])
    ranges = {"passage.width": (1, 30)}
    assert_same(pd.DataFrame(bracket.sweep(300, seed=7, ranges=ranges)), expected)
    for chunk in None, 7, 1000:
        assert_same(sweep(bracket, 300, seed=7, ranges=ranges, client=client, chunk=chunk).compute(), expected)
    assert list(sweep(bracket, 0, ranges=ranges, client=client).compute().columns) == list(expected.columns)


def test_a_sweep_resumes_after_an_interrupt(client: Client, plate: Model, tmp_path: Path) -> None:
    def written() -> dict[Path, int]:
        return {path: path.stat().st_mtime_ns for path in tmp_path.glob("*.parquet")}

    def interrupt() -> None:
        wait_for(written)
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        sweep(plate, 4000, client=client, output=tmp_path, chunk=40)
    signal.signal(signal.SIGINT, before)
    wait_for(lambda: not any(client.run(lambda dask_worker: dask_worker.state.executing_count).values()))
    early = written()
    assert 0 < len(early) < 100

    table, expected = sweep(plate, 4000, client=client, output=tmp_path, chunk=40), pd.DataFrame(plate.sweep(4000))
    assert early.items() < written().items()
    assert_same(table.compute(), expected)
    assert_same(pd.read_parquet(tmp_path), expected)
    with pytest.raises(cellform.UsageError, match="differs in seed"):
        sweep(plate, 4000, seed=1, client=client, output=tmp_path, chunk=40)
    with pytest.raises(cellform.UsageError, match="differs in model"):
        sweep(plate.with_values({"boss.height": 9}), 4000, client=client, output=tmp_path, chunk=40)


def test_a_folder_is_checked_file_by_file(client: Client, checkout: Path, tmp_path: Path) -> None:
    parts = tmp_path / "parts"
    shutil.copytree(checkout / "examples/parts", parts / "parts")
    for name in "bracket.toml", "ports.toml":
        shutil.copy(checkout / "examples" / name, parts)
    (parts / "typo.toml").write_text("format = 1\nfeatrue = 3\n")
    (parts / "notes.txt").write_text("no model")

    table = check_folder(parts, client=client).compute()
    rows = table.set_index("file")
    assert rows["status"][["bracket.toml", "parts/housing.step", "ports.toml", "typo.toml"]].tolist() == [
        "invalid",
        "valid",
        "valid",
        "unreadable",
    ]
    assert "notes.txt" not in rows.index and "typo.toml:2: " in rows["findings"]["typo.toml"]
    assert rows["volume"]["ports.toml"] == cellform.open(parts / "ports.toml").cells().volume
    assert check_folder(parts, "ports.*", min_wall=50, client=client).compute()["status"].tolist() == ["invalid"]

    pd.testing.assert_frame_equal(check_folder(parts, client=client, output=tmp_path / "out").compute(), table)
    (parts / "typo.toml").write_text("format = 1\n")
    with pytest.raises(cellform.UsageError, match="differs in contents"):
        check_folder(parts, client=client, output=tmp_path / "out")
    with pytest.raises(cellform.UsageError, match="holds other files"):
        check_folder(parts, client=client, output=parts)


def test_a_sweep_survives_a_killed_worker(client: Client, plate: Model) -> None:
    address, victim = next(iter(client.run(os.getpid).items()))
    table = sweep(plate, 6000, client=client, chunk=50)
    # It must have both finished work and work in hand to lose.
    wait_for(lambda: len(client.has_what()[address]) > 2 and client.processing()[address])
    os.kill(victim, signal.SIGKILL)
    assert_same(table.compute(), pd.DataFrame(plate.sweep(6000)))
    assert victim not in client.run(os.getpid).values()


def test_a_plain_script_gets_a_local_cluster(bracket: Model, tmp_path: Path) -> None:
    script = tmp_path / "script.py"
    script.write_text(
        "import cellform, psutil, sys\n"
        "table = cellform.distributed.sweep(cellform.open(sys.argv[1]), 200)\n"
        "print(*{each.laddr.ip for each in psutil.Process().net_connections()})\n"
        "print(table.compute().to_csv(), end='')\n"
    )
    ran = subprocess.run([sys.executable, script, bracket.files[0]], capture_output=True, text=True, check=True)
    assert (ran.stdout, ran.stderr) == ("127.0.0.1\n" + pd.DataFrame(bracket.sweep(200)).to_csv(), "")
