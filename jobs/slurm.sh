#!/usr/bin/env bash
# A Slurm job, to be copied and adapted. From Curlew's top folder:
#
#   sbatch --nodes=4 --ntasks-per-node=48 jobs/slurm.sh prm/cube.prm [option of curlew]...
#
# A transient run that outlasts the time limit is checkpointed, and the job queues itself again.
# docs/clusters.md lists the CURLEW_ variables.
#
#SBATCH --job-name=curlew
#SBATCH --time=01:00:00
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# Load the modules that Curlew was built with here.

case_file=${1:?name a parameter file after the job script}
home=${CURLEW_HOME:-$SLURM_SUBMIT_DIR}
output=${CURLEW_OUTPUT:-output/$(basename "${case_file%.*}")}
read -ra launcher <<<"${CURLEW_LAUNCHER:-mpirun}"

end=$(date --date="$(squeue --noheader --job="$SLURM_JOB_ID" --format=%e)" +%s)
seconds=$((end - $(date +%s) - ${CURLEW_MARGIN:-300}))

status=0
"$home/jobs/supervise" "$seconds" "$output" "${launcher[@]}" "${CURLEW:-$home/build/curlew}" "$@" ||
  status=$?
((status == 75)) || exit "$status"
scontrol requeue "$SLURM_JOB_ID"
