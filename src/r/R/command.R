# Runs the skerry program, and turns what it says into progress, warnings and errors.

skerry_program <- function() {
  given <- Sys.getenv("SKERRY_COMMAND")
  candidates <- if (nzchar(given)) given else c(system.file("program", "skerry", package = "skerry"), Sys.which("skerry"))
  found <- candidates[file.exists(candidates)]
  if (length(found) == 0) {
    fail("The skerry program was not found", if (nzchar(given)) paste(" at", given),
         ". Put it on the PATH, or set SKERRY_COMMAND to its path: see ?skerry_program.")
  }
  absolute(found[[1]])
}

fail <- function(...) {
  stop(errorCondition(paste0(...), class = "skerry_error"))
}

# normalizePath() would leave a path relative if it does not exist yet.
absolute <- function(path) {
  path <- path.expand(path)
  if (grepl("^([/\\\\]|[A-Za-z]:)", path)) path else file.path(getwd(), path)
}

# Spells named arguments as the command's options: top_variables = 500 is --top-variables 500.
option_words <- function(options) {
  if (length(options) > 0 && (is.null(names(options)) || !all(nzchar(names(options))))) {
    fail("Every option needs a name, as in top_variables = 500.")
  }
  unlist(Map(one_option, chartr("_.", "--", names(options)), options), use.names = FALSE)
}

one_option <- function(name, value) {
  option <- paste0("--", name)
  if (is.logical(value) && name %in% c("deviant", "header")) {
    c(option, if (value) "yes" else "no")
  } else if (isTRUE(value)) {
    option
  } else if (length(value) > 0 && !isFALSE(value)) {
    c(option, option_value(name, unlist(value)))
  }
}

option_value <- function(name, value) {
  # Seventeen digits give back the same double, and unlike as.character() never write 100000 as 1e+05.
  text <- if (is.numeric(value)) sprintf("%.17g", value) else as.character(value)
  if (name %in% c("types", "cluster-priors", "annotations")) {
    absolute(text)
  } else if (name == "clusters") {
    cluster_range(value, text)
  } else if (name %in% c("hyper", "prior", "deviant-prior") && !is.null(names(value))) {
    paste0(names(value), "=", text, collapse = ",")
  } else {
    paste(text, collapse = ",")
  }
}

cluster_range <- function(value, text) {
  if (length(value) > 2 && !(is.numeric(value) && isTRUE(all(diff(value) == 1)))) {
    fail("clusters must be a number, a pair c(fewest, most) or a range without gaps such as 2:8.")
  }
  paste(unique(text[c(1, length(text))]), collapse = "..")
}

# A resumable run is given time to save a checkpoint when R is interrupted.
run_program <- function(words, folder = NULL, resumable = FALSE) {
  process <- processx::process$new(skerry_program(), enc2native(words), wd = folder, stderr = "|", encoding = "UTF-8")
  on.exit(stop_program(process, resumable))
  lines <- follow(process)
  process$wait()
  conclude(process$get_exit_status(), lines)
}

stop_program <- function(process, resumable) {
  on.exit(process$kill())
  if (resumable && process$is_alive()) {
    process$interrupt()
    message(paste(sub("^error: ", "", follow(process)), collapse = "\n"))
  }
}

# Draws the progress lines over one another, and returns all other lines.
follow <- function(process) {
  lines <- character()
  width <- 0
  on.exit(if (width > 0) cat("\r", strrep(" ", width), "\r", sep = "", file = stderr()))
  while (process$is_incomplete_error()) {
    process$poll_io(200)
    new <- process$read_error_lines()
    is_progress <- startsWith(new, "progress: ")
    lines <- c(lines, new[!is_progress])
    for (bar in sub("^progress: ", "", new[is_progress])) {
      cat("\r", formatC(bar, width = -max(width, 1)), sep = "", file = stderr())
      width <- nchar(bar)
    }
  }
  lines
}

conclude <- function(status, lines) {
  is_warning <- startsWith(lines, "warning: ")

  # The apostrophes that guard CSV files from spreadsheets are taken off again here, so they need no warning.
  for (line in lines[is_warning & !grepl("leading apostrophe", lines, fixed = TRUE)]) {
    warning(warningCondition(sub("^warning: ", "", line), class = "skerry_warning"))
  }
  if (status != 0 && all(is_warning)) {
    fail("The skerry program was stopped (exit status ", status, "). It may have run out of memory.")
  }
  if (status != 0) {
    fail(paste(sub("^error: ", "", lines[!is_warning]), collapse = "\n"))
  }
}
