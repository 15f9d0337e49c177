# The user's table in whichever form it came, as a list of: cells (a matrix, dgCMatrix or data frame), in_rows (whether the samples are
# its rows), samples and variables (their names, or NULL), symbols, and annotations (a named list with a value for each sample).

symbol_columns <- c("symbol", "gene_symbols", "gene_symbol", "feature_name", "gene_name", "gene_names", "hgnc_symbol", "mgi_symbol")

is_path <- function(x) {
  is.character(x) && length(x) == 1 && is.null(dim(x))
}

as_data <- function(x, samples_in = NULL, assay = NULL) {
  if (!is.null(samples_in) && !isTRUE(samples_in %in% c("rows", "columns"))) {
    fail("samples_in must be \"rows\" or \"columns\".")
  }
  if (inherits(x, "SummarizedExperiment")) {
    return(of_experiment(x, samples_in, assay))
  }
  if (inherits(x, "ExpressionSet")) {
    return(of_expression_set(x, samples_in, assay))
  }
  if (!is.null(assay)) {
    fail("assay names a matrix of a SummarizedExperiment or an ExpressionSet, and this is neither.")
  }
  of_cells(x, in_rows = !identical(samples_in, "columns"))
}

of_experiment <- function(x, samples_in, assay) {
  require_assay(assay, SummarizedExperiment::assayNames(x))
  cells <- SummarizedExperiment::assay(x, if (is.null(assay)) 1 else assay)
  of_study(cells, samples_in, as.list(SummarizedExperiment::colData(x)), as.list(SummarizedExperiment::rowData(x)))
}

of_expression_set <- function(x, samples_in, assay) {
  require_assay(assay, Biobase::assayDataElementNames(x))
  cells <- Biobase::assayDataElement(x, if (is.null(assay)) "exprs" else assay)
  of_study(cells, samples_in, as.list(Biobase::pData(x)), as.list(Biobase::fData(x)))
}

require_assay <- function(assay, assays) {
  if (is.character(assay) && !assay %in% assays) {
    fail("There is no assay '", assay, "'. The assays are: ", toString(assays), ".")
  }
}

# Bioconductor has its samples in columns. With samples_in = "rows" it is the genes that are clustered.
of_study <- function(cells, samples_in, about_columns, about_rows) {
  data <- of_cells(cells, in_rows = identical(samples_in, "rows"))
  about_variables <- if (data$in_rows) about_columns else about_rows
  is_symbol <- chartr(" .", "__", tolower(names(about_variables))) %in% symbol_columns
  data$symbols <- if (any(is_symbol)) about_variables[[which(is_symbol)[1]]]
  data$annotations <- sheet_columns(if (data$in_rows) about_rows else about_columns)
  data
}

of_cells <- function(x, in_rows) {
  if (length(dim(x)) != 2) {
    fail("x must be a matrix, a data frame, an ExpressionSet, a SummarizedExperiment or the path of a file.")
  }
  cells <- if (is.data.frame(x)) as_frame(x, in_rows) else as_numbers(x)
  rows <- if (!is.data.frame(x) || .row_names_info(x) > 0) rownames(x)
  list(
    cells = cells, in_rows = in_rows, annotations = list(),
    samples = if (in_rows) rows else colnames(x), variables = if (in_rows) colnames(x) else rows
  )
}

as_frame <- function(x, in_rows) {
  if (!all(vapply(x, is_flat, TRUE))) {
    fail("These columns hold lists or matrices, and not one value a row: ", toString(names(x)[!vapply(x, is_flat, TRUE)]), ".")
  }
  if (!in_rows && has_words(x)) {
    fail("With samples in columns every column must hold numbers, and these do not: ", toString(names(x)[!vapply(x, is_number, TRUE)]),
         ". Make the genes' names the row names.")
  }
  as.data.frame(x)
}

as_numbers <- function(x) {
  if (inherits(x, "sparseMatrix")) {
    return(methods::as(methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix"), "dMatrix"))
  }
  x <- as.matrix(x)
  if (!is_number(x)) {
    fail("A matrix must hold numbers, and this one holds ", typeof(x), ". Give a table with words as a data frame.")
  }
  x
}

is_flat <- function(column) is.atomic(column) && is.null(dim(column))

is_number <- function(column) is.numeric(column) || is.logical(column)

has_words <- function(cells) is.data.frame(cells) && !all(vapply(cells, is_number, TRUE))

sample_count <- function(data) dim(data$cells)[if (data$in_rows) 1 else 2]

variable_count <- function(data) dim(data$cells)[if (data$in_rows) 2 else 1]

sheet_columns <- function(sheet) {
  columns <- Filter(is_flat, lapply(sheet, function(column) if (inherits(column, "Rle")) as.vector(column) else column))
  stats::setNames(columns, distinct(names(columns)))
}

# A sheet is matched to the samples by its row names, or else by the first column of words that names samples, or else by position.
annotate <- function(data, sheet) {
  sheet <- as.data.frame(sheet, optional = TRUE)
  ids <- if (.row_names_info(sheet) > 0) rownames(sheet)
  id_column <- Position(function(column) !is_number(column) && any(column %in% data$samples), sheet)
  if (!any(ids %in% data$samples) && !is.na(id_column)) {
    ids <- as.character(sheet[[id_column]])
    sheet <- sheet[-id_column]
  }
  rows <- sample_order(data, ids, nrow(sheet), "annotations")
  columns <- lapply(sheet_columns(sheet), function(column) column[rows])
  data$annotations[names(columns)] <- columns
  data
}

sample_order <- function(data, ids, count, what) {
  if (is.null(ids) || is.null(data$samples) || identical(ids, data$samples)) {
    if (count != sample_count(data)) {
      fail(what, " has ", count, " values for ", sample_count(data), " samples.")
    }
    return(seq_len(count))
  }
  absent <- setdiff(data$samples, ids)
  if (length(absent) > 0) {
    fail("The names of ", what, " lack ", length(absent), " of the samples, such as '", absent[1], "'.")
  }
  if (anyDuplicated(ids)) {
    fail("The names of ", what, " have repeats, so they cannot be matched to the samples.")
  }
  match(data$samples, ids)
}

is_column_name <- function(given) is.character(given) && length(given) == 1

# What the program knows labels by: their column's name, or their role if they came as a value for each sample.
label_name <- function(role, given) if (is_column_name(given)) plain(given) else role

# Makes an annotation of a column's name, or of a value for each sample.
take_labels <- function(data, role, given) {
  name <- label_name(role, given)
  if (!is_column_name(given)) {
    data$annotations[[name]] <- unname(given[sample_order(data, names(given), length(given), role)])
  } else if (is.data.frame(data$cells) && data$in_rows && given %in% data$variables) {
    data$annotations[[name]] <- data$cells[[given]]
    data$cells <- data$cells[data$variables != given]
    data$variables <- data$variables[data$variables != given]
  }
  data
}

# Keeps groups of replicates apart however they are spelt, and names the rows of the result: one for each group or lone sample.
group_replicates <- function(data, name) {
  if (is.null(data$annotations[[name]])) {
    fail("There is no column or annotation '", name, "' to take replicates from.")
  }
  groups <- as.character(data$annotations[[name]])
  kinds <- unique(groups[!is.na(groups)])
  data$annotations[[name]] <- distinct(kinds, missing_words)[match(groups, kinds)]
  own <- if (is.null(data$samples)) seq_along(groups) else data$samples
  data$individuals <- ifelse(is.na(groups), own, groups)[is.na(groups) | !duplicated(groups)]
  data
}
