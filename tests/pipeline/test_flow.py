"""The refresh under a real Prefect server."""

import errno

import pytest
import toy
from markdown_it import MarkdownIt
from mock_server import mock_server
from prefect.client.orchestration import get_client
from prefect.client.schemas.filters import ArtifactFilter, FlowRunFilter, LogFilter

from karnama.cli.main import main
from karnama.common.options import OPTIONS
from karnama.flows import graph
from karnama.flows.refresh import RefreshFailedError, refresh, run_models
from karnama.flows.summary import plain


@pytest.fixture
def run_flow(office, prefect_server, monkeypatch):
    def run(groups, settings="", flow=refresh):
        monkeypatch.setattr(graph, "all_groups", lambda: groups)
        config = office.inbox.parent / "karnama.toml"
        config.write_text("[run]\nsettle_seconds = 0\n" + settings)
        inbox = [str(office.inbox)] if flow is refresh else []
        return flow(*inbox, str(office.lake.root), str(config), return_state=True)

    return run


def task_states(state, expected):
    """Task runs reach the server a little after the flow ends."""
    with get_client(sync_client=True) as client:
        only = FlowRunFilter(id={"any_": [state.state_details.flow_run_id]})
        return toy.wait_for(
            lambda: {t.name: t.state.name for t in client.read_task_runs(flow_run_filter=only)}, expected
        )


def test_the_ui_shows_one_named_task_per_step_and_a_summary(office, run_flow):
    office.drop("a", 1)
    assert run_flow(toy.groups()).is_completed()
    office.drop("{", 2)
    (office.inbox / "c.csv").write_text("series,year\n")
    state = run_flow(toy.groups())

    assert state.is_failed()
    with pytest.raises(RefreshFailedError, match=r"Published version 2.*c\.csv: there is no column value"):
        state.result()
    assert office.total() == 3
    expected = {"a": "Unchanged", "{": "Completed", "c": "Failed", "total": "Completed"}
    expected |= {"publish": "Completed", "report": "Completed"}
    assert task_states(state, expected) == expected
    with get_client(sync_client=True) as client:
        only = ArtifactFilter(flow_run_id={"any_": [state.state_details.flow_run_id]})
        shown = {artifact.key: artifact.data for artifact in client.read_artifacts(artifact_filter=only)}
    assert "Published version 2" in shown["karnama-summary"]
    assert "there is no column value" in shown["karnama-failed-checks"]
    assert "- file {.csv added" in shown["karnama-changed-figures"]
    assert "| reproduced | 1 | 3 | 2 |" in shown["karnama-changed-figures"]


def test_each_task_shows_whose_tables_it_read_and_logs_its_own_findings(office, run_flow):
    office.drop("a", 1)
    office.drop("b", 1)
    office.refresh()
    office.drop("b", 2)
    (office.inbox / "c.csv").write_text("series,year\n")
    only = FlowRunFilter(id={"any_": [run_id := run_flow(toy.groups()).state_details.flow_run_id]})
    with get_client(sync_client=True) as client:

        def edges():
            nodes = client.request("GET", f"/flow_runs/{run_id}/graph-v2").json()["nodes"]
            names = {key: node["label"] for key, node in nodes}
            return {(names[parent["id"]], node["label"]) for _, node in nodes for parent in node["parents"]}

        expected = {("a", "total"), ("b", "total"), ("total", "publish"), ("c", "publish"), ("publish", "report")}
        assert toy.wait_for(edges, expected) == expected
        names = {task.id: task.name for task in client.read_task_runs(flow_run_filter=only)}

        def logs():
            found = client.read_logs(LogFilter(flow_run_id={"any_": [run_id]}))
            return [(names.get(log.task_run_id), log.level, log.message) for log in found]

        toy.wait_for(lambda: any(name is None and "Finished" in said for name, _, said in logs()), True)
        logged = logs()
    assert ("b", 20, "core.series: 1 rows") in logged
    assert ("b", 30, "core.series: 1 of 1 published rows were changed or removed; now there are 1") in logged
    assert ("c", 40, "c.csv: there is no column value") in logged
    assert [said for _, _, said in logged if "Traceback" in said] == []


def test_the_form_and_the_command_have_the_same_options():
    form = refresh.parameters.properties
    assert {name: (field.get("default"), field["description"]) for name, field in form.items()} == {
        name: (option.default, option.help + ".") for name, option in OPTIONS.items()
    }


def test_the_models_flow_leaves_the_inbox_alone(office, run_flow):
    office.drop("a", 1)
    office.refresh()
    office.drop("a", 5)
    assert run_flow(toy.groups(factor=2), flow=run_models).is_completed()
    assert office.total() == 2


def test_only_a_failure_calls_the_webhook(office, run_flow, monkeypatch, capsys):
    with mock_server(lambda path: (500, {})) as (url, calls):
        setting = f'failure_webhook = "{url}/secret"'
        office.drop("a", 1)
        assert (run_flow(toy.groups(), setting).is_completed(), calls) == (True, [])
        (office.inbox / "c.csv").write_text("series,year\n")
        assert run_flow(toy.groups(), setting).is_failed()
        # The file is still refused, and with no server configured the command starts no flow to say so.
        monkeypatch.setattr("karnama.cli.refreshing.server_is_configured", lambda: False)
        monkeypatch.chdir(office.inbox.parent)
        assert main(["refresh"]) == 1
    failed = [{"step": "c", "message": "c.csv: there is no column value"}]
    assert [(path, body["failed_steps"]) for path, body in calls] == [("/secret", failed)] * 2
    err = capsys.readouterr().err
    assert ("not delivered (HTTP 500)" in err, "secret" in err) == (True, False)


@pytest.mark.parametrize(
    ("fault", "tries", "passes"),
    [(OSError(errno.EIO, "Input/output error"), 2, True), (toy.DataError("bad"), 1, False), (KeyError(1), 1, False)],
)
def test_only_a_fault_that_can_pass_is_tried_again(office, run_flow, fault, tries, passes):
    calls = []

    def flaky(context, factor):
        calls.append(factor)
        if len(calls) == 1:
            raise fault
        return toy.total(context, factor)

    office.drop("a", 1)
    assert (run_flow(toy.groups(run=flaky)).is_completed(), len(calls)) == (passes, tries)


def test_users_text_is_no_markup_in_an_artifact():
    text = plain("![x](http://a) <img src=x> | `y` www.b.org c@d.org &lt; *z*")
    assert [token.type for token in MarkdownIt().parseInline(text)[0].children] == ["text"]
    assert [part for part in ("|", "://", "www.", "c@", "&lt;") if part in text] == []
    assert plain("water_electricity_gas, heis/1390.zip: 5") == "water_electricity_gas, heis/1390.zip: 5"
