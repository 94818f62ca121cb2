"""What a refresh runs, keeps and publishes."""

import hashlib
import json
import threading
import time
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from toy import SETTINGS, Office, groups, statuses, total

from karnama.common.errors import UsageError
from karnama.common.findings import note, warning
from karnama.common.phrases import Phrase, joined
from karnama.common.settings import Settings
from karnama.data_lake.publish import writing
from karnama.data_lake.tables import declared_tables
from karnama.flows.graph import Refresh
from karnama.tasks.runner import run_job
from karnama.tasks.step import Group, Output, Step


def test_an_unchanged_refresh_runs_nothing_and_makes_no_version(office):
    office.drop("a", 1, 2)
    assert statuses(office.refresh()) == {"a": "done", "total": "done"}
    again = office.refresh()
    assert statuses(again) == {"a": "unchanged", "total": "unchanged"}
    assert (again.version, again.published) == (1, False)
    assert not office.refresh(force=True).published


def test_only_what_a_change_reaches_runs_and_old_versions_stay_readable(office):
    office.drop("a", 1)
    office.drop("b", 2)
    office.refresh()
    office.drop("b", 5)
    assert statuses(office.refresh()) == {"a": "unchanged", "b": "done", "total": "done"}
    assert statuses(office.refresh(groups=groups(factor=10))) == {"a": "unchanged", "b": "unchanged", "total": "done"}
    assert [office.total(version) for version in (1, 2, 3)] == [3, 6, 60]
    assert office.rows("select version, tables_changed from meta.versions") == [(1, 2), (2, 2), (3, 1)]


def test_a_revision_is_flagged_and_a_new_row_is_not(office):
    flagged = "select rows_affected from meta.checks where step = 'a' and check_name = 'revision' and not passed"
    office.drop("a", 1, 2)
    office.refresh()
    office.drop("a", 1, 2, 3)
    office.refresh()
    assert office.rows(flagged) == []
    office.drop("a", 1, 7, 3)
    office.refresh()
    assert office.rows(flagged) == [(1,)]
    following = "select severity, rows_affected from meta.checks where step = 'total' and check_name = 'revision'"
    assert office.rows(following) == [("note", 1)]


def test_a_bad_file_keeps_the_last_good_data_and_the_rest_is_published(office):
    office.drop("a", 1)
    office.refresh()
    (office.inbox / "a.csv").write_text("series,year\na,1390\n")
    office.drop("b", 2)
    assert [step.message for step in office.refresh().failures] == ["a.csv: there is no column value"]
    assert office.total() == 3
    assert office.rows("select step, status from meta.steps") == [("a", "failed"), ("b", "current"), ("total", "stale")]
    assert office.rows("select step from meta.checks where not published and not passed") == [("a",)]

    again = office.refresh()
    assert (len(again.failures), again.published) == (1, False)
    office.drop("a", 1)
    assert not office.refresh().failures
    assert office.rows("select count(*) from meta.tables where stale") == [(0,)]


def test_the_gate_stops_a_table_that_breaks_its_declaration(office):
    (office.inbox / "a.csv").write_text("series,year,value\na,1390,1\na,1390,2\n")
    outcome = office.refresh()
    assert statuses(outcome) == {"a": "failed", "total": "skipped"}
    assert outcome.failures[0].message.startswith("a.csv: core.series: (series, year) must be unique")
    assert office.rows("select count(*) from core.series") == [(0,)]


def test_two_steps_may_not_give_the_same_key(office):
    office.drop("a", 1)
    office.refresh()
    (office.inbox / "b.csv").write_text("series,year,value\na,1390,100\n")
    assert "the steps a, b give rows with the same key" in office.refresh().failures[0].message
    assert office.total() == 1


def test_a_failed_model_keeps_its_tables_marked_stale(office):
    office.drop("a", 1)
    office.refresh()
    office.drop("a", 13)
    assert statuses(office.refresh())["total"] == "failed"
    assert office.total() == 1
    assert office.rows("select table_name from meta.tables where stale") == [("results.replication",)]


def test_a_model_left_out_is_stale_once_its_inputs_change(office):
    office.drop("a", 1)
    office.refresh()
    assert not office.refresh(models="none").published
    office.drop("b", 2)
    office.refresh(models="none")
    assert office.rows("select message from meta.steps where status = 'stale'") == [
        ("it has not run since core.series changed",)
    ]
    office.refresh()
    assert office.rows("select count(*) from meta.tables where stale") == [(0,)]


def test_data_stays_when_its_files_leave_the_inbox(office):
    for name in ("a1", "a2", "b"):
        office.drop(name, 1)
    office.refresh()
    (office.inbox / "a2.csv").unlink()
    (office.inbox / "b.csv").unlink()
    outcome = office.refresh()
    assert statuses(outcome) == {"a": "kept", "b": "kept", "total": "unchanged"}
    assert (outcome.published, office.total()) == (False, 3)


def test_synthetic_data_marks_all_that_rests_on_it(office):
    office.drop("a", 1)
    office.refresh()
    assert office.rows("select count(*) from meta.tables where synthetic") == [(0,)]
    office.drop("b_synthetic", 1)
    assert office.refresh().synthetic
    assert office.rows("select table_name from meta.tables where synthetic") == [
        ("core.series",),
        ("results.replication",),
    ]


def test_lineage_reaches_the_raw_files_hash(office):
    office.drop("a", 1)
    office.refresh()
    digest = hashlib.sha256((office.inbox / "a.csv").read_bytes()).hexdigest()
    assert office.rows("select name, value from meta.lineage where kind = 'file'") == [("a.csv", digest)]
    assert office.rows("select kind, name, from_step from meta.lineage where kind in ('table', 'setting')") == [
        ("table", "core.series", "a"),
        ("setting", "factor", None),
    ]


def test_work_finished_before_a_kill_is_reused(office):
    office.drop("a", 1)
    with writing(office.lake):
        [job] = Refresh(office.inbox, office.lake, SETTINGS, frozenset(), groups=groups()).ready()
        run_job(job, print)
    assert statuses(office.refresh()) == {"a": "reused", "total": "done"}


def test_a_bug_in_a_step_is_reported_and_tried_again(office):
    calls = []

    def flaky(context, factor):
        calls.append(factor)
        return total(context, factor) if calls[1:] else 1 / 0

    office.drop("a", 1)
    assert "unexpected ZeroDivisionError" in office.refresh(groups=groups(run=flaky)).failures[0].message
    assert not office.refresh(groups=groups(run=flaky)).failures


def test_a_bug_in_planning_fails_its_group_alone(office):
    office.drop("a", 1)
    office.refresh()
    office.drop("a", 2)
    total, ingest = groups()
    outcome = office.refresh(groups=[replace(total, plan=lambda planning: 1 / 0), ingest])
    assert statuses(outcome) == {"a": "done", "total": "skipped", "total-planning": "failed"}
    assert "unexpected ZeroDivisionError" in outcome.failures[0].message
    assert office.total() == 1


def test_a_step_cannot_read_a_table_it_did_not_declare(office):
    office.drop("a", 1)
    outcome = office.refresh(groups=groups(run=lambda context, factor: context.lake.read("core.population")))
    assert "core.population is not among the tables" in outcome.failures[0].message


def test_a_growing_file_waits_for_the_next_refresh(office):
    office.drop("a", 1)
    office.drop("b", 2)
    stop = threading.Event()

    def copy():
        for year in range(1391, 1490):
            with (office.inbox / "b.csv").open("a") as file:
                file.write(f"b,{year},0\n")
            if stop.wait(0.1):
                break

    copier = threading.Thread(target=copy)
    copier.start()
    time.sleep(0.1)
    outcome = office.refresh(settings=Settings.model_validate({"run": {"settle_seconds": 1.5}}))
    stop.set()
    copier.join()
    assert outcome.notes == ("b.csv: still being copied, so it waits for the next refresh",)
    assert office.total() == 1
    office.refresh()
    assert office.total() == 3


def test_the_same_inputs_give_the_same_bytes(tmp_path):
    outputs = []
    for name in ("one", "two"):
        office = Office(tmp_path / name)
        office.drop("a", 0.1, 0.2)
        office.refresh()
        outputs.append(office.lake.manifest().steps)
    assert outputs[0] == outputs[1]


def test_an_unknown_model_is_a_wrong_call(office):
    with pytest.raises(UsageError, match="no model 'niaru'"):
        office.refresh(models="cge,niaru")


def test_a_model_that_comes_to_give_nothing_keeps_its_tables_marked_stale(office):
    def nothing_for_two(context, factor):
        return Output({}, [warning("prices", "there is no series CPI")]) if factor == 2 else total(context, factor)

    office.drop("a", 1)
    office.refresh(groups=groups(run=nothing_for_two))
    for published in (True, False):
        outcome = office.refresh(groups=groups(2, nothing_for_two))
        assert (statuses(outcome)["total"], outcome.published, office.total()) == ("skipped", published, 1)
        assert "there is no series CPI" in office.rows("select stale_reason from meta.tables where stale")[0][0]
    assert statuses(office.refresh(groups=groups(run=nothing_for_two)))["total"] == "unchanged"
    assert office.rows("select count(*) from meta.tables where stale") == [(0,)]


def test_stored_sentences_keep_their_key_and_values(office):
    def run(context):
        place = joined([Phrase("{province} alone", province="Alborz"), "Tehran"])
        sentence = Phrase("{place}: {share:.1f}%", place=place, share=np.float64(12.34))
        rows = pd.DataFrame({name: [None] for name in declared_tables()["core.series"].column_names})
        rows = rows.assign(series="a", year=1390, value=1.0, source_file=str(sentence.strip()))
        return Output({"core.series": rows}, [note("told", sentence), note("plain", "a {brace}")])

    office.refresh(groups=[Group(name="g", plan=lambda planning: [Step(name="s", run=run)], writes=("core.series",))])
    stored = {text: (key, json.loads(values)) for text, key, values in office.rows("from meta.phrases")}
    assert stored["Alborz alone, Tehran: 12.3%"] == (
        "{place}: {share:.1f}%",
        {"place": "Alborz alone, Tehran", "share": 12.34},
    )
    assert stored["Alborz alone"] == ("{province} alone", {"province": "Alborz"})
    checks = office.rows("select message, message_key, message_values from meta.checks")
    assert len(checks) > 2
    assert all(message == key.format(**json.loads(values)) for message, key, values in checks)
