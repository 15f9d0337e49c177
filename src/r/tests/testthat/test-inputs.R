counts <- pmax(round(study), 0)
expected <- quick_tree(counts)

test_that("every form of a table gives one tree", {
  whole <- counts
  storage.mode(whole) <- "integer"
  sheet <- data.frame(tissue = groups, row.names = rownames(study))
  sparse <- Matrix::Matrix(t(counts), sparse = TRUE)
  experiment <- SummarizedExperiment::SummarizedExperiment(list(other = 0 * sparse, counts = sparse), colData = sheet)
  fits <- list(
    quick_tree(whole),
    quick_tree(as.data.frame(t(whole)), samples_in = "columns"),
    quick_tree(Biobase::ExpressionSet(t(counts), Biobase::AnnotatedDataFrame(sheet)), truth = "tissue"),
    quick_tree(experiment, assay = "counts", truth = "tissue")
  )
  for (fit in fits) {
    expect_identical(fit$merges, expected$merges)
    expect_identical(fit$cluster, expected$cluster)
  }
  expect_equal(fits[[3]]$summary$truth$adjusted_rand_index, 1)
  expect_equal(fits[[4]]$summary$truth$adjusted_rand_index, 1)
})

test_that("an array's file holds its numbers after the header, and nothing else", {
  path <- tempfile()
  for (values in list(awkward, matrix(c(1:5, NA), 2), 1:1000, c(TRUE, NA), double())) {
    write_array(values, path)
    numbers <- if (is.double(values)) as.double(values) else as.integer(values)
    expect_identical(readBin(path, "raw", 1e6)[-seq_len(header_bytes)], writeBin(numbers, raw(), endian = "little"))
  }
})

test_that("labels are matched by name", {
  known <- rev(stats::setNames(groups, rownames(study)))
  expect_equal(quick_tree(study, truth = known)$summary$truth$adjusted_rand_index, 1)
  sheet <- data.frame(tissue = unname(known), sample = names(known))
  expect_identical(annotate(as_data(study), sheet)$annotations, list(tissue = groups))
  expect_error(quick_tree(study, truth = known[-1]), "lack 1 of the samples")
  expect_error(quick_tree(study, truth = 1:2), "2 values for 45 samples")
})

test_that("a table with words gives the result of its file, whose names stay text", {
  ids <- c("NA", "001", "=1+1", "'=x", "-5", "1e3", "\u03b2", rownames(study)[-(1:7)])
  table <- data.frame(study[, c(1, 2, 30)], colour = factor(c("red", "green", "blue")[groups]), row.names = ids)
  table[4, c(1, 4)] <- NA
  file <- tempfile(fileext = ".csv")
  write_columns(file, c("sample", names(table)), c(list(ids), lapply(table, plain)))
  fits <- lapply(list(table, file), function(x) {
    suppressWarnings(skerry(x, model = "bclass", chains = 1, burn_in = 20, sweeps = 20, starts = 2, report = FALSE))
  })
  expect_identical(fits[[1]]$probabilities, fits[[2]]$probabilities)
  expect_identical(names(fits[[2]]$cluster), ids)
  expect_identical(fits[[1]]$variables$variable, names(table))
})

test_that("options are spelt as the command has them", {
  options <- list(clusters = 2:5, log2 = TRUE, scale = FALSE, burn_in = 1e5, seed = NULL, prior = list(tau = 0.5), deviant = FALSE)
  expect_identical(paste(option_words(options), collapse = " "), "--clusters 2..5 --log2 --burn-in 100000 --prior tau=0.5 --deviant no")
  expect_error(option_words(list(clusters = c(2, 4, 8))), "without gaps")
  expect_error(option_words(list(3)), "needs a name")
})

test_that("repeated names get the program's own suffixes", {
  expect_identical(distinct(c("a", "a", "a_2", "b", "a", "NA"), missing_words), c("a", "a_3", "a_2", "b", "a_4", "NA_2"))
})
