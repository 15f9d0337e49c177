# The Slurm profile for Snakemake 7:  snakemake --profile workflow/slurm --configfile YOURS.yaml
# Later releases read config.v8+.yaml instead. Keep the two alike.
cluster: >-
  sbatch --parsable --job-name=skerry-{rule}-{wildcards.name} --output=.snakemake/slurm-%j.out
  --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime} {resources.sbatch}
cluster-status: status
cluster-cancel: scancel
jobs: 100
max-status-checks-per-second: 2
latency-wait: 60
# A job that hits its time limit or is preempted writes a checkpoint, and its retry continues from there.
retries: 5
rerun-incomplete: true
keep-going: true
