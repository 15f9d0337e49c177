\name{skerry-methods}
\alias{predict.skerry}
\alias{plot.skerry}
\alias{as.hclust.skerry}
\alias{summary.skerry}
\alias{print.skerry}
\alias{print.summary.skerry}
\alias{skerry_report}
\title{Look at a result, and place new samples}
\description{
  \code{predict} places new samples, given as raw as the fitted ones were. Variables are matched by name, or by position where there
  are no names. \code{as.hclust} gives the tree of bclust, or for any other result the nested levels as a tree whose heights only
  count levels. \code{skerry_report} shows or saves the report, which is one HTML page.
}
\usage{
\method{predict}{skerry}(object, newdata, ..., samples_in = NULL, assay = NULL, batch = NULL)
\method{plot}{skerry}(x, which = NULL, ...)
\method{as.hclust}{skerry}(x, ...)
\method{summary}{skerry}(object, ...)
\method{print}{skerry}(x, ...)
\method{print}{summary.skerry}(x, ...)
skerry_report(fit, file = NULL)
}
\arguments{
  \item{object, x, fit}{A result of \code{\link{skerry}}.}
  \item{newdata}{The new samples, in any form that \code{\link{skerry}} takes.}
  \item{samples_in, assay}{As for \code{\link{skerry}}.}
  \item{batch}{The new samples' batches, if the fit removed a batch and \code{newdata} has no column of that name.}
  \item{which}{\code{"map"}, \code{"tree"}, \code{"probabilities"} or \code{"importance"}. The default suits the model.}
  \item{file}{Where to save the report. Without it, an interactive session shows the report.}
  \item{\dots}{For \code{plot}, graphical arguments. For \code{predict}, the command's options for reading.}
}
\value{
  \code{predict} returns a data frame of \code{id}, \code{cluster}, \code{probability}, a probability for each cluster, and
  \code{outlier}, which is \code{TRUE} where no cluster fits. \code{skerry_report} returns the page's path.
}
\examples{
fit <- skerry(iris[1:4], clusters = 3, model = "gaussian", report = FALSE)
summary(fit)
plot(fit)
predict(fit, iris[c(1, 51, 101), 1:4])
}
