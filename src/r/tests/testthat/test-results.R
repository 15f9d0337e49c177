fit <- skerry(awkward)
file <- tempfile(fileext = ".csv")
folder <- tempfile()
write.csv(data.frame(sample = rownames(study), study), file, row.names = FALSE)
processx::run(skerry_program(), c("cluster", file, "--out", folder, "--no-report"))
written <- function(name) read.csv(file.path(folder, name))

test_that("the numbers are the command's", {
  expect_identical(unname(fit$cluster), groups)
  expect_identical(unname(fit$cluster), written("assignments.csv")$cluster)
  expect_equal(fit$probabilities, as.matrix(written("assignments.csv")[c("p1", "p2", "p3")]), ignore_attr = TRUE, tolerance = 0)
  expect_equal(unname(fit$stability), written("samples.csv")$stability, tolerance = 0)
  expect_equal(fit$levels, as.matrix(written("levels.csv")[-1]), ignore_attr = TRUE)
  expect_equal(fit$markers$auc, written("markers.csv")$auc, tolerance = 0)
  expect_false(anyNA(fit$stability))
})

test_that("names come back as they went in", {
  for (ids in list(names(fit$cluster), names(fit$stability), rownames(fit$probabilities), rownames(fit$levels), fit$samples$id)) {
    expect_identical(ids, rownames(awkward))
  }
  plain <- skerry_load(folder)
  expect_identical(fit$markers$variable, colnames(awkward)[match(plain$markers$variable, colnames(study))])
  expect_identical(fit$variables$variable, colnames(awkward)[match(plain$variables$variable, colnames(study))])
})

test_that("a saved result places new samples by the variables' names", {
  saved <- unserialize(serialize(fit, NULL))
  placed <- predict(saved, awkward[c(41, 1, 26), c(21:120, 1:20)])
  expect_identical(placed$cluster, c(3L, 1L, 2L))
  expect_identical(placed$id, rownames(awkward)[c(41, 1, 26)])
  expect_identical(placed$outlier, rep(FALSE, 3))
  expect_error(predict(saved, matrix(0, 2, 5)), "have 5 variables, and the fitted ones had 120")
})

test_that("a batch is removed in the fit and in new samples", {
  lane <- seq_len(45) %% 2
  shifted <- data.frame(study + outer(lane, rnorm(120, sd = 5)), lane)
  corrected <- skerry(shifted, batch = "lane", resamples = 0, report = FALSE)
  expect_identical(unname(corrected$cluster), groups)
  expect_identical(predict(corrected, shifted)$cluster, groups)
})

test_that("a result does not keep the table", {
  wide <- unname(study[, rep(1:120, 40)])
  small <- quick_tree(wide, top_variables = 10)
  expect_lt(length(serialize(small, NULL)), object.size(wide) / 2)
})

test_that("it prints, summarises, plots and gives its report", {
  expect_output(print(fit), "Cluster sizes: 20, 15, 10")
  expect_output(print(summary(fit)), "cluster size stability")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  for (which in c("map", "tree", "probabilities", "importance")) {
    expect_silent(plot(skerry_load(folder), which, main = "A title"))
  }
  expect_match(readLines(skerry_report(fit), n = 1), "doctype html", ignore.case = TRUE)
})

test_that("nested levels make a tree whose cuts are those levels", {
  fine <- c(4, 1, 2, 1, 3, 5, 4, 2, 1)
  levels <- cbind(c(1, 2, 2, 1, 1)[fine], c(1, 2, 3, 1, 1)[fine], fine)
  tree <- structure(tree_of_levels(levels), class = "hclust")
  for (level in asplit(levels, 2)) {
    expect_identical(cutree(tree, max(level)), match(level, unique(level)))
  }
  expect_identical(tree$order, order.dendrogram(as.dendrogram(tree)))
})
