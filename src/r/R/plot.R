plot.skerry <- function(x, which = NULL, ...) {
  best <- if (!is.null(x$merges)) "tree" else if (!is.null(x$samples)) "map" else "probabilities"
  switch(
    match.arg(if (is.null(which)) best else which, c("map", "tree", "probabilities", "importance")),
    map = plot_map(x, ...),
    tree = draw(graphics::plot, list(x = as.hclust(x), main = "", sub = "", xlab = "", hang = -1), ...),
    probabilities = plot_probabilities(x, ...),
    importance = plot_importance(x, ...)
  )
  invisible(x)
}

# The user's graphical arguments replace the defaults.
draw <- function(painter, defaults, ...) do.call(painter, utils::modifyList(defaults, list(...)))

cluster_colours <- function(fit) grDevices::hcl.colors(max(2, fit$summary$clusters), "Dark 3")[seq_len(fit$summary$clusters)]

plot_map <- function(fit, ...) {
  if (is.null(fit$samples) || all(is.na(fit$samples$map_x))) {
    fail("This run has no map. Only model = \"cluster\" makes one.")
  }
  colours <- cluster_colours(fit)
  defaults <- list(
    x = fit$samples$map_x, y = fit$samples$map_y, xlab = "Map axis 1", ylab = "Map axis 2",
    col = colours[fit$cluster], pch = ifelse(fit$samples$outlier, 4, if (length(fit$cluster) > 5000) 46 else 19)
  )
  draw(graphics::plot, defaults, ...)
  if (!"col" %in% ...names()) {
    # The legend stands above the plot, where it hides no sample.
    graphics::legend("bottom", legend = seq_along(colours), col = colours, pch = 19, ncol = min(10, length(colours)),
                     inset = c(0, 1), xpd = TRUE, bty = "n")
  }
}

plot_probabilities <- function(fit, ...) {
  rows <- order(fit$cluster, -fit$.assignments$probability)
  defaults <- list(
    height = t(fit$probabilities[rows, , drop = FALSE]), col = cluster_colours(fit), border = NA, space = 0, axisnames = FALSE,
    xlab = "Samples, by cluster", ylab = "Probability of each cluster"
  )
  draw(graphics::barplot, defaults, ...)
}

plot_importance <- function(fit, ...) {
  top <- utils::tail(fit$variables[order(fit$variables$importance, na.last = NA), ], 20)
  draw(graphics::dotchart, list(x = top$importance, labels = top$variable, pch = 19, xlab = fit$summary$importance_scale), ...)
}
