# From the top of the checkout:  snakemake --configfile workflow/config.yaml --cores 4
# Paths are relative to the folder that Snakemake runs in. docs/slurm.md lists every setting.
skerry: skerry
results: results

defaults:
  mem_mb: 2000
  minutes: 30

runs:
  # Twelve jobs: three numbers of clusters, four chains each.
  iris:
    data: examples/iris.csv
    model: gaussian
    clusters: 2..4
    options: --truth examples/iris.labels.csv

  # A job for each chain. On a cluster, "gpus: 1" gives each of them a GPU.
  cars:
    data: examples/imports-85.csv
    model: bclass
    chains: 4

  # Not a sampler, so one job.
  golub:
    data: examples/golub.csv.gz
    model: bclust
