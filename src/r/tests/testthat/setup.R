# A small study with three plain groups.
set.seed(1)
groups <- rep(1:3, c(20, 15, 10))
study <- matrix(round(rnorm(45 * 120), 3), 45, dimnames = list(paste0("sample", 1:45), paste0("gene", 1:120)))
study[groups == 1, 1:25] <- round(study[groups == 1, 1:25] + 3, 3)
study[groups == 2, 26:50] <- round(study[groups == 2, 26:50] + 3, 3)

# The same under names that a CSV file, a spreadsheet or a reader's guesses would change.
odd <- c("NA", "001", "1", "=1+1", "'=x", "-5", "@a", "twin", "twin", "twin_2", " \"a,b\" ", "two\nlines", "", "# note", "\u03b2", NA)
awkward <- study
rownames(awkward)[seq_along(odd)] <- odd
colnames(awkward)[seq_along(odd)] <- odd

hyper <- c(eps = 1, eta = 0, theta = 9, mu = 0, p = 0.5, q = 0.5)

quick_tree <- function(x, ...) {
  suppressWarnings(skerry(x, 3, model = "bclust", hyper = hyper, report = FALSE, ...), classes = "skerry_warning")
}
