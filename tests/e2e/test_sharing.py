"""A queue that other machines use, a class of printers, and what becomes of refused jobs."""

import socket

import cups
import pytest
from support.cupsd import Cupsd, Queue, cups_directory, wait_for
from support.documents import make_pdf
from support.oracles import draw_zpl, texts
from support.programs import run_filter

BAD = "[[ean13: 1]]"

# CUPS' own rule for who may cancel a job.
OWNERS_ONLY = """
DefaultPolicy owners
<Policy owners>
  <Limit Cancel-Job>
    Require user @OWNER
    Order deny,allow
  </Limit>
  <Limit All>
    Order deny,allow
  </Limit>
</Policy>
"""


@pytest.fixture(scope="module")
def shared():
    """Our queue on one server, and a driverless queue for it on another."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    ipp = '#!/bin/sh\nexec "$(dirname "$0")/../ipp" "$@"\n'
    with Cupsd(settings=f"Listen 127.0.0.1:{port}\n") as server, Cupsd(filters=(), mime=(), backends={"ipp": ipp}) as client:
        (client.root / "bin/ipp").write_bytes((cups_directory("serverbin") / "backend/ipp").read_bytes())
        (client.root / "bin/ipp").chmod(0o755)
        queue = server.add_queue("zebra-zd421-203", "printer-is-shared=true")
        uri = f"ipp://127.0.0.1:{port}/printers/{queue.name}"
        client.run("lpadmin", "-p", "remote", "-E", "-v", uri, "-m", "everywhere")
        remote = Queue(client, "remote", queue.printer)
        wait_for(lambda: "Everywhere" in remote.attributes()["printer-make-and-model"], "the driverless queue")
        client.run("lpadmin", "-p", "remote", "-v", uri + "?snmp=false")
        remote.shared_by = server
        yield remote


def test_a_client_is_offered_plain_sizes_and_its_default_is_one_of_them(shared):
    sizes = cups.PPD(str(shared.ppd)).findOption("PageSize")
    names = [choice["choice"] for choice in sizes.choices]
    assert sizes.defchoice == "4x6" and "4x6" in names and not any("Borderless" in name for name in names)


def test_a_dialogs_job_from_a_client(shared):
    """GTK sends the default of every option in the PPD."""
    defaults = [f"{option.keyword}={option.defchoice}" for group in cups.PPD(str(shared.ppd)).optionGroups for option in group.options]
    job = shared.print(make_pdf("[[qr: from afar]]"), *defaults, "number-up=1")
    assert job.state == "completed" and texts(draw_zpl(job.output)[0]) == ["from afar"]


def test_a_refused_job_does_not_block_a_client(shared):
    """Only one of the two threads of CUPS' ipp backend notices a cancel, so the client's state for it varies."""
    refused = shared.print(make_pdf(BAD))
    on_server = shared.shared_by.connect().getJobs(which_jobs="all", requested_attributes=["job-id", "job-state"])
    assert on_server[max(on_server)]["job-state"] == cups.IPP_JOB_CANCELED and not refused.output
    assert refused.state != "stopped"
    job = shared.print("[[qr: as text]]")
    assert job.state == "completed" and texts(draw_zpl(job.output)[0]) == ["as text"]


def test_a_class_spreads_its_jobs(cupsd):
    members = [cupsd.add_queue("zebra-zd421-203"), cupsd.add_queue("generic-zpl-203")]
    for member in members:
        cupsd.run("lpadmin", "-p", member.name, "-c", "packing")
    cupsd.run("cupsenable", "packing")
    cupsd.run("cupsaccept", "packing")
    packing = Queue(cupsd, "packing", members[0].printer)
    numbers = [packing.submit(job) for job in ("[[qr: 1]]", BAD, "[[qr: 2]]", "[[qr: 3]]", "[[qr: 4]]")]
    jobs = [packing.wait(number) for number in numbers]
    assert [job.state for job in jobs] == ["completed", "canceled", "completed", "completed", "completed"]
    outputs = b"".join(job.output for job in jobs), members[1].printer.take()
    assert all(outputs) and sorted(texts(label)[0] for output in outputs for label in draw_zpl(output)) == list("1234")


def test_refused_jobs_end_keep_their_message_and_do_not_count_towards_max_jobs():
    with Cupsd(settings="MaxJobs 3\n" + OWNERS_ONLY) as server:
        queue = server.add_queue("zebra-zd421-203")
        for job, option, message in [(BAD, "", "EAN"), ("x", "Darkness=99", "Darkness"), ("x", "media=A44", "A44")] * 2:
            refused = queue.print(job, option or "job-sheets=none", arguments=("-U", "packer"))
            assert (refused.state, refused.output) == ("canceled", b"") and message in refused.status
        assert queue.print("[[qr: A]]").state == "completed"


def test_a_filter_run_by_hand_does_not_cancel_the_job_of_that_number():
    with Cupsd(backends={"slow": "#!/bin/sh\nexec sleep 60\n"}) as server:
        queue = server.add_queue()
        server.run("lpadmin", "-p", queue.name, "-v", "slow:/")
        assert queue.submit("x") == 1

        def state():
            return server.connect().getJobAttributes(1)["job-state"]

        wait_for(lambda: state() == cups.IPP_JOB_PROCESSING, "the job to start")
        run_filter("jobtodotpitch", BAD, "job-uuid=urn:uuid:0", env=server.env, status=1)
        assert state() == cups.IPP_JOB_PROCESSING
