library(testthat)
library(skerry)

test_check("skerry")
