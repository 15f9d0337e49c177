# Prints the median seconds of the command and of the R package. Arguments: dense|sparse, samples, variables, runs.
storage <- commandArgs(TRUE)[1]
sizes <- as.integer(commandArgs(TRUE)[-1])
samples <- sizes[1]
variables <- sizes[2]
set.seed(1)
effects <- matrix(rnorm(variables * 8) * (runif(variables * 8) < 0.1), variables)
groups <- sample(8, samples, replace = TRUE)

# Genes by samples, as Bioconductor has them. A sparse sample is a number of reads drawn from its group's profile.
if (storage == "dense") {
  cells <- effects[, groups] + rnorm(samples * variables)
} else {
  reads <- variables %/% 20
  genes <- vapply(groups, function(group) sample.int(variables, reads, TRUE, exp(effects[, group])), integer(reads))
  cells <- Matrix::sparseMatrix(as.vector(genes), rep(seq_len(samples), each = reads), x = 1, dims = c(variables, samples))
}

folder <- tempfile()
dir.create(folder)
data <- skerry:::write_data(skerry:::as_data(cells, "columns"), folder, NULL)
seconds <- matrix(0, sizes[3], 2)
for (run in seq_len(sizes[3])) {
  words <- c("cluster", data, "--quiet", "--out", paste0("run-", run))
  seconds[run, 1] <- system.time(processx::run(skerry::skerry_program(), words, wd = folder))[["elapsed"]]
  seconds[run, 2] <- system.time({
    fit <- skerry::skerry(cells, samples_in = "columns")
    parts <- list(fit$cluster, fit$probabilities, fit$stability)
  })[["elapsed"]]
}
stopifnot(identical(parts[[1]], read.csv(file.path(folder, "run-1", "assignments.csv"))$cluster))
cat(sprintf("%.3f", apply(seconds, 2, median)), "\n")
