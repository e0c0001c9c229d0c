import json
import os
import threading
import time

import psutil
import pytest

import wattshed
from tests.support import tiny
from wattshed import cli


def test_a_batch_on_a_cluster_survives_a_killed_worker(tmp_path, capfd):
    distributed = pytest.importorskip("distributed")
    prices = {f"Gas at {cents}": cents / 100 for cents in range(1, 13)}
    scenarios = {name: {"changes": {"supplies": {"WELL": {"cost": price}}}} for name, price in prices.items()}
    wattshed.save(tiny(scenarios=scenarios), tmp_path / "model.json")
    killed = []
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0", local_directory=tmp_path
    ) as cluster:

        def kill_a_busy_worker():
            deadline = time.monotonic() + 60
            while not killed and time.monotonic() < deadline:
                for worker in list(cluster.scheduler.workers.values()):
                    if worker.processing and worker.pid != os.getpid() and not killed:
                        killed.append(worker.pid)
                        psutil.Process(worker.pid).kill()
                time.sleep(0.01)

        killer = threading.Thread(target=kill_a_busy_worker)
        killer.start()
        code = cli.main(
            [
                "solve",
                str(tmp_path / "model.json"),
                "--all-scenarios",
                "--json",
                "--cluster",
                cluster.scheduler_address,
            ],
            None,
        )
        killer.join()
    costs = {report["scenario"]: report["objective"] for report in json.loads(capfd.readouterr().out)["runs"][1:]}
    assert code == 0 and killed
    assert costs == pytest.approx({name: 60 + 17520 * price for name, price in prices.items()})
