#!/usr/bin/env bash
# A job for OpenPBS or PBS Professional, to be copied and adapted. From Curlew's top folder:
#
#   qsub -l select=4:ncpus=48:mpiprocs=48 -v CURLEW_CASE=prm/cube.prm jobs/pbs.sh
#
# A transient run that outlasts the time limit is checkpointed, and the job submits a successor.
# docs/reference/clusters.md lists the CURLEW_ variables.
#
#PBS -N curlew
#PBS -l walltime=01:00:00
#PBS -j oe
set -euo pipefail

# Load the modules that Curlew was built with here.

cd "$PBS_O_WORKDIR"
case_file=${CURLEW_CASE:?name a parameter file with qsub -v CURLEW_CASE=FILE}
home=${CURLEW_HOME:-$PBS_O_WORKDIR}
output=${CURLEW_OUTPUT:-output/$(basename "${case_file%.*}")}
read -ra launcher <<<"${CURLEW_LAUNCHER:-mpirun}"
read -ra options <<<"${CURLEW_OPTIONS:-}"
export CURLEW_CHAIN=${CURLEW_CHAIN:-$PBS_JOBID}

# One of this job's attributes. qstat continues a long line after a line break and a tab.
attribute() {
  qstat -f "$PBS_JOBID" | sed -z 's/\n\t//g' | sed -n "s/^ *$1 = //p"
}

walltime=$(attribute Resource_List.walltime)
seconds=unlimited
if [[ -n $walltime ]]; then
  IFS=: read -r h m s <<<"$walltime"
  seconds=$((10#$h * 3600 + 10#$m * 60 + 10#$s - SECONDS - ${CURLEW_MARGIN:-300}))
fi

status=0
"$home/jobs/supervise" "$seconds" "$output" "${launcher[@]}" "${CURLEW:-$home/build/curlew}" \
  "$case_file" "${options[@]}" || status=$?
((status == 75)) || exit "$status"

# The successor gets this script, the same resources, and the same CURLEW_ variables.
account=$(attribute Account_Name)
qsub -N "$PBS_JOBNAME" -q "$PBS_O_QUEUE" ${account:+-A "$account"} -l "walltime=$walltime" \
  -l "select=$(attribute Resource_List.select)" -v "$(compgen -e CURLEW | paste -sd,)" \
  -W "depend=afterany:$PBS_JOBID" "$0"
