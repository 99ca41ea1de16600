"""Finding a Dask scheduler, and refusing workers that do not fit."""

import json
import shutil
import subprocess

import pytest
from distributed import LocalCluster, Security

import symssc
from symssc._backends.dask import Scheduler, _run
from symssc.generators import generate

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 1, "processes": False}


def test_a_scheduler_file_and_the_workers_version(tmp_path, monkeypatch):
    with LocalCluster(protocol="tcp", threads_per_worker=1, **LOOPBACK) as cluster:
        (path := tmp_path / "dask").write_text(json.dumps({"address": cluster.scheduler_address}))
        # The workers are threads of this process, while the run has a new interpreter.
        monkeypatch.setattr(symssc, "__version__", "0.9")
        with pytest.raises(symssc.SymsscError, match=r"at tcp.* runs symssc 0\.9; every worker"):
            symssc.solve(generate("ph", 3, 2), scheduler=path)
    with pytest.raises(symssc.SymsscError, match=r"a worker runs symssc 0\.9"):
        _run(None, b"", "2.0")


@pytest.mark.parametrize("content", [None, "", "[]", '{"address": 1}'])
def test_what_is_no_scheduler_file(tmp_path, content):
    path = tmp_path / "scheduler.json"
    if content is not None:
        path.write_text(content)
    with pytest.raises(symssc.InputError, match=r"no such file|not a Dask scheduler file"):
        Scheduler(str(path))


@pytest.mark.skipif(not shutil.which("openssl"), reason="a key must be made")
def test_dasks_own_tls_settings(tmp_path):
    import dask

    key, cert = str(tmp_path / "key"), str(tmp_path / "cert")
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    subprocess.run(
        [*command.split(), "-keyout", key, "-out", cert], check=True, capture_output=True
    )
    settings = {"require-encryption": True, "tls.ca-file": cert}
    for role in ("client", "scheduler", "worker"):
        settings |= {f"tls.{role}.key": key, f"tls.{role}.cert": cert}
    with (
        dask.config.set({f"distributed.comm.{name}": value for name, value in settings.items()}),
        LocalCluster(
            protocol="tls", security=Security(), threads_per_worker=2, **LOOPBACK
        ) as cluster,
    ):
        scheduler = Scheduler(cluster.scheduler_address.removeprefix("tls://"))
        assert scheduler.threads() == 2
        scheduler.close()
