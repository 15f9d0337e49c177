# Writes a table from memory for the program. Numbers go as the raw arrays of docs/large-files.md, and a table with words as CSV.

# The bytes that serialize() puts before a vector's numbers, in version 2 of its format.
header_bytes <- 22

# Returns the arguments that make a program running in the folder read the table.
write_data <- function(data, folder, types) {
  if (any(dim(data$cells) == 0)) {
    fail("The table is empty: it has ", sample_count(data), " samples and ", variable_count(data), " variables.")
  }
  ids <- if (is.null(data$samples)) as.character(seq_len(sample_count(data))) else distinct(data$samples)
  variables <- if (is.null(data$variables)) paste0("V", seq_len(variable_count(data))) else distinct(data$variables)
  stated <- stats::setNames(as.character(types), plain(names(types)))
  if (has_words(data$cells)) {
    factors <- setdiff(variables[vapply(data$cells, is.factor, TRUE)], names(stated))
    stated[factors] <- "categorical"
    words <- write_mixed(data, folder, distinct(ids, total_words), variables)
  } else {
    words <- write_numbers(data, file.path(folder, "data"), ids, variables)
  }
  c(words, if (length(stated) > 0) c("--types", write_types(stated, folder)))
}

write_types <- function(types, folder) {
  path <- file.path(folder, "types.csv")
  write_columns(path, c("variable", "type"), list(plain(names(types)), plain(unlist(types))))
  path
}

write_mixed <- function(data, folder, ids, variables) {
  write_columns(file.path(folder, "data.csv"), c("", variables), c(list(ids), lapply(data$cells, cell_words)))
  words <- c("data.csv", "--samples-in", "rows", "--header", "yes", "--decimal", "point")
  if (length(data$annotations) == 0) {
    return(words)
  }
  write_sheet(file.path(folder, "samples.csv"), ids, data$annotations)
  c(words, "--annotations", "samples.csv")
}

write_numbers <- function(data, folder, ids, variables) {
  dir.create(folder)
  cells <- data$cells
  is_sparse <- inherits(cells, "dgCMatrix")
  values <- if (is_sparse) cells@x else if (is.data.frame(cells)) unlist(cells, use.names = FALSE) else cells
  write_array(values, file.path(folder, "values.bin"))
  if (is_sparse) {
    write_array(cells@p, file.path(folder, "starts.bin"))
    write_array(cells@i, file.path(folder, "indices.bin"))
  }
  description <- list(
    samples = length(ids), variables = length(variables), storage = if (is_sparse) "sparse" else "dense",
    order = if (data$in_rows) "by-variable" else "by-sample", type = if (is.double(values)) "float64" else "int32", offset = header_bytes
  )
  jsonlite::write_json(description, file.path(folder, "matrix.json"), auto_unbox = TRUE)
  write_sheet(file.path(folder, "samples.csv"), ids, data$annotations)
  symbols <- if (is.null(data$symbols)) "" else plain(data$symbols)
  write_columns(file.path(folder, "variables.csv"), c("variable", "symbol"), list(variables, symbols))
  basename(folder)
}

# serialize() writes numbers straight from memory, where writeBin() would copy them first. Any attributes follow, and are cut off.
write_array <- function(values, path) {
  connection <- file(path, "wb")
  on.exit(close(connection))
  tryCatch(
    serialize(values, connection, xdr = FALSE, version = 2),
    error = function(problem) fail("The matrix could not be written to ", tempdir(), ". Is that disk full? TMPDIR chooses another.")
  )
  flush(connection)
  seek(connection, header_bytes + length(values) * if (is.double(values)) 8 else 4, rw = "write")
  truncate(connection)
}

# The ids stand under a heading that no annotation has.
write_sheet <- function(path, ids, annotations) {
  heading <- utils::tail(distinct(c(names(annotations), "sample_id")), 1)
  write_columns(path, c(heading, names(annotations)), c(list(ids), lapply(annotations, cell_words)))
}

# Plain words hold no quotes, so quotes round each are all that CSV needs.
write_columns <- function(path, headings, columns) {
  lines <- c(paste(headings, collapse = "\",\""), do.call(paste, c(unname(columns), sep = "\",\"")))
  writeLines(paste0("\"", lines, "\""), path, useBytes = TRUE)
}

# Spells each distinct value once, and a number with the fewest digits that give it back exactly.
cell_words <- function(values) {
  kinds <- unique(values[!is.na(values)])
  if (is.numeric(kinds)) {
    words <- sprintf("%.15g", as.double(kinds))
    inexact <- as.double(words) != kinds
    words[inexact] <- sprintf("%.17g", as.double(kinds[inexact]))
  } else {
    words <- plain(kinds)
  }
  c(words, "")[match(values, kinds, nomatch = length(kinds) + 1)]
}
