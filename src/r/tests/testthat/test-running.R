test_that("Skerry's messages are ordinary errors and warnings", {
  expect_error(skerry(study, no_such_option = 3), "--no-such-option", class = "skerry_error")
  expect_error(skerry(1:3), "must be a matrix", class = "skerry_error")
  expect_warning(skerry(cbind(study, flat_gene = 1), 3, model = "bclust", hyper = hyper, report = FALSE), "flat_gene")
})

test_that("progress is shown, and an interrupt saves the run and stops the program", {
  folder <- tempfile()
  script <- "skerry::skerry(iris[1:4], 3, model = 'gaussian', chains = 1, sweeps = 2e7, progress = TRUE, out = commandArgs(TRUE))"
  libraries <- c("current", R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = "")
  session <- processx::process$new(file.path(R.home("bin"), "Rscript"), c("-e", script, folder), stderr = "|", env = libraries)
  on.exit(session$kill_tree())
  screen <- ""
  while (session$is_alive() && !grepl(" left", screen, fixed = TRUE)) {
    session$poll_io(1000)
    screen <- paste0(screen, session$read_error())
  }
  expect_match(screen, "%", fixed = TRUE)
  session$interrupt()
  expect_match(session$read_all_error(), "skerry resume", fixed = TRUE)
  session$wait()
  expect_length(session$kill_tree(), 0)
})
