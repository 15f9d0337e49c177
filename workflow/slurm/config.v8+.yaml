# The Slurm profile for Snakemake 8 and later, which need the package snakemake-executor-plugin-cluster-generic.
# Snakemake 7 reads config.yaml instead. Keep the two alike.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  sbatch --parsable --job-name=skerry-{rule}-{wildcards.name} --output=.snakemake/slurm-%j.out
  --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime} {resources.sbatch}
cluster-generic-status-cmd: status
cluster-generic-cancel-cmd: scancel
jobs: 100
max-status-checks-per-second: 2
latency-wait: 60
# A job that hits its time limit or is preempted writes a checkpoint, and its retry continues from there.
retries: 5
rerun-incomplete: true
keep-going: true
