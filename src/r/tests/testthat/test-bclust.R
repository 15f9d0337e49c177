test_that("transformed.par is turned back into variances and probabilities", {
  expect_equal(hyperparameters(c(0, log(2), log(3), -1, 0, log(3)), FALSE, TRUE),
               c(eps = 1, eta = 2, theta = 3, mu = -1, p = 0.5, q = 0.75))
  expect_equal(hyperparameters(c(0, 0, log(2), log(3), 4, 0), TRUE, FALSE),
               c(eps = 1, eta = 1, left = 2, right = 3, mu = 4, p = 0.5, q = 1))
  expect_identical(hyperparameters(NULL, FALSE, FALSE), c(q = 1))
  expect_error(bclust(study, transformed.par = 1:5), "must hold 6 numbers")
})

test_that("replicates, labels and the cut are where a user of the bclust package looks for them", {
  ids <- rep(c(9, 1:8), each = 5)
  fit <- bclust(study, rep.id = ids, transformed.par = c(0, -50, log(9), 0, 0, 0), labels = letters[1:9], report = FALSE)
  expect_identical(fit$cluster, c(i = 1L, a = 1L, b = 1L, c = 1L, d = 2L, e = 2L, f = 2L, g = 3L, h = 3L))
  expect_identical(cutree(fit, h = fit$cut), fit$cluster)
  expect_identical(fit$order, order.dendrogram(as.dendrogram(as.hclust(fit))))
  expect_identical(c(fit$summary$settings$merge_score, fit$summary$settings$preparation$center), c("pooled", "none"))
})
