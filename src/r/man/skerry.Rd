\name{skerry}
\alias{skerry}
\alias{skerry_load}
\title{Find the groups in a table}
\description{
  \code{skerry} finds the groups among the samples of a table, the variables that make them, and how sure that is. By default it
  chooses the preparation, the model and the number of clusters. \code{skerry_load} opens a run folder, whether R, Python or the
  command wrote it.
}
\usage{
skerry(x, clusters = NULL, ..., model = "cluster", samples_in = NULL,
       assay = NULL, out = NULL, report = TRUE, progress = interactive())

skerry_load(folder)
}
\arguments{
  \item{x}{A matrix, sparse matrix, data frame, \code{ExpressionSet} or \code{SummarizedExperiment}, or the path of any file that the
    command reads.}
  \item{clusters}{The number of clusters, or a range such as \code{2:8} to choose it from. By default Skerry chooses.}
  \item{\dots}{Any option of the command, with underscores for its dashes, as in \code{top_variables = 500}, \code{log2 = TRUE} or
    \code{seed = 2}. \code{annotations} is a data frame of facts about the samples. \code{batch} (a known batch to remove),
    \code{truth} (known classes to score against) and \code{replicates} each take a column's name or a value for each sample.}
  \item{model}{\code{"cluster"}, or one model: \code{"bclust"}, \code{"bcvs"}, \code{"bclass"}, \code{"sparse"} or \code{"gaussian"}.}
  \item{samples_in}{\code{"rows"} or \code{"columns"}. The default is rows for a matrix or data frame, and columns for Bioconductor's
    classes. A file is judged by its content.}
  \item{assay}{The assay to use. The default is the first, or \code{exprs}.}
  \item{out}{A folder in which to keep the whole run. By default nothing stays on disk.}
  \item{report}{Whether to make the report that \code{\link{skerry_report}} shows.}
  \item{progress}{Whether to show a progress bar.}
  \item{folder}{A run folder.}
}
\value{
  An object of class \code{skerry}, whose parts are taken with \code{$}. Clusters are numbered from 1 by falling size. Samples keep
  their order and their names. A part that the model does not have is \code{NULL}.
  \item{cluster}{Each sample's cluster.}
  \item{probabilities}{A matrix of samples by clusters.}
  \item{stability}{How often each sample stays in its cluster when the data are resampled; \code{NA} where that was not measured.}
  \item{levels}{A matrix of each sample's cluster at each nested level, coarse to fine.}
  \item{markers}{For each cluster and variable, the log2 fold change and the AUC against all other samples.}
  \item{samples}{Each sample's stability, outlier flag, position along a gradient and place on the map.}
  \item{variables}{The variables that were fitted, with their importance.}
  \item{merges}{The steps of the tree, for \code{model = "bclust"}.}
  \item{summary}{A list of the model, its settings, the verdict and the warnings.}
  \item{folder}{The run folder, if \code{out} was given.}

  Skerry's errors have the class \code{skerry_error}, and its warnings \code{skerry_warning}.
}
\seealso{\code{\link{predict.skerry}} for the methods, and \code{\link{bclust}}.}
\examples{
fit <- skerry(iris, clusters = 3, model = "gaussian", truth = "Species", report = FALSE)
table(fit$cluster, iris$Species)
}
