# A finished run. It holds its files in memory and parses each when it is first asked for, so saveRDS() keeps all of it.

column_types <- list(id = "", variable = "", symbol = "", outlier = NA, selected = NA, cluster = 0L, left = 0L, right = 0L, clusters = 0L)
sample_types <- list(id = "", stability = 0, outlier = NA, position = 0, map_x = 0, map_y = 0)

skerry_load <- function(folder) {
  new_result(read_files(absolute(folder)), list(), absolute(folder))
}

skerry_report <- function(fit, file = NULL) {
  page <- fit$.files[["report.html"]]
  if (is.null(page)) {
    fail("This run has no report, because it was fitted with report = FALSE.")
  }
  path <- if (is.null(file)) tempfile("skerry-", fileext = ".html") else file
  writeBin(page, path)
  if (is.null(file) && interactive()) {
    getOption("viewer", utils::browseURL)(path)
  }
  invisible(path)
}

read_files <- function(folder) {
  if (!file.exists(file.path(folder, "summary.json"))) {
    fail(folder, " is not a finished run: it has no summary.json.")
  }
  files <- list.files(folder, "[.](csv|json|html)$")
  sapply(files, function(name) readBin(file.path(folder, name), "raw", file.size(file.path(folder, name))), simplify = FALSE)
}

# Nothing here may refer to the user's table, or the promises would keep it alive, and saveRDS() would write it.
new_result <- function(files, handover, folder) {
  force(handover)
  fit <- new.env(parent = emptyenv())
  fit$.files <- files
  fit$.handover <- handover
  fit$folder <- folder
  fit$summary <- jsonlite::parse_json(utf8(files[["summary.json"]]), simplifyVector = TRUE)
  lazily <- function(name, value) delayedAssign(name, value, assign.env = fit)
  lazily(".assignments", by_sample(read_table(files[["assignments.csv"]]), handover))
  lazily("cluster", named_column(fit$.assignments, "cluster"))
  lazily("probabilities", probabilities_of(fit$.assignments))
  lazily("samples", read_samples(files[["samples.csv"]], handover))
  lazily("stability", stability_of(fit))
  lazily("levels", levels_of(fit))
  lazily("markers", by_variable(read_table(files[["markers.csv"]]), handover))
  lazily("variables", by_variable(read_variables(files[["variables.csv"]]), handover))
  lazily("merges", read_table(files[["merges.csv"]]))
  structure(fit, class = "skerry")
}

utf8 <- function(bytes) {
  text <- rawToChar(bytes)
  Encoding(text) <- "UTF-8"
  text
}

# Parses one of the program's CSV files; NULL if there is no file. Names are text however much they look like numbers or NA. The first
# columns have the types in `first`, and those that neither it nor column_types covers have the type of `others`.
read_table <- function(bytes, first = list(), others = double()) {
  if (is.null(bytes)) {
    return(NULL)
  }
  connection <- rawConnection(bytes)
  on.exit(close(connection))
  read <- function(what, ...) {
    scan(connection, what, sep = ",", quote = "\"", na.strings = character(), quiet = TRUE, encoding = "UTF-8", ...)
  }
  header <- unguarded(read("", nlines = 1))
  types <- lapply(header, function(name) if (length(first) == 0 && name %in% names(column_types)) column_types[[name]] else others)
  types[seq_along(first)] <- first
  list2DF(stats::setNames(lapply(read(types, multi.line = FALSE), as_written), header))
}

as_written <- function(column) {
  if (is.character(column)) unguarded(replace(column, !nzchar(column), NA)) else column
}

# Each model has its own further columns, of numbers or of words.
read_variables <- function(bytes) {
  table <- read_table(bytes, others = character())
  further <- !names(table) %in% names(column_types)
  table[further] <- lapply(table[further], utils::type.convert, as.is = TRUE, na.strings = character())
  table
}

# Puts the user's own ids back. A data frame's row names could not hold repeats, so the ids are a column.
by_sample <- function(table, handover) {
  if (is.null(table) || is.null(handover[["rows"]])) {
    return(table)
  }
  if (nrow(table) != handover$rows) {
    fail("Skerry read ", nrow(table), " of the ", handover$rows, " samples. Its warnings say what was left out.")
  }
  table$id <- if (is.null(handover[["samples"]])) seq_len(nrow(table)) else handover$samples
  table
}

by_variable <- function(table, handover) {
  if (!is.null(table) && !is.null(handover[["variables"]])) {
    own <- handover$variables[match(table$variable, distinct(handover$variables))]

    # A variable without a symbol has its name in that column too.
    table$symbol <- if (!is.null(table[["symbol"]])) ifelse(table$symbol == table$variable, own, table$symbol)
    table$variable <- own
  }
  table
}

# After Skerry's own columns come the annotations, which only a user who gave a file does not have already.
read_samples <- function(bytes, handover) {
  table <- by_sample(read_table(bytes, sample_types, others = character()), handover)
  if (is.null(handover[["rows"]])) table else table[seq_along(sample_types)]
}

# Samples that came without names get none.
sample_names <- function(table) if (is.character(table$id)) table$id

named_column <- function(table, column) stats::setNames(table[[column]], sample_names(table))

probabilities_of <- function(assignments) {
  columns <- assignments[grepl("^p[0-9]+$", names(assignments))]
  matrix(as.double(unlist(columns, use.names = FALSE)), nrow(assignments), dimnames = list(sample_names(assignments), seq_along(columns)))
}

stability_of <- function(fit) {
  stability <- if (is.null(fit$samples)) rep(NA_real_, length(fit$cluster)) else fit$samples$stability
  stats::setNames(stability, names(fit$cluster))
}

levels_of <- function(fit) {
  table <- read_table(fit$.files[["levels.csv"]], others = integer())
  columns <- if (is.null(table)) stats::setNames(list(fit$cluster), paste0("k", fit$summary$clusters)) else table[-1]
  matrix(unlist(columns, use.names = FALSE), ncol = length(columns), dimnames = list(names(fit$cluster), names(columns)))
}
