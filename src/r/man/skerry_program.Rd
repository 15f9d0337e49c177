\name{skerry_program}
\alias{skerry_program}
\title{Find the skerry program}
\description{
  The package does its work through the skerry program. It takes the one that the environment variable \code{SKERRY_COMMAND} names,
  or else the one installed with the package, or else the one on the \code{PATH}.

  The program is installed with the package if \code{SKERRY_COMMAND} names a self-contained one at that time, or if the package is
  installed from Skerry's own checkout on a machine with the .NET 10 SDK.
}
\usage{
skerry_program()
}
\value{The program's path.}
\examples{
system2(skerry_program(), "--version")
}
