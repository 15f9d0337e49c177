# The arguments of R's bclust package, mapped to Skerry's options as docs/from-r-bclust.md describes.

# nolint start: object_name_linter. The dotted names are those that users of that package already write.
bclust <- function(x, rep.id = NULL, effect.family = c("gaussian", "alaplace"), var.select = TRUE, transformed.par = NULL,
                   labels = NULL, ...) {
  # nolint end
  is_laplace <- match.arg(effect.family) == "alaplace"
  defaults <- list(
    model = "bclust", center = "none", merge_score = "pooled", effects = if (is_laplace) "laplace" else "gaussian",
    replicates = unname(rep.id), hyper = hyperparameters(transformed.par, is_laplace, var.select)
  )
  options <- utils::modifyList(defaults, list(...))

  # Given as a name, the table stays out of the call that a traceback would print.
  fit <- do.call(skerry, c(list(quote(x)), options))
  handover <- fit$.handover
  if (!is.null(labels)) {
    handover$samples <- label_individuals(labels, rep.id, length(fit$cluster))
    handover$rows <- length(handover$samples)
  }
  with_tree(new_result(fit$.files, handover, fit$folder))
}

# Variances come as logs, the mean as it is, and probabilities as logits.
hyperparameters <- function(transformed, is_laplace, selects) {
  no_selection <- if (!selects) c(q = 1)
  if (is.null(transformed)) {
    return(no_selection)
  }
  keys <- c("eps", "eta", if (is_laplace) c("left", "right") else "theta", "mu", "p", if (selects) "q")
  if (!is.numeric(transformed) || length(transformed) != length(keys)) {
    fail("transformed.par must hold ", length(keys), " numbers for this model (", toString(keys), "), not ", length(transformed), ".")
  }
  values <- ifelse(keys == "mu", transformed, ifelse(keys %in% c("p", "q"), stats::plogis(transformed), exp(transformed)))
  c(stats::setNames(values, keys), no_selection)
}

# Label j names the individual with the j-th smallest id, and Skerry lists individuals as they first appear.
label_individuals <- function(labels, ids, count) {
  if (length(labels) != count) {
    fail("labels has ", length(labels), " values for ", count, " individuals.")
  }
  as.character(if (length(ids) > 1) labels[rank(unique(ids))] else labels)
}

# Adds the parts of an hclust object, so that cutree() takes the result, and the height of the cut.
with_tree <- function(fit) {
  tree <- as.hclust(fit)
  list2env(tree[c("merge", "height", "order", "labels")], fit)
  heights <- c(0, tree$height, max(tree$height))
  merges_made <- length(tree$order) - fit$summary$clusters
  fit$cut <- mean(heights[merges_made + 1:2])
  fit
}
