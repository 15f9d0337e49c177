# The main function, and the handing over of its data and options to the program.

label_options <- c("truth", "batch", "replicates")

skerry <- function(x, clusters = NULL, ..., model = "cluster", samples_in = NULL, assay = NULL, out = NULL, report = TRUE,
                   progress = interactive()) {
  model <- match.arg(model, c("cluster", "bclust", "bcvs", "bclass", "sparse", "gaussian"))
  scratch <- new_scratch()
  on.exit(unlink(scratch, recursive = TRUE))
  folder <- if (is.null(out)) file.path(scratch, "run") else absolute(out)
  options <- list(..., clusters = clusters, out = folder, no_report = !report, progress = progress, quiet = TRUE)
  handover <- if (is_path(x)) {
    hand_over_file(x, scratch, c(options, samples_in = samples_in, layer = assay))
  } else {
    hand_over_data(as_data(x, samples_in, assay), scratch, options)
  }
  run_program(c(model, handover$words), handover$folder, resumable = !is.null(out))
  new_result(read_files(folder), handover, if (!is.null(out)) folder)
}

new_scratch <- function() {
  folder <- tempfile("skerry-", tempdir(check = TRUE))
  dir.create(folder)
  folder
}

# A handover is a list of: words (the arguments), folder (where the program runs), and for a table from memory the user's names for
# what will come back (samples, variables) with their counts (rows, columns).
hand_over_file <- function(path, scratch, options) {
  sheet <- options[["annotations"]]
  if (!is.null(sheet) && !is_path(sheet)) {
    sheet <- as.data.frame(sheet, optional = TRUE)
    options$annotations <- file.path(scratch, "annotations.csv")
    write_sheet(options$annotations, plain(rownames(sheet)), sheet_columns(sheet))
  }
  if (!is.null(names(options[["types"]]))) {
    options$types <- write_types(options$types, scratch)
  }
  for (role in intersect(label_options, names(Filter(length, options)))) {
    if (!is_column_name(options[[role]])) {
      fail("With data in a file, ", role, " must name a column. Give its values in annotations, with the samples' ids as row names.")
    }
  }
  list(words = c(absolute(path), option_words(options)))
}

# The program takes a label option for a file if there is one of that name. So it runs in the scratch folder, where no file of the
# user's can be mistaken for a column.
hand_over_data <- function(data, scratch, options) {
  options <- Filter(Negate(is.null), options)
  require_options_for_memory(options)
  if (!is.null(options[["annotations"]])) {
    data <- annotate(data, options$annotations)
  }
  for (role in intersect(label_options, names(options))) {
    data <- take_labels(data, role, options[[role]])
    options[[role]] <- label_name(role, options[[role]])
  }
  is_grouped <- !is.null(options[["replicates"]])
  if (is_grouped) {
    data <- group_replicates(data, options$replicates)
  }
  words <- write_data(data, scratch, options[["types"]])
  list(
    words = c(words, option_words(options[!names(options) %in% c("annotations", "types")])), folder = scratch,
    samples = if (is_grouped) data$individuals else data$samples, rows = if (is_grouped) length(data$individuals) else sample_count(data),
    variables = data$variables, columns = variable_count(data)
  )
}

require_options_for_memory <- function(options) {
  if (any(c("ignore", "id") %in% names(options))) {
    fail("ignore and id are for data in a file. Drop the columns, or set the row names, before the call.")
  }
  if (is_path(options[["annotations"]])) {
    fail("With data in memory, annotations must be a data frame with a row for each sample.")
  }
  if (length(options[["types"]]) != length(names(options[["types"]]))) {
    fail("With data in memory, types must be a named vector such as c(age = \"count\").")
  }
}
