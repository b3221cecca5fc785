"""The job templates, against stand-ins for the schedulers' commands and for Curlew."""

import unittest

from scratch import CURLEW, ROOT, InScratchFolder

# Called as `curlew FILE --output FOLDER [--resume|--overwrite]`. Finishes only if it is resumed.
TRANSIENT = """
(($# <= 4)) || exit 2
[[ $4 == --resume ]] && exit 0
trap 'touch "$3/checkpoint.bin"; exit 1' USR1
mkdir -p "$3"
sleep 0.1
printf "$HISTORY" >"$3/history.csv"
for _ in {1..600}; do sleep 0.1; done
"""

QSTAT = r"""printf '%s\n' 'Job Id: 7.server' '    Resource_List.walltime = 00:00:09' \
  '    Resource_List.select = 2:ncpus=4' $'\t8:mpiprocs=48'"""


class Jobs(InScratchFolder):
    def setUp(self) -> None:
        super().setUp()
        for name in ("sbatch", "scontrol", "qsub"):
            self.program(name, f'echo {name} "$@"')
        self.program("squeue", 'date --date=+10seconds "+${SLURM_TIME_FORMAT:-%FT%T}"')
        self.program("qstat", QSTAT)
        self.environment |= {
            "CURLEW": self.program("curlew", TRANSIENT), "HISTORY": r"time\n1\n",
            "CURLEW_HOME": str(ROOT), "CURLEW_LAUNCHER": "env", "CURLEW_MARGIN": "7",
            "SLURM_JOB_ID": "7", "PBS_JOBID": "7.server", "PBS_JOBNAME": "curlew",
            "PBS_O_QUEUE": "short", "PBS_O_WORKDIR": str(self.folder), "CURLEW_CASE": "a b.prm"}

    def old_checkpoint(self) -> None:
        (self.folder / "output/a b").mkdir(parents=True)
        (self.folder / "output/a b/checkpoint.bin").touch()
        (self.folder / "output/a b/history.csv").write_text("time\n9\n")

    def test_slurm_requeues_until_the_run_ends(self) -> None:
        self.environment["SLURM_TIME_FORMAT"] = "%d.%m. %H h"
        self.assertIn("scontrol requeue 7", self.call(ROOT / "jobs/slurm.sh", "a b.prm"))
        self.assertTrue((self.folder / "output/a b/checkpoint.bin").exists())
        self.assertEqual(self.call(ROOT / "jobs/slurm.sh", "a b.prm"), "")

    def test_pbs_submits_a_successor_with_the_same_resources(self) -> None:
        self.assertRegex(self.call(ROOT / "jobs/pbs.sh"),
                         "qsub .*-q short -l walltime=00:00:09 -l select=2:ncpus=48:mpiprocs=48 "
                         "-v .*CURLEW_CASE.* depend=afterany:7.server")
        self.assertEqual(self.call(ROOT / "jobs/pbs.sh"), "")

    def test_only_the_first_job_of_a_slurm_chain_overwrites(self) -> None:
        self.old_checkpoint()
        job = (ROOT / "jobs/slurm.sh", "a b.prm", "--overwrite")
        self.assertIn("scontrol requeue 7", self.call(*job))
        self.environment["SLURM_JOB_ID"] = "8"
        self.assertIn("scontrol requeue 8", self.call(*job))
        self.assertEqual(self.call(*job), "")

    def test_a_file_of_the_users_with_the_name_of_the_chain_stays(self) -> None:
        self.old_checkpoint()
        (self.folder / "output/a b/chain.txt").write_text("links of steel")
        self.assertIn("chain.txt", self.call(ROOT / "jobs/slurm.sh", "a b.prm", "--overwrite",
                                             status=2))
        self.call(ROOT / "jobs/slurm.sh", "a b.prm")
        self.assertEqual(self.text("output/a b/chain.txt"), "links of steel")

    def test_only_the_first_job_of_a_pbs_chain_overwrites(self) -> None:
        self.old_checkpoint()
        self.environment["CURLEW_OPTIONS"] = "--overwrite"
        self.program("qsub", 'echo "$@" "$CURLEW_CHAIN"')
        self.assertRegex(self.call(ROOT / "jobs/pbs.sh"), "-v .*CURLEW_CHAIN.* 7.server\n")
        self.environment |= {"PBS_JOBID": "8.server", "CURLEW_CHAIN": "7.server"}
        self.assertEqual(self.call(ROOT / "jobs/pbs.sh"), "")

    def test_a_job_without_a_time_limit_runs_to_its_end(self) -> None:
        self.program("curlew", "exit 3")
        for answer in ("echo NONE", "echo Unknown", "exit 1"):
            self.program("squeue", answer)
            self.assertIn("no known time limit",
                          self.call(ROOT / "jobs/slurm.sh", "a.prm", status=3))
        self.program("qstat", "echo Job Id: 7.server")
        self.assertIn("no known time limit", self.call(ROOT / "jobs/pbs.sh", status=3))

    def test_a_job_without_progress_is_not_repeated(self) -> None:
        self.environment["HISTORY"] = r"time\n"
        self.program("curlew", TRANSIENT.replace('touch "$3/checkpoint.bin"; ', ""))
        self.assertIn("no time step",
                      self.call(ROOT / "jobs/supervise", 1, "out", "curlew", "a.prm", status=1))

    def test_a_linear_run_gets_no_signal_and_keeps_its_status(self) -> None:
        self.program("curlew", "sleep 1.5; exit 3")
        self.call(ROOT / "jobs/supervise", 1, "out", "curlew", "a.prm", status=3)

    def test_the_weak_scaling_series(self) -> None:
        generate = (ROOT / "jobs/weak_scaling", ROOT / "prm/checkerboard.prm", "series")
        self.call(*generate)
        jobs = self.call("series/submit", "--account=x").splitlines()
        self.assertEqual(len(jobs), 21)
        self.assertIn("--nodes=344 --ntasks-per-node=48 --account=x", jobs[-1])
        self.assertIn("Cells = 840, 840, 630", self.text("series/width30_k7.prm"))

        self.call(*generate, "--scheduler=pbs", "--steps=2", "--widths=2", "--cores=100")
        self.assertIn("select=5:ncpus=100", self.call("series/submit"))
        self.assertIn("384", self.call(CURLEW, "--check", "series/width2_k2.prm",
                                       "--set", "Solver/Coarse ranks=0"))


if __name__ == "__main__":
    unittest.main()
