test_that("a posterior of many groups prints a line for each", {
  lakes <- fish_in_lakes()
  fit <- fit_vb(lakes[lakes$lake <= "Lake 08", ], by = "lake", fixed = c(t0 = -0.6))
  post <- withr::with_seed(1, quietly(sample_posterior(fit, chains = 2, draws = 100)))
  lines <- printed(post)
  expect_lte(max(nchar(lines)), 80)
  own <- post[post$lake == "Lake 03" & post$term == "Linf", ]
  cell <- format_estimate(own$estimate, own$conf.low, own$conf.high)
  expect_match(grep("^ Lake 03", lines, value = TRUE), cell, fixed = TRUE)
  # The draws differ between machines, so the snapshot has only the layout of the table.
  table <- lines[seq_len(grep("fits = Inf", lines))]
  expect_snapshot(writeLines(gsub(" +", " ", gsub("-?[0-9]+(\\.[0-9]+)?", "#", table))))
  expect_length(grep("Priors", printed(post, fits = Inf)), 8)
  expect_match(comparison_conclusion(compare_groups(post)), "posterior had warnings")
})
