predict.skerry <- function(object, newdata, ..., samples_in = NULL, assay = NULL, batch = NULL) {
  scratch <- new_scratch()
  on.exit(unlink(scratch, recursive = TRUE))
  model <- file.path(scratch, "model.json")
  placed <- file.path(scratch, "placed.csv")
  writeBin(object$.files[["model.json"]], model)
  options <- list(..., batch = batch, out = placed)
  if (is_path(newdata)) {
    handover <- hand_over_file(newdata, scratch, c(options, samples_in = samples_in, layer = assay))
  } else {
    data <- name_as_fitted(as_data(newdata, samples_in, assay), object$.handover)
    removed <- object$summary$settings$preparation[["batch"]]
    if (is.null(batch) && isTRUE(removed %in% data$variables)) {
      options$batch <- removed
    }
    handover <- hand_over_data(data, scratch, options)
  }
  run_program(c("predict", model, handover$words), handover$folder)
  by_sample(read_table(readBin(placed, "raw", file.size(placed))), handover)
}

# Where either side has no names, variables are matched by position.
name_as_fitted <- function(data, fitted) {
  if (is.null(fitted[["columns"]])) {
    if (is.null(data$variables)) {
      fail("This run was read from a file, so the new variables need names.")
    }
  } else if (is.null(data$variables) || is.null(fitted[["variables"]])) {
    if (variable_count(data) != fitted$columns) {
      fail("The new samples have ", variable_count(data), " variables, and the fitted ones had ", fitted$columns, ".")
    }
    data["variables"] <- list(fitted[["variables"]])
  }
  data
}
