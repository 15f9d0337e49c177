# usage: gaussian.R bayesm|mclust DATA CLUSTERS ITERATIONS
# Prints the seconds of one iteration (the best of three runs) and, for bayesm, the effective draws of the largest weight per sweep.
args <- commandArgs(trailingOnly = TRUE)
y <- as.matrix(read.csv(args[2]))
clusters <- as.integer(args[3])
iterations <- as.integer(args[4])
set.seed(1)
best <- function(work) min(replicate(3, system.time(work())[["elapsed"]])) / iterations

if (args[1] == "bayesm") {
  run <- function(sweeps, keep) {
    capture.output(fit <- bayesm::rnmixGibbs(list(y = y), list(ncomp = clusters), list(R = sweeps, keep = keep, nprint = 0)))
    fit
  }
  seconds <- best(function() run(iterations, iterations))
  largest <- apply(run(2 * iterations, 1)$nmix$probdraw[-seq_len(iterations), ], 1, max)
  cat(seconds, posterior::ess_bulk(largest) / iterations)
} else {
  suppressMessages(library(mclust))
  start <- unmap(kmeans(y, clusters, iter.max = 50)$cluster)
  done <- iterations
  seconds <- best(function() done <<- attr(meVVV(y, start, control = emControl(tol = 0, itmax = iterations)), "info")[[1]])
  cat(seconds * iterations / abs(done))
}
