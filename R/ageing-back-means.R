# Mean back-calculated lengths by age at capture.

# `marks` has a row per ring. The `wide` table has a column per age, and a row for all fish.
back_means <- function(marks, group, keys, wide) {
  marks$group <- group
  marks <- marks[!is.na(marks$length), ]
  if (nrow(marks) == 0) {
    stop_fishcurves(
      c(
        "No fish has a back-calculated length.",
        i = "See the {.field note} of each with {.code output = \"lengths\"}."
      ),
      "data"
    )
  }
  if (wide) marks <- stack_tables(list(marks, replace(marks, "age_capture", Inf)))
  row <- cell_codes(marks$group, marks$age_capture)
  cell <- cell_codes(row, marks$age)
  cells <- take_rows(marks, cell_firsts(cell))
  means <- cell_intervals(marks$length, cell, 0.95)
  if (!wide) {
    return(keyed_table(keys, cells$group, c(
      cells[c("age_capture", "age")], means["n"], list(length = means$estimate),
      means[c("sd", "std.error")]
    )))
  }
  rows <- take_rows(marks, cell_firsts(row))
  keyed_table(keys, rows$group, c(
    list(
      age_capture = replace(rows$age_capture, rows$age_capture == Inf, NA),
      n = tabulate(row[!duplicated(cell_codes(row, marks$fish))])
    ),
    spread_ages(means$estimate, row[cell_firsts(cell)], cells$age, nrow(rows), empty = NA_real_)
  ))
}
