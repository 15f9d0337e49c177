\name{bclust}
\alias{bclust}
\title{Spike-and-slab agglomeration, with the arguments of the bclust package}
\description{
  Builds the tree of Partovi Nia and Davison (2012). It is \code{skerry(x, model = "bclust")} with the defaults of the R package
  bclust: the data are not centred, and a cluster's replicates are pooled while merging. Skerry shares no code with that package.
}
\usage{
bclust(x, rep.id = NULL, effect.family = c("gaussian", "alaplace"),
       var.select = TRUE, transformed.par = NULL, labels = NULL, ...)
}
\arguments{
  \item{x}{A matrix with samples in rows, or anything else that \code{\link{skerry}} takes.}
  \item{rep.id}{For each row, the individual of which it is a replicate. By default each row is an individual.}
  \item{effect.family}{The distribution of the clusters' effects: Gaussian or asymmetric Laplace.}
  \item{var.select}{Whether to select variables.}
  \item{transformed.par}{In order: the logs of the variances between replicates, between individuals and of the effects (for
    \code{"alaplace"}, of the left tail and then of the right); the mean; the logit of p; and with \code{var.select} the logit of q.
    By default all are estimated.}
  \item{labels}{A name for each individual, in the order of increasing \code{rep.id}.}
  \item{\dots}{Further arguments of \code{\link{skerry}}, such as \code{clusters}.}
}
\value{
  A result of \code{\link{skerry}}, with individuals in the order in which they first appear. It also has the \code{merge},
  \code{height}, \code{order} and \code{labels} of an \code{hclust} object, and \code{cut}, a height at which the tree falls into the
  reported clusters.
}
\references{
  V. Partovi Nia and A. C. Davison (2012). High-dimensional Bayesian clustering with variable selection: the R package bclust.
  Journal of Statistical Software 47(5). \doi{10.18637/jss.v047.i05}
}
\examples{
set.seed(1)
x <- matrix(rnorm(20 * 50), 20)
x[1:10, 1:5] <- x[1:10, 1:5] + 4
tree <- bclust(x, transformed.par = c(0, -50, log(16), 0, 0, 0), report = FALSE)
plot(tree)
abline(h = tree$cut, lty = 2)
}
