as.hclust.skerry <- function(x, ...) {
  tree <- if (is.null(x$merges)) tree_of_levels(x$levels) else tree_of_merges(x$merges)
  structure(c(tree, list(labels = names(x$cluster), method = x$summary$model)), class = "hclust")
}

tree_of_merges <- function(merges) {
  merge <- cbind(merges$left, merges$right)
  list(merge = merge, height = as.double(merges$height), order = leaf_order(merge))
}

# A stack in place of recursion, which a deep tree would exhaust.
leaf_order <- function(merge) {
  leaves <- integer(nrow(merge) + 1)
  found <- 0
  stack <- nrow(merge)
  top <- 1
  while (top > 0) {
    node <- stack[top]
    if (node < 0) {
      found <- found + 1
      leaves[found] <- -node
      top <- top - 1
    } else {
      stack[top + 0:1] <- merge[node, 2:1]
      top <- top + 1
    }
  }
  leaves
}

# Sorted by the nested levels, every cluster is a run of neighbours. Two neighbours join at the number of levels that part them, so
# the samples of one finest cluster join at 0, and a cut between two heights gives a level.
tree_of_levels <- function(levels) {
  count <- nrow(levels)
  leaves <- do.call(order, unname(asplit(levels, 2)))
  sorted <- levels[leaves, , drop = FALSE]
  heights <- unname(rowSums(sorted[-1, , drop = FALSE] != sorted[-count, , drop = FALSE]))
  gaps <- order(heights)

  # At both ends of each run stand its node and the position of its other end.
  node <- -leaves
  other_end <- seq_len(count)
  merge <- matrix(0L, count - 1, 2)
  for (step in seq_along(gaps)) {
    sides <- gaps[step] + 0:1
    merge[step, ] <- node[sides]
    ends <- other_end[sides]
    node[ends] <- step
    other_end[ends] <- ends[2:1]
  }
  list(merge = merge, height = heights[gaps], order = leaves)
}
