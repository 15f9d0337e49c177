# The spelling of names on their way to the program and back. The program needs names that are distinct, trimmed and on one line.
# The user's own never make the trip: samples are matched by position, and variables by the spelling that was sent.

# What the program reads as a missing value, in upper case.
missing_words <- c("NA", "NAN", "N/A", "NULL", "?", "#N/A", "<NA>", "-NAN")

# Names that make the program take the last row of a CSV file for a row of totals.
total_words <- outer(c("TOTAL", "TOTALS", "GRAND TOTAL", "SUM", "MEAN", "AVERAGE"), c("", ":"), paste0)

# Spells labels so that the program reads them unchanged. NA becomes the empty word.
plain <- function(labels) {
  text <- enc2utf8(as.character(labels))
  text[is.na(text)] <- ""
  odd <- grepl("[^!#-~]", text, useBytes = TRUE, perl = TRUE)
  text[odd] <- trimws(gsub("[\\p{Z}\\p{Cc}\ufeff\u200b]+", " ", gsub("\"", "'", text[odd], fixed = TRUE), perl = TRUE))
  text
}

# Spells each label plainly, with _2, _3 and so on after a repeat or a reserved word, as the program itself does.
distinct <- function(labels, reserved = character()) {
  text <- plain(labels)
  text[!nzchar(text)] <- "unnamed"
  clashes <- duplicated(text)
  if (length(reserved) > 0) {
    clashes <- clashes | toupper(text) %in% reserved
  }
  if (any(clashes)) {
    # make.unique() takes the first free suffix from _1 on, so that one is taken beforehand.
    taken <- unique(c(text, paste0(text[clashes], "_1")))
    text[clashes] <- make.unique(c(taken, text[clashes]), sep = "_")[-seq_along(taken)]
  }
  text
}

# Takes off the apostrophe that the program's CSV files put before text that a spreadsheet would run.
unguarded <- function(text) {
  guarded <- which(startsWith(text, "'"))
  text[guarded] <- sub("^'(?='*[=+@-])", "", text[guarded], perl = TRUE)
  text
}
