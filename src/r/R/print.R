print.skerry <- function(x, ...) {
  facts <- x$summary
  cat("Skerry: ", facts$model, " on ", format(facts$samples, big.mark = ","), " samples x ", format(facts$variables, big.mark = ","),
      " variables\n", sep = "")
  writeLines(strwrap(c(paste("Cluster sizes:", toString(facts$sizes)), unlist(facts$highlights), facts$verdict), exdent = 2))
  invisible(x)
}

summary.skerry <- function(object, ...) {
  facts <- object$summary
  clusters <- data.frame(cluster = seq_along(facts$sizes), size = facts$sizes)
  clusters$stability <- if (length(facts[["stability"]]) == nrow(clusters)) facts$stability
  variables <- object$variables[c("variable", "importance", "selected")]
  top <- utils::head(variables[order(variables$importance, decreasing = TRUE), ], 10)
  structure(class = "summary.skerry", list(
    notes = unlist(facts$notes), clusters = clusters, variables = top, importance_scale = facts$importance_scale,
    findings = c(unlist(facts$highlights), facts$verdict), warnings = unlist(facts$warnings)
  ))
}

print.summary.skerry <- function(x, ...) {
  writeLines(c(strwrap(x$notes, exdent = 2), ""))
  print(x$clusters, row.names = FALSE, digits = 3)
  if (nrow(x$clusters) > 1) {
    cat("\nTop variables, by ", x$importance_scale, ":\n", sep = "")
    print(x$variables, row.names = FALSE, digits = 3)
  }
  writeLines(c("", strwrap(c(x$findings, sprintf("Warning: %s", x$warnings)), exdent = 2)))
  invisible(x)
}
