fish <- simulated_fish()
fit <- fit_growth(length ~ age, fish, names(true_curves), by = "sex")

test_that("the best row of each group, picked by dplyr, is the fit that best_model() gives", {
  skip_if_not_installed("dplyr")
  best <- fit |> dplyr::group_by(sex) |> dplyr::slice_min(AICc)
  expected <- best_model(fit)
  expect_identical(dplyr::group_vars(best), "sex")
  for (verb in list(coef, confint, predict, tidy, augment, check_fit, model_average, summary)) {
    expect_identical(verb(best), verb(expected))
  }
  expect_identical(as.data.frame(rank_models(best)), as.data.frame(rank_models(expected)))
  expect_identical(capture.output(print(best)), capture.output(print(expected)))
  expect_identical(ggplot2::layer_data(plot(best)), ggplot2::layer_data(plot(expected)))
})

test_that("fits, bootstraps and posteriors last through the verbs of tables", {
  skip_if_not_installed("dplyr")
  withr::local_seed(1)
  best <- best_model(fit)
  results <- list(
    list(fit, coef), list(bootstrap_fit(best, 9), bootstrap_replicates),
    list(quietly(sample_posterior(best, chains = 1, draws = 20, warmup = 100)), confint)
  )
  label <- "from outside"
  steps <- alist(
    dplyr::ungroup(x), dplyr::arrange(x, sex), dplyr::mutate(x, mark = label), tibble::as_tibble(x),
    dplyr::select(x, dplyr::everything()), dplyr::relocate(x, error), dplyr::distinct(x),
    dplyr::slice_head(x, n = 99), dplyr::rowwise(x), dplyr::group_by(x, model, .add = TRUE),
    dplyr::left_join(x, data.frame(sex = "M", mark = 1), by = "sex"), dplyr::bind_rows(x[0, ], x),
    dplyr::rename(dplyr::mutate(x, mark = 1), other = mark), dplyr::group_split(x)[[1]],
    split(x, x$sex)$M, utils::head(x, 99), transform(x, mark = label), within(x, mark <- 1),
    merge(x, data.frame(sex = "M", mark = 1), sort = FALSE), replace(x, "mark", 1), rbind(x[0, ], x)
  )
  for (result in results) {
    whole <- result[[1]]
    expected <- result[[2]](whole[whole$sex == "M", ])
    for (start in list(whole, dplyr::group_by(whole, sex))) {
      x <- dplyr::filter(start, sex == "M")
      for (step in steps) expect_identical(result[[2]](eval(step)), expected, label = deparse(step))
    }
  }
})

test_that("a table without the columns of a fit is a plain one, and verbs say why", {
  skip_if_not_installed("dplyr")
  grouped <- dplyr::group_by(fit, sex)
  plain <- list(
    dplyr::select(grouped, sex, model, AICc), dplyr::summarise(grouped, best = min(AICc)),
    dplyr::count(fit, sex), dplyr::rename(fit, curve = model), dplyr::mutate(fit, logLik = NULL)
  )
  for (table in plain) {
    expect_false(inherits(table, "fishcurves_fit"))
    expect_null(attr(table, "engine"))
  }
  expect_identical(dplyr::group_vars(plain[[1]]), "sex")
  expect_error(best_model(plain[[1]]), "stays a fit", class = "fishcurves_error")
  expect_error(coef(dplyr::mutate(fit, sex = rev(sex))), class = "fishcurves_error_fit")
})

test_that("rows of two bootstraps are not taken for one", {
  boots <- replicate(2, bootstrap_fit(fit[1, ], 9), simplify = FALSE)
  expect_error(bootstrap_replicates(do.call(rbind, boots)), class = "fishcurves_error")
})
