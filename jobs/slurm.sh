#!/usr/bin/env bash
# A Slurm job, to be copied and adapted. From Curlew's top folder:
#
#   sbatch --nodes=4 --ntasks-per-node=48 jobs/slurm.sh prm/cube.prm [option of curlew]...
#
# A transient run that outlasts the time limit is checkpointed, and the job queues itself again.
# docs/reference/clusters.md lists the CURLEW_ variables.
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

# The plain number of one task of an array stands for all of them.
job=${SLURM_ARRAY_JOB_ID:+${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID}
job=${job:-$SLURM_JOB_ID}
export CURLEW_CHAIN=$job

# In seconds since 1970, or nothing if the job has no end; squeue then prints NONE or the like.
end_of_job() (
  unset SLURM_TIME_FORMAT "${!SQUEUE_@}"
  if [[ $(squeue --noheader --job="$job" --format=%e) =~ [0-9]{4}-[0-9-]+T[0-9:]+ ]]; then
    date --date="${BASH_REMATCH[0]}" +%s
  else
    echo "${SLURM_JOB_END_TIME:-}"
  fi
)

end=$(end_of_job)
seconds=unlimited
((${end:-0} == 0)) || seconds=$((end - $(date +%s) - ${CURLEW_MARGIN:-300}))

status=0
"$home/jobs/supervise" "$seconds" "$output" "${launcher[@]}" "${CURLEW:-$home/build/curlew}" "$@" ||
  status=$?
((status == 75)) || exit "$status"
scontrol requeue "$job"
