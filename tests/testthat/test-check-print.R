test_that("findings print by fit, or for many fits by kind", {
  found <- check_fit(fit_vb(fish_in_lakes(), by = "lake"))
  expect_snapshot(found[found$lake == "Lake 05", ])
  expect_snapshot(found)
  short <- paste(printed(found), collapse = " ")
  for (check in unique(found$check)) expect_match(short, check, fixed = TRUE)
  expect_length(grep("^  \\* ", printed(found, fits = Inf)), nrow(found))
})
