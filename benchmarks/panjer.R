# Ruin curves for lognormal claims by actuar's Panjer recursion, with rounded ladder heights.
# Usage: Rscript panjer.R ACCOUNTS.csv TRUTH.csv TOLERANCE
# Prints one line for each way of tuning the step: its name, seconds, and worst error.
suppressMessages(library(actuar))
arguments <- commandArgs(trailingOnly = TRUE)
accounts <- split(read.csv(arguments[1]), ~account)
truth <- as.matrix(read.csv(arguments[2], header = FALSE))
tolerance <- as.numeric(arguments[3])
reserves <- truth[1, ]

curve <- function(streams, step) {
  outgo <- sum(streams$rate * mlnorm(1, streams$mu, streams$sigma))
  load <- outgo / streams$income[1]
  ladder <- function(x) {
    total <- 0
    for (k in seq_len(nrow(streams))) {
      total <- total + streams$rate[k] * levlnorm(x, streams$mu[k], streams$sigma[k])
    }
    total / outgo
  }
  cells <- ceiling(max(reserves) / step) + 1
  heights <- discretize(ladder(x), from = 0, to = (cells + 1) * step, step = step, method = "rounding")
  sum_of <- suppressWarnings(aggregateDist(
    "recursive", model.freq = "geometric", model.sev = heights, prob = 1 - load,
    x.scale = step, maxit = cells, tol = 1e-9
  ))
  # A rounded sum stands for the middle of its cell; reading it there makes the error second order.
  points <- knots(sum_of)
  approx(c(0, points + step / 2), c(load, 1 - sum_of(points)), reserves, rule = 2)$y
}

error <- function(index, step) max(abs(curve(accounts[[index]], step) - truth[index + 1, ]))

# The search for the step is not timed: the peer is given the largest step that is good enough.
largest_step <- function(index) {
  step <- 0.05
  while ((found <- error(index, step)) > tolerance) {
    step <- step * max(0.5, min(0.97, sqrt(tolerance / found)))
  }
  step
}

report <- function(name, steps) {
  run <- function() vapply(seq_along(accounts), function(i) error(i, steps[i]), 0)
  seconds <- median(replicate(3, system.time(run())[["elapsed"]]))
  cat(name, seconds, max(run()), "\n")
}

steps <- vapply(seq_along(accounts), largest_step, 0)
report("one-step", rep(min(steps), length(steps)))
report("step-per-curve", steps)
